package api

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/mapfile"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/world"
)

func wantFaultOrNil(t *testing.T, err error) {
	t.Helper()
	if f, ok := errors.AsType[*fault.Error](err); err != nil && (!ok || statuses[f.Code]/100 != 4 || f.Pointer != "" && f.Pointer[0] != '/') {
		t.Fatalf("this is no problem for a caller: %#v", err)
	}
}

// anyUploads has a map and a log for every id.
type anyUploads struct{}

func (anyUploads) Map(context.Context, string) (*world.Map, error) {
	return &world.Map{ID: "m", Width: 2, Height: 2, Resolution: 5, Cells: make([]int8, 4)}, nil
}

func (anyUploads) OrderLog(context.Context, string) (*orderlog.Log, error) {
	return orderlog.FromList([]orderlog.Order{{Time: orderlog.Time{Text: "2026-02-03T08:00Z"}, Place: orderlog.Place{Name: "A"}}})
}

// FuzzRequest reads any body as far as its estimate. It also holds the schema
// check to kin-openapi's: what that refuses must not pass.
func FuzzRequest(f *testing.F) {
	for i, k := range kinds {
		for _, body := range examplesOf(f, description().Paths.Value(k.route).Post) {
			f.Add(uint8(i), body)
		}
	}
	f.Add(uint8(0), "world: {map: m, keep_out: m, speed: {map: m}}\nstart: [1, 1]\ndemand: {samples: [[1, 2, 3]]}\nseed: 1")
	f.Add(uint8(0), inWorld("zones", `[{"type":"Polygon","coordinates":[[[0,2],[4,2],[4,3],[0,2]]],"cost":"x"}]`))
	f.Add(uint8(0), with(fork, "reveal", `{"type":"discrete","stages":[{"time":1,"probability":1,"outcome_probabilities":{"l\u0065ft":1}}]}`))
	f.Add(uint8(0), onLog(floor, "l", `, "from": "2026-02-03", "to": 2e9`))
	r := newRig(f)
	f.Fuzz(func(t *testing.T, which uint8, body string) {
		k := kinds[int(which)%len(kinds)]
		reader := documents{budget: r.bodies, maxBytes: r.options.Limits.BodyBytes}
		wantFaultOrNil(t, r.schemas.Named[k.schema].Check([]byte(body), r.preparer.counts))
		wantFaultOrNil(t, reader.withJSON(httptest.NewRequest(http.MethodPost, k.route, nil), []byte(body), func(text []byte) error {
			if r.schemas.Named[k.schema].Check(text, nil) == nil {
				var value any
				noError(t, json.Unmarshal(text, &value))
				noError(t, description().Components.Schemas[k.schema].Value.VisitJSON(value))
			}
			_, err := r.preparer.prepare(t.Context(), k, text, output{format: k.formats[0]}, anyUploads{})
			return err
		}))
	})
}

func FuzzUpload(f *testing.F) {
	part := func(name, content string) string {
		return "--x\r\nContent-Disposition: form-data; name=" + name + "; filename=a\r\n\r\n" + content + "\r\n"
	}
	f.Add(part("yaml", rosYAML) + part("image", rosImage) + "--x--\r\n")
	f.Add(part("file", corridor) + "--x--\r\n")
	f.Fuzz(func(t *testing.T, body string) {
		limits := mapfile.Limits{Cells: 1000, Vertices: 1000}
		up, err := readUpload("multipart/form-data; boundary=x", []byte(body))
		if err == nil {
			_, err = up.peak(limits)
		}
		if err == nil {
			_, err = up.read(mapfile.Options{Limits: limits})
		}
		wantFaultOrNil(t, err)
	})
}

// BenchmarkRequest times what HTTP adds to a solve, and how soon it refuses.
func BenchmarkRequest(b *testing.B) {
	for _, c := range []struct {
		name, body string
		status     int
	}{
		{"small plan", fork, http.StatusOK},
		{"huge grid", inWorld("resolution", "1e-7"), http.StatusRequestEntityTooLarge},
		{"300k vertices", inWorld("obstacles", `[{"polygon":`+list("[1.234567,7.654321]", 300_000)+"}]"), http.StatusRequestEntityTooLarge},
		{"1.1M samples", with(route, "outcomes", "", "demand", `{"samples":`+list("[1,2]", 1_100_000)+"}"), http.StatusRequestEntityTooLarge},
		{"queue full", fork, http.StatusTooManyRequests},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := newRig(b, func(o *Options) {
				if o.Logger = slog.New(slog.DiscardHandler); c.status == http.StatusTooManyRequests {
					o.Pool.Workers, o.Pool.Queue = 0, 0
				}
			})
			b.ReportAllocs()
			for b.Loop() {
				w := httptest.NewRecorder()
				if r.ServeHTTP(w, httptest.NewRequest(http.MethodPost, "http://localhost/v1/plans", strings.NewReader(c.body))); w.Code != c.status {
					b.Fatalf("got %d: %s", w.Code, w.Body)
				}
			}
		})
	}
}
