package api

import (
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

func TestPlan(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.post("/v1/plans", route).ok().near("value", 5, 1e-9).
		has("warnings", "[]", "risks", "[]", "strategies.0.legs.0.branches.0.outcome", "0", "strategies.0.legs.0.branches.0.path", "[[1,1,0],[4,5,5]]")
	r.post("/v1/plans", fork).ok().near("waypoint.1", 3, 0.1).near("expected_total", 7, 0.1).near("expected_remaining", 5, 0.1).
		near("baselines.wait.expected_total", 2+math.Hypot(3, 6), 1e-3).has("strategies.0.legs.0.until", "2")
	if again := r.post("/v1/plans", with(fork, "start", "[4,2]")).ok(); again.at("stats.fields_cached").Int() < 2 {
		t.Errorf("a new start solved the targets again: %s", again.at("stats").Raw)
	}
	continuous := r.post("/v1/plans", with(fork, "reveal", `{"type":"exponential","rate":0.5}`)).ok()
	if until := continuous.at("strategies.0.legs.0.until").Raw; until != "null" {
		t.Errorf("until is %q", until)
	}
	r.post("/v1/plans", with(fork, "outcomes", "", "demand", `{"samples":[[2,7],[8,7,3]],"representatives":2}`)).ok().has("representatives.#", "2")
}

func TestOtherSolves(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.post("/v1/matrix", `{"world":{"bounds":[0,0,10,10],"resolution":0.25,"obstacles":[{"rect":[6,6,8,8]}]},"sources":[[1,1]],"targets":[[5,1],[7,7]]}`).
		ok().near("costs.0.0", 4, 0.1).has("costs.0.#", "2", "costs.0.1", "")
	r.post("/v1/simulations", with(fork, "samples", "1e2", "seed", "18446744073709551615", "constraints", `{"max_remaining":6}`)).ok().
		has("samples", "100", "seed", "18446744073709551615", "plan.violations.max_remaining", "0", "baselines.wait.violations.max_remaining", "1").
		near("plan.total.mean", 7, 0.1)
	r.post("/v1/pareto", fork).ok().has("front", "worst_expected").near("points.0.worst_remaining", 5, 0.3)
	r.post("/v1/pareto", with(fork, "front", `"risk_expected"`, "limit", "6")).ok().has("points.0.risk", "0", "points.0.on_hull", "true")
	r.post("/v1/fleet-plans", with(fork, "start", "", "vehicles", `[{"id":"a","start":[2,1]},{"start":[8,1]}]`)).ok().
		near("expected_remaining", 4, 0.1).has("assignments.#.vehicle", `["a","1"]`)
}

func TestFields(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	left := with(fork, "field", `"outcome"`, "outcome", `"left"`)
	r.post("/v1/fields", with(left, "levels", "[2,1,2]"), "Accept", "application/json").ok().has("features.#.properties.level", "[1,2]")
	r.post("/v1/fields", with(fork, "field", `"reachable"`)).ok().has("features.#.properties.kind", `["set"]`, "features.0.properties.level", "2")

	raster := r.post("/v1/fields?format=npy", left).ok()
	var origin, across, up [2]float64
	for name, pair := range map[string]*[2]float64{originHeader: &origin, acrossHeader: &across, upHeader: &up} {
		_, err := fmt.Sscanf(raster.header.Get(name), "%g,%g", &pair[0], &pair[1])
		noError(t, err)
	}
	var rows, columns int
	_, shape, _ := strings.Cut(raster.body, "(")
	_, err := fmt.Sscanf(shape, "%d, %d", &rows, &columns)
	noError(t, err)
	values := make([]float32, rows*columns)
	_, err = binary.Decode([]byte(raster.body[len(raster.body)-4*len(values):]), binary.LittleEndian, values)
	noError(t, err)
	least := slices.Index(values, slices.Min(values))
	if x, y := origin[0]+float64(least%columns)*across[0], origin[1]+float64(least/columns)*up[1]; math.Hypot(x-2, y-7) > 0.25 {
		t.Errorf("the raster is lowest at (%g, %g), not at the target", x, y)
	}
}

func TestRobotFormatsTakeTheirOptions(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.post("/v1/plans?format=ros&frame_id=floor2&spacing=0.51", route).ok().
		has("legs.0.branches.0.path.header.frame_id", "floor2", "legs.0.branches.0.path.poses.#", "11")
	r.post("/v1/plans?format=vda5050&vda_version=3.0&manufacturer=M&serial_number=S&map_id=hall&order_id=O", fork).ok().
		has("order.version", "3.0.0", "order.manufacturer", "M", "order.serialNumber", "S", "order.orderId", "O",
			"order.nodes.0.nodePosition.mapId", "hall", "updates.#.outcome", `["left","right"]`)
	outdoors := `{"world":{"crs":"wgs84","bounds":[8,47,8.01,47.01],"resolution":20},"start":[8.001,47.001],"outcomes":[{"target":[8.009,47.009]}]}`
	r.post("/v1/plans?format=geojson", outdoors).ok()
	for _, f := range []string{"ros", "vda5050"} {
		r.post("/v1/plans?format="+f, outdoors).refused(http.StatusBadRequest, "invalid_request", "")
	}
}

func inUTF16(text string) string {
	data, _ := binary.Append([]byte{0xFF, 0xFE}, binary.LittleEndian, utf16.Encode([]rune(text)))
	return string(data)
}

func TestBodiesAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const yaml = "# a route\nworld:\n  bounds: [0, 0, 10, 10]\n  resolution: 0.25\nstart: [1, 1]\noutcomes:\n  - target: [4, 5]\n\n\n"
	want := r.post("/v1/plans", route, "Content-Type", "application/json").ok().at("scenario_hash").Str
	for _, body := range []string{
		"\uFEFF" + route, inUTF16(route), "// a route\r\n" + route + "\r\n\r\n", with(route, "reveal", "{}"),
		yaml, "\uFEFF" + yaml, inUTF16(strings.ReplaceAll(yaml, "\n", "\r\n")),
	} {
		for _, mediaType := range []string{"", "application/x-www-form-urlencoded", "application/json; charset=utf-8", "application/yaml"} {
			r.post("/v1/plans", body, "Content-Type", mediaType).ok().has("scenario_hash", want)
		}
	}
}

