package api

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"net/http"
	"strings"
	"testing"
	"testing/fstest"
)

// warns checks that some warning has the words, or for "" that there is none.
func (a response) warns(words string) response {
	a.t.Helper()
	if all := a.at("warnings"); !strings.Contains(fmt.Sprint(all.Value()), words) || words == "" && all.Raw != "[]" {
		a.t.Errorf("got the warnings %s, want %q", all.Raw, words)
	}
	return a
}

// band stores a 5 × 3 grid whose middle column has an occupancy in its two lower rows, and returns its id in quotes.
func (r *rig) band(occupancy int) string {
	return r.post("/v1/maps", fmt.Sprintf(`{"info":{"resolution":1,"width":5,"height":3,"origin":{"position":{"x":0,"y":0}}},
		"data":[0,0,%d,0,0, 0,0,%[1]d,0,0, 0,0,0,0,0]}`, occupancy)).at("id").Raw
}

// across drives over the band in 4, or round it.
func across(world string) string {
	return `{"world":{` + world + `},"start":[0.5,0.5],"outcomes":[{"target":[4.5,0.5]}]}`
}

const (
	roundBand  = 1 + 3*math.Sqrt2
	bandBounds = `"bounds":[0,0,5,3],`
)

func TestGradedCells(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	sure, unsure := r.band(65), r.band(64)
	plan := func(world string) response { return r.post("/v1/plans", across(world)) }
	plan(`"map":`+sure).ok().near("value", roundBand, 1e-6).warns("")
	plan(`"map":`+unsure).ok().near("value", 4, 1e-6).warns("column 2, row 0, counting from 0 at the bottom left, has occupancy 64")
	plan(`"map":`+unsure+`,"occupied_from":50`).ok().near("value", roundBand, 1e-6).warns("")
	plan(`"map":`+sure+`,"occupied_from":100`).ok().near("value", 4, 1e-6).warns("lower occupied_from")
	plan(bandBounds+`"keep_out":`+sure).ok().near("value", 4, 1e-6).warns("only occupancy 100")
	plan(`"map":`+unsure+`,"cost":{"map":`+unsure+`,"scale":0.5}`).ok().near("value", 4.32, 1e-6).warns("")
	r.post("/v1/plans", with(across(`"map":`+unsure), "start", "[0.5,2]", "outcomes", `[{"target":[4.5,2]}]`)).ok().warns("")

	r.post("/v1/fleet-plans", with(across(`"map":`+unsure), "start", "", "vehicles", `[{"start":[0.5,0.5]}]`)).ok().warns("crosses graded cells")
	waits := with(across(`"map":`+unsure), "reveal", `{"type":"fixed","time":1}`)
	for _, route := range []string{"/v1/pareto", "/v1/simulations"} {
		r.post(route, waits).ok().warns("has graded cells")
		r.post(route, with(waits, "move_cost", "0.1")).ok().warns("has graded cells")
	}
	r.post("/v1/matrix", `{"world":{"map":`+unsure+`},"sources":[[0.5,0.5]],"targets":[[4.5,0.5]]}`).ok().warns("has graded cells")
	r.post("/v1/plans", with(across(`"map":`+sure), "start", "[2.5,1.5]")).refused(http.StatusUnprocessableEntity, "start_blocked", "occupied_from")
}

func TestSpeedFilter(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	mask := r.band(20)
	plan := func(filter string) response {
		return r.post("/v1/plans", across(`"bounds":[0,0,5,1],"speed":{"map":`+mask+`,"scale":2`+filter+`}`))
	}
	plan(``).ok().near("value", (3+1/0.8)/2, 1e-6).has("scenario_hash", plan(`,"base":100`).at("scenario_hash").Str)
	plan(`,"base":0,"multiplier":1`).ok().near("value", (3+1/0.2)/2, 1e-6)
	plan(`,"multiplier":1`).ok().near("value", 2, 1e-6)
	plan(`,"base":10`).refused(http.StatusBadRequest, "invalid_request", "column 2, row 0")
}

func TestFaultsInLayersNameTheCell(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	plan := func(use, raster string) response {
		id := r.post("/v1/maps", raster).at("id").Raw
		return r.post("/v1/plans", across(`"bounds":[0,0,5,1],"`+use+`":{"map":`+id+`}`))
	}
	const blocked = http.StatusUnprocessableEntity
	plan("cost", "5,5,0,5,5").refused(http.StatusBadRequest, "invalid_request", "(world.cost.map) in column 2, row 0, counting from 0 at the bottom left, holds 0, so correct that cell")
	plan("speed", "nan,5,5,5,5").refused(blocked, "start_blocked", "(world.speed.map) in column 0, row 0, counting from 0 at the bottom left, has no data")
	plan("speed", "5,5,5").refused(blocked, "target_blocked", "beyond the edge of map")
	plan("speed", "5,5,0,5,5").refused(blocked, "unreachable", "open a way; some cells block the way")
	r.post("/v1/plans", across(`"map":`+r.post("/v1/maps", "0,0,100,0,0").at("id").Raw)).ok().warns("only the extent and no walls")
}

