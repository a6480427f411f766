package api

import (
	"bytes"
	"context"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/store"
)

// orderLogRoutes answers under /v1/order-logs.
type orderLogRoutes struct {
	bodies     *bodyBudget
	workers    *workers
	ordersRead prometheus.Counter
	maxBytes   int64
	maxOrders  int
}

func (o *orderLogRoutes) create(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	options, err := convert.OrderLogOptions(r.URL.Query(), o.maxOrders)
	if err != nil {
		return err
	}
	limit := bodyLimit{bytes: o.maxBytes, perByte: heldPerUploadByte, flag: "--max-log-mb"}
	in, err := o.bodies.read(r, limit)
	if err != nil {
		return err
	}
	defer in.release()
	content, name, err := readLogUpload(r.Header.Get("Content-Type"), in.data)
	if err == nil {
		content, err = (&unpacking{body: in, limit: limit, code: fault.InvalidOrderLog}).one(content)
	}
	if err != nil {
		return err
	}
	var peak int64
	peak, options.MaxPlaces = orderlog.Budget(content, o.maxOrders, o.workers.pool.Memory)
	if err := o.workers.checkMemory(peak, "send a shorter period or fewer columns"); err != nil {
		return err
	}
	return o.workers.inPool(r.Context(), peak, func(ctx context.Context, lease *pool.Lease) error {
		file, err := orderlog.Read(ctx, content, options)
		if err != nil {
			return err
		}
		o.ordersRead.Add(float64(file.Log.Len()))
		// No plan is to wait for a worker that waits for the database.
		lease.Shrink(storedCopies * int64(file.Log.Bytes()))
		info, isNew, err := st.OrderLogs.Put(ctx, file, name)
		if err != nil {
			return err
		}
		// Two files can give one log, and these are about this file.
		info.Format, info.Columns, info.Warnings = file.Format, file.Columns, file.Warnings
		return sendStored(w, "/v1/order-logs/"+info.ID, isNew, convert.OrderLog(info))
	})
}

var errLogForm = fault.New(fault.InvalidOrderLog, "", "the form must be whole, and have just the part file, as with curl -F file=@orders.csv; give options in the query")

// readLogUpload returns the body, or the file in a form and its name.
func readLogUpload(contentType string, data []byte) (content []byte, name string, err error) {
	mediaType, parameters, _ := mime.ParseMediaType(contentType)
	if mediaType != "multipart/form-data" {
		return data, "", nil
	}
	form := multipart.NewReader(bytes.NewReader(data), parameters["boundary"])
	part, err := form.NextPart()
	if err != nil || part.FormName() != "file" {
		return nil, "", errLogForm
	}
	file := bytes.NewBuffer(make([]byte, 0, len(data)+bytes.MinRead))
	if _, err := file.ReadFrom(part); err != nil {
		return nil, "", errLogForm
	}
	if _, err := form.NextPart(); err != io.EOF { // A wrapped io.EOF is a form that was cut short.
		return nil, "", errLogForm
	}
	return file.Bytes(), brief(strings.ToValidUTF8(part.FileName(), "\uFFFD")), nil
}

func (*orderLogRoutes) list(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	infos, next, err := st.OrderLogs.List(r.Context(), convert.Page(r.URL.Query(), defaultPage))
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, convert.OrderLogs(infos, next))
}

func (*orderLogRoutes) get(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	info, err := st.OrderLogs.Info(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, convert.OrderLog(info))
}

func (o *orderLogRoutes) summary(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	const loadPerOrder, loadPerPlace = 24 * storedCopies, 64 * storedCopies
	info, err := st.OrderLogs.Info(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	memory := loadPerOrder*int64(info.Orders) + loadPerPlace*int64(info.Places) + bytesPerPlace*int64(min(info.Places, convert.MostSummarizedPlaces))
	// What has been stored is never too large to show.
	return o.workers.answer(w, r, asJSON, min(memory, o.workers.pool.Memory), func(ctx context.Context) (reply, error) {
		log, err := st.OrderLogs.Get(ctx, info.ID)
		if err != nil {
			return reply{}, err
		}
		return jsonReply(convert.OrderLogSummary(log))
	})
}

func (*orderLogRoutes) remove(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	err := st.OrderLogs.Delete(r.Context(), chi.URLParam(r, "id"))
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}