func TestEveryWayToWriteAShapeIsTheSame(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const polygon = `{"type":"Polygon","coordinates":[[[0,2],[4,2],[4,3],[0,3],[0,2]]]}`
	const feature = `{"type":"Feature","id":7,"properties":null,"geometry":` + polygon + `}`
	for _, shape := range []string{
		`{"rect":[0,2,4,3]}`, `{"polygon":[[0,2],[4,2],[4,3],[0,3]]}`, polygon, feature,
		`{"geojson":` + with(feature, "foreign", "1") + `}`, `{"type":"FeatureCollection","name":"walls","features":[` + feature + `]}`,
	} {
		walled := with(inWorld("obstacles", "["+shape+"]"), "start", "[3,1]")
		r.post("/v1/plans", walled).ok().near("value", math.Sqrt2+3, 0.01)
		r.post("/v1/plans", with(inWorld("zones", "["+with(shape, "speed", "0.5")+"]"), "start", "[2,2.5]", "outcomes", `[{"target":[2,5]}]`)).
			ok().near("value", 3, 0.01)
	}
}

func TestIDsStayText(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const id = `東門 <script>&`
	body := strings.Replace(fork, "left", id, 1)
	r.post("/v1/plans", body).ok().has("strategies.0.legs.0.branches.0.outcome", id)
	picture := r.post("/v1/plans?format=svg", body).ok()
	noError(t, xml.Unmarshal([]byte(picture.body), new(struct{})))
	if strings.Contains(picture.body, "<script>") || !strings.Contains(picture.body, "東門") || picture.header.Get("Content-Security-Policy") == "" {
		t.Errorf("the id is not text in the picture: %v", picture.header)
	}
	r.get("/x%0Alevel=FORGED").want(http.StatusNotFound)
	r.await("it is logged", func() bool { return strings.Contains(r.logs.String(), `path="/x\nlevel=FORGED"`) })
}

func TestAccept(t *testing.T) {
	t.Parallel()
	plan, field := kinds[0].formats, kinds[2].formats
	for _, c := range []struct {
		accept string
		offers []format
		want   format
	}{
		{"", plan, asJSON},
		{"application/json, text/plain, */*", plan, asJSON},
		{"text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", plan, asJSON},
		{"IMAGE/PNG, */*", plan, asPNG},
		{"image/*", plan, asSVG},
		{"image/*, image/svg+xml;q=0", plan, asPNG},
		{"application/json;q=0.5, application/geo+json", plan, asGeoJSON},
		{"application/json", field, asGeoJSON},
		{"application/octet-stream", field, asNPY},
		{"application/json;q=0", plan, ""},
		{"text/html", plan, ""},
	} {
		if got := preferred(c.accept, c.offers); got != c.want {
			t.Errorf("%q gave %q, want %q", c.accept, got, c.want)
		}
	}
}

// wantMetrics waits for lines of /metrics, since a request is counted after it is answered.
func wantMetrics(r *rig, lines ...string) {
	r.t.Helper()
	for _, line := range lines {
		r.await("the metrics have "+line, func() bool { return strings.Contains(r.get("/metrics").body, "\n"+line+"\n") })
	}
}

func TestMetricsAndRequestIDs(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	if id := r.post("/v1/plans", fork, requestIDHeader, "trace-7").ok().header.Get(requestIDHeader); id != "trace-7" {
		t.Errorf("the caller's id became %q", id)
	}
	if id := r.get("/v1/jobs/a", requestIDHeader, "<b> c").header.Get(requestIDHeader); len(id) != 36 {
		t.Errorf("an odd id became %q", id)
	}
	r.get("/v1/jobs/b")
	r.call("INVENTED", "/invented", "")
	wantMetrics(r,
		`hedgeway_solve_duration_seconds_count{model="fixed"} 1`,
		`hedgeway_queue_wait_seconds_count 1`,
		`hedgeway_http_requests_total{code="200",method="POST",route="/v1/plans"} 1`,
		`hedgeway_http_requests_total{code="404",method="GET",route="/v1/jobs/{id}"} 2`,
		`hedgeway_http_requests_total{code="404",method="other",route="unmatched"} 1`)
}
