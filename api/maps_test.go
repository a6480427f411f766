package api

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"
)

const (
	rosYAML  = "image: any.pgm\nresolution: 0.5\norigin: [1, 2, 1.5707963267948966]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
	rosImage = "P2\n3 2\n255\n254 0 205\n254 254 254\n"
)

// upload posts a form, whose parts are pairs of name and content.
func (r *rig) upload(parts ...string) response {
	r.t.Helper()
	var body strings.Builder
	form := multipart.NewWriter(&body)
	for i := 0; i < len(parts); i += 2 {
		part, err := form.CreateFormFile(parts[i], "склад."+parts[i])
		noError(r.t, err)
		_, err = part.Write([]byte(parts[i+1]))
		noError(r.t, err)
	}
	noError(r.t, form.Close())
	return r.post("/v1/maps", body.String(), "Content-Type", form.FormDataContentType())
}

func TestMapFromUploadToDeletion(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	r.get("/v1/maps").ok().has("maps", "[]")
	created := r.post("/v1/maps", corridor).want(http.StatusCreated).
		has("kind", "occupancy", "format", "movingai", "width", "5", "height", "3", "cells.occupied", "3", "bounds", "[0,0,5,3]")
	id, path := created.at("id").Str, created.header.Get("Location")
	r.upload("file", corridor).ok().has("id", id)
	r.get(path).ok().has("id", id, "cells.free", "12")
	r.get("/v1/maps").ok().has("maps.#.id", `["`+id+`"]`)
	_, err := png.Decode(strings.NewReader(r.get(path + "/preview").ok().body))
	noError(t, err)

	around := with(route, "world", `{"map":"`+id+`"}`, "start", "[0.5,1.5]", "outcomes", `[{"target":[4.5,1.5]}]`)
	r.post("/v1/plans", around).ok().near("value", 3+math.Sqrt2, 0.01)

	r.call(http.MethodDelete, path, "").want(http.StatusNoContent)
	r.post("/v1/plans", around).refused(http.StatusNotFound, "not_found", id).has("pointer", "/world/map")
	for _, answer := range []response{r.get(path), r.get(path + "/preview"), r.call(http.MethodDelete, path, "")} {
		answer.refused(http.StatusNotFound, "not_found", id)
	}
	r.awaitPool(0, 0)
}

func TestTurnedROSMap(t *testing.T) {
	t.Parallel()
	newRig(t).withStore().upload("image", rosImage, "yaml", rosYAML).want(http.StatusCreated).
		has("name", "склад.yaml", "cells", `{"free":4,"occupied":1,"unknown":1}`).
		near("bounds.0", 0, 1e-9).near("bounds.1", 2, 1e-9).near("bounds.2", 1, 1e-9).near("bounds.3", 3.5, 1e-9)
}

func TestStoredLayers(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	raster := r.post("/v1/maps?resolution=10&origin=0,-10&first_row=top", "4,4\n1,1\n").want(http.StatusCreated).
		has("kind", "raster", "bounds", "[0,-10,20,10]").at("id").Raw
	high := with(inWorld("speed", `{"map":`+raster+`,"scale":0.5}`), "start", "[1,9]")
	r.post("/v1/plans", high).ok().near("value", 2.5, 0.01)

	fence := r.post("/v1/maps", `{"type":"Polygon","coordinates":[[[2,-1],[3,-1],[3,11],[2,11],[2,-1]]]}`).want(http.StatusCreated).
		has("kind", "polygons", "bounds", "[2,-1,3,11]").at("id").Raw
	r.post("/v1/plans", inWorld("keep_out", fence)).refused(http.StatusUnprocessableEntity, "unreachable", "")
}

func TestBadUploadsAreExplained(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	for words, answer := range map[string]response{
		"empty":              r.post("/v1/maps", ""),
		"one half":           r.post("/v1/maps", rosImage),
		"no part image":      r.upload("yaml", rosYAML),
		"no part yaml":       r.upload("image", rosImage),
		"twice":              r.upload("yaml", rosYAML, "yaml", rosYAML),
		`a part "pgm"`:       r.upload("yaml", rosYAML, "pgm", rosImage),
		"beside":             r.upload("yaml", rosYAML, "file", rosImage),
		"swapped":            r.upload("yaml", strings.Repeat(rosImage, 10_000), "image", rosYAML),
		"image: ":            r.upload("yaml", rosYAML, "image", "P5\n3 2\n255\n\x00"),
		"yaml: ":             r.upload("yaml", "", "image", rosImage),
		"the multipart form": r.post("/v1/maps", "--x\r\nContent-Disposition: form-data; name=file\r\n\r\n"+corridor, "Content-Type", "multipart/form-data; boundary=x"),
	} {
		answer.refused(http.StatusBadRequest, "invalid_map", words)
	}
	for _, query := range []string{"resolution=0", "resolution=0,5", "origin=1", "origin=1,2,3", "first_row=left"} {
		r.post("/v1/maps?"+query, corridor).refused(http.StatusBadRequest, "invalid_request", "query parameter")
	}

	var wide bytes.Buffer
	noError(t, png.Encode(&wide, image.NewGray(image.Rect(0, 0, 1100, 1000))))
	r.upload("yaml", rosYAML, "image", wide.String()).refused(http.StatusRequestEntityTooLarge, "too_large", "--max-map-cells")
	r.post("/v1/maps", strings.Repeat("1,", 1<<20)).refused(http.StatusRequestEntityTooLarge, "too_large", "--max-map-mb")
	r.get("/v1/maps").ok().has("maps", "[]")
}

func TestWaitingRequestsShareABudgetForMaps(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) { o.Limits.MapMemory = 1; oneWorker(o); o.Pool.Queue = 4 }).withStore()
	on := func(content string) string {
		id := r.post("/v1/maps", content).want(http.StatusCreated).at("id").Raw
		return with(route, "world", `{"map":`+id+`}`, "start", "[0.5,0.5]", "outcomes", `[{"target":[4.5,0.5]}]`)
	}
	first, second := on(corridor), on(strings.Replace(corridor, "@", ".", 1))
	letGo := r.holdSolves()
	a, b := r.start(r.request(t.Context(), http.MethodPost, "/v1/plans", first)), r.start(r.request(t.Context(), http.MethodPost, "/v1/plans", first))
	r.awaitPool(1, 1)
	r.post("/v1/plans", second).refused(http.StatusTooManyRequests, "overloaded", "large maps")
	letGo()
	if a, b := <-a, <-b; a != http.StatusOK || b != http.StatusOK {
		t.Errorf("the requests for one map got %d and %d", a, b)
	}
	r.await("the other map fits", func() bool { return r.post("/v1/plans", second).status == http.StatusOK })
}
