package api

import (
	"context"
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/mapfile"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/render"
	"github.com/hedgeway/hedgeway/internal/store"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// heldPerUploadByte covers an upload and the copies of its parts.
	heldPerUploadByte = 2
	// loadPerCell covers a raster as it is stored and as it is used.
	loadPerCell = 8
	// bytesPerPlace covers an entry of a list, and its text.
	bytesPerPlace = 384
)

// The length of a list without ?limit=. Released clients expect all maps.
const (
	defaultPage = 100
	unpaged     = 0
)

// mapRoutes answers under /v1/maps.
type mapRoutes struct {
	bodies   *bodyBudget
	workers  *workers
	maxBytes int64
	limits   mapfile.Limits
}

func (m *mapRoutes) create(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	options, err := convert.UploadOptions(r.URL.Query(), m.limits)
	if err != nil {
		return err
	}
	limit := bodyLimit{bytes: m.maxBytes, perByte: heldPerUploadByte, flag: "--max-map-mb"}
	in, err := m.bodies.read(r, limit)
	if err != nil {
		return err
	}
	defer in.release()
	up, err := readUpload(r.Header.Get("Content-Type"), in.data)
	if err == nil {
		err = up.unpack(&unpacking{body: in, limit: limit, code: fault.InvalidMap})
	}
	if err != nil {
		return err
	}
	peak, err := up.peak(m.limits)
	if err == nil {
		err = m.workers.checkMemory(peak, "crop or coarsen the map")
	}
	if err != nil {
		return err
	}

	return m.workers.inPool(r.Context(), peak, func(ctx context.Context, lease *pool.Lease) error {
		file, err := up.read(options)
		if err != nil {
			return err
		}
		// No plan is to wait for a worker that waits for the database.
		lease.Shrink(storedCopies * int64(file.Map.Bytes()))
		info, isNew, err := st.Maps.Put(ctx, file.Map, store.MapSource{Format: string(file.Format), Name: up.name, Warnings: file.Warnings})
		if err != nil {
			return err
		}
		info.Warnings = file.Warnings // Two files can give one map, and these are about this file.
		return sendStored(w, "/v1/maps/"+info.ID, isNew, convert.Map(info))
	})
}

// sendStored answers an upload.
func sendStored(w http.ResponseWriter, location string, isNew bool, description any) error {
	w.Header().Set("Location", location)
	if isNew {
		return sendJSON(w, http.StatusCreated, description)
	}
	return sendJSON(w, http.StatusOK, description)
}

func (*mapRoutes) list(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	infos, next, err := st.Maps.List(r.Context(), convert.Page(r.URL.Query(), unpaged))
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, convert.Maps(infos, next))
}

func (m *mapRoutes) get(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	return m.show(w, r, st, asJSON, asSVG, asPNG)
}

func (m *mapRoutes) preview(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	return m.show(w, r, st, asPNG, asSVG)
}

func (m *mapRoutes) show(w http.ResponseWriter, r *http.Request, st *store.Store, offers ...format) error {
	out, err := negotiate(w, r, offers)
	if err != nil {
		return err
	}
	info, err := st.Maps.Info(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	if out.format == asJSON {
		return sendJSON(w, http.StatusOK, convert.Map(info))
	}
	return m.answerFrom(w, r, st, info, out.format, pictureBytes, func(loaded *world.Map) (reply, error) {
		picture, err := render.Map(loaded, out.options.Get("level"))
		if err != nil {
			return reply{}, err
		}
		return pictureReply(picture, out.format)
	})
}

func (m *mapRoutes) places(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	info, err := st.Maps.Info(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	listed := bytesPerPlace * int64(info.Places+info.Layout.Places)
	return m.answerFrom(w, r, st, info, asJSON, listed, func(loaded *world.Map) (reply, error) {
		return jsonReply(convert.Places(loaded))
	})
}

func (m *mapRoutes) lanes(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	info, err := st.Maps.Info(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	// The points of curves are in the layout's bytes, and take several times that as text.
	listed := bytesPerPlace*int64(info.Layout.Lanes) + 8*int64(info.LayoutBytes)
	return m.answerFrom(w, r, st, info, asJSON, listed, func(loaded *world.Map) (reply, error) {
		return jsonReply(convert.Lanes(loaded))
	})
}

// answerFrom loads a map in the pool, and sends the reply that is made of it in some more bytes.
func (m *mapRoutes) answerFrom(w http.ResponseWriter, r *http.Request, st *store.Store, info store.MapInfo, f format, bytes int64, replyOf func(*world.Map) (reply, error)) error {
	return m.workers.answer(w, r, f, m.loadBytes(info, bytes), func(ctx context.Context) (reply, error) {
		loaded, err := st.Maps.Get(ctx, info.ID)
		if err != nil {
			return reply{}, err
		}
		return replyOf(loaded)
	})
}

// loadBytes is the memory of loading a map and making an answer of it. What has been stored is never too large to show.
func (m *mapRoutes) loadBytes(info store.MapInfo, answer int64) int64 {
	return min(answer+loadPerCell*int64(info.Width)*int64(info.Height)+2*int64(info.LayoutBytes), m.workers.pool.Memory)
}

func (*mapRoutes) remove(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	err := st.Maps.Delete(r.Context(), chi.URLParam(r, "id"))
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}