func TestSnapCrossesNoWallInAnyQuery(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const (
		world        = `{"snap":0.5,"world":{"bounds":[0,0,8,3],"resolution":0.1,"clearance":0.3,"obstacles":[{"rect":[3.95,0,4,3]},{"rect":[3.4,0,3.45,2]}]},`
		caught, free = "[3.9,1]", "[7,1]"
	)
	replay := func(start, target string) string {
		orders := `{"list":[{"time":0,"target":` + target + `},{"time":9,"target":[6,2]}]}`
		return `"vehicles":[{"start":` + start + `}],"history":` + orders + `,"orders":` + orders
	}
	for _, c := range []struct{ path, members, code string }{
		{"plans", `"start":` + caught + `,"outcomes":[{"target":` + free + `}]`, "start_blocked"},
		{"plans", `"start":` + free + `,"outcomes":[{"target":` + caught + `}]`, "target_blocked"},
		{"fleet-plans", `"vehicles":[{"start":` + caught + `}],"outcomes":[{"target":` + free + `}]`, "start_blocked"},
		{"replays", replay(caught, free), "start_blocked"},
		{"replays", replay(free, caught), "target_blocked"},
	} {
		r.post("/v1/"+c.path, world+c.members+"}").refused(http.StatusUnprocessableEntity, c.code, "without crossing an obstacle")
	}
	r.post("/v1/matrix", world+`"sources":[`+caught+`],"targets":[`+free+`]}`).ok().has("costs", "[[null]]").warns("without crossing an obstacle")
}

func TestGISExports(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	const export = `{"type":"FeatureCollection","generator":"a GIS","Rect":7,"bbox":[0,0,5,3],"features":[
		{"type":"Feature","geometry":{"type":"Polygon","coordinates":[[[4,2.5],[5,2.5],[5,3]]]}},
		{"type":"Feature","geometry":{"type":"Point","coordinates":[1,1]}},
		{"type":"Feature","geometry":null},
		{"type":"Feature","geometry":{"type":"LineString","coordinates":[[2,0],[2,2],[3,2]]}},
		{"type":"Feature","geometry":{"type":"MultiLineString","coordinates":[[[3,0],[3,1]]]}}]}`
	inline := func(shape string) response { return r.post("/v1/plans", across(bandBounds+`"obstacles":[`+shape+`]`)) }
	inline(export).refused(http.StatusBadRequest, "invalid_request", `"lines": "walls"`)
	inline(with(export, "lines", `"walls"`)).ok().near("value", roundBand, 1e-6).warns("2 in all, first at /world/obstacles/0/features/1/geometry")
	inline(`{"lines":"skip","geojson":`+export+`}`).ok().near("value", 4, 1e-6)

	r.post("/v1/maps", export).refused(http.StatusBadRequest, "invalid_map", "lines=walls")
	walls := r.post("/v1/maps?lines=walls", export).warns("points and features").at("id").Raw
	r.post("/v1/plans", across(`"map":`+walls)).ok().near("value", roundBand, 1e-6).warns("")
	r.post("/v1/plans", across(`"map":`+walls+`,"speed":"1 + 0*x"`)).ok().near("value", roundBand, 1e-3)
}

func TestCoordinateSystemsThatDisagree(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	const pond = `{"type":"Polygon","bbox":[8,50,8.01,50.01],"coordinates":[[[8.004,50.004],[8.006,50.004],[8.006,50.006]]]}`
	named := func(geoJSON, crs string) string {
		return with(geoJSON, "crs", `{"type":"name","properties":{"name":"`+crs+`"}}`)
	}
	plan := func(world string) response {
		return r.post("/v1/plans", `{"world":{`+world+`},"start":[8.001,50.001],"outcomes":[{"target":[8.002,50.002]}]}`).ok()
	}
	degrees := r.post("/v1/maps", named(pond, "urn:ogc:def:crs:OGC:1.3:CRS84")).warns("look like degrees").at("id").Raw
	plan(`"map":` + degrees).warns("CRS84")
	plan(`"map":` + degrees + `,"crs":"wgs84"`).warns("")
	const inline = `"bounds":[8,50,8.01,50.01],"obstacles":[` + pond + `]`
	plan(inline).warns("degrees pass for metres")
	plan(inline + `,"crs":"local"`).warns("")

	const hall = `{"type":"Polygon","bbox":[0,0,999,999],"coordinates":[[[500,500],[600,500],[600,600]]]}`
	projected := r.post("/v1/maps", named(hall, "EPSG:25832")).warns("EPSG:25832").at("id").Raw
	plan(`"map":` + projected).warns("")
	plan(`"bounds":[0,0,99,99],"keep_out":` + projected).warns("wholly outside the world")
	plan(`"bounds":[0,0,999,999],"obstacles":[` + named(hall, "EPSG:3857") + `]`).warns("Mercator")
}

func TestSerialisersHabitsHaveOneReading(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	const plain = `{"world":{"bounds":[0,0,9,9],"places":[{"id":"12","at":[4,5]}],"obstacles":[{"rect":[7,7,8,8]}]},"start":[1,1],
		"outcomes":[{"id":"7","place":"12"},{"id":"-8","target":[2,2]}],"ruled_out":["-8"]}`
	const loose = ` {"world":{"bounds":[0,0,9,9,],"map":null,"speed":null,"places":[{"id":12,"at":[4,5]}],
		"obstacles":[{"geojson":null,"rect":[7,7,8,8],"type":null,"name":null}]},"start":[1,1],"start_place":null,"reveal":null,
		"outcomes":[{"id":7,"place":12,"target":null,"probability":null},{"id":-8,"target":[2,2]},],"ruled_out":[-8],}`
	r.post("/v1/plans", loose).ok().has("scenario_hash", r.post("/v1/plans", plain).ok().at("scenario_hash").Str, "strategies.0.legs.0.branches.0.outcome", "7")
	job := r.post("/v1/jobs", `{"kind":"plan","request":`+loose+`}`).want(http.StatusAccepted).header.Get("Location")
	r.await("the job succeeds", func() bool { return r.get(job).at("result.value").Exists() })
}

func TestQuietDay(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	want := r.post("/v1/plans", with(fork, "reveal", `{"type":"exponential","rate":0.25}`)).ok().at("value").Num
	for _, law := range []string{`"name":"empirical","samples":[1,2,9]`, `"name":"gamma","shape":4,"rate":1`} {
		r.post("/v1/plans", with(fork, "elapsed", "200", "reveal", `{"type":"distribution",`+law+`}`)).ok().near("value", want, 1e-9).warns("mean of 4")
	}
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text)) // A buffer takes all.
	_ = w.Close()
	return packed.String()
}

func TestPackedUploads(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	pair := fstest.MapFS{"site/map.pgm": {Data: []byte(rosImage)}, "site/map.yaml": {Data: []byte(rosYAML)}, "__MACOSX/site/._map.pgm": {}}
	zipped := func(files fstest.MapFS) string {
		var packed bytes.Buffer
		w := zip.NewWriter(&packed)
		noError(t, w.AddFS(files))
		noError(t, w.Close())
		return packed.String()
	}
	var tarred bytes.Buffer
	w := tar.NewWriter(&tarred)
	noError(t, w.AddFS(pair))
	noError(t, w.Close())

	id := r.upload("yaml", rosYAML, "image", rosImage).at("id").Str
	r.upload("yaml", gzipped(rosYAML), "image", gzipped(rosImage)).ok().has("id", id)
	r.post("/v1/maps", zipped(pair)).ok().has("id", id)
	r.post("/v1/maps", gzipped(tarred.String())).ok().has("id", id)
	const inBzip2 = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x9f\x9b\xdc\x39\x00\x00\x01\x58\x00\x00\x10\x00\x04\x02\x80\x20\x00\x21\x9a\x68\x33\x4d\x17\x3c\x5d\xc9\x14\xe1\x42\x42\x7e\x6f\x70\xe4"
	r.post("/v1/maps", inBzip2).want(http.StatusCreated).has("id", r.post("/v1/maps", "5,7\n").at("id").Str)
	r.post("/v1/order-logs", gzipped("time,place\n0,A\n5,B")).want(http.StatusCreated).has("orders", "2")

	for words, body := range map[string]string{
		"unxz":           "\xFD7zXZ\x00\x00",
		"cannot be read": gzipped(corridor)[:20],
		"workbook":       zipped(fstest.MapFS{"[Content_Types].xml": {}}),
		`"a.shp"`:        zipped(fstest.MapFS{"a.shp": {}, "a.dbf": {}}),
	} {
		r.post("/v1/maps", body).refused(http.StatusBadRequest, "invalid_map", words)
	}
	r.post("/v1/maps", gzipped(strings.Repeat("1,", 1<<20))).refused(http.StatusRequestEntityTooLarge, "too_large", "unpacked")
}
