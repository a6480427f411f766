package export

import (
	"maps"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

func wantKinds(t *testing.T, c *FeatureCollection, want map[any]int) {
	t.Helper()
	got := map[any]int{}
	for _, f := range c.Features {
		got[f.Properties["kind"]]++
	}
	if !maps.Equal(got, want) {
		t.Errorf("got features %v, want %v", got, want)
	}
}

func TestPlanGeoJSON(t *testing.T) {
	c := must(PlanGeoJSON(stagedPlan(), false, ""))
	wantKinds(t, c, map[any]int{"start": 1, "leg": 4, "waypoint": 4, "branch": 4, "target": 3})
	want := `{"type":"Feature","geometry":{"type":"LineString","coordinates":[[3,4],[3,4]]},"properties":{"chosen":true,"kind":"branch","leg":1,"outcome":"here","probability":0.25,"remaining":0,"strategy":1,"times":[12,12]}}`
	if got := asJSON(t, c); !strings.Contains(got, want) {
		t.Errorf("got %s", got)
	}
}

func TestFleetGeoJSON(t *testing.T) {
	leg := stagedPlan().Strategies[1].Legs[0]
	features, err := FleetGeoJSON(&planner.FleetPlan{
		Vehicles:    []planner.Staging{{ID: "a", Path: leg.Path}, {ID: "b", Path: leg.Path[:1]}},
		Assignments: []planner.Assignment{{Outcome: "x", Vehicle: "a", Path: leg.Branches[0].Path}},
		Spots:       []planner.Spot{{ID: "bay"}},
	}, false, "")
	if err != nil {
		t.Fatal(err)
	}
	wantKinds(t, features, map[any]int{"spot": 1, "start": 2, "leg": 2, "waypoint": 2, "branch": 1, "target": 1})
}

func TestLinesSplitAtTheAntimeridian(t *testing.T) {
	type p = [3]float64
	for want, path := range map[string][]planner.TimedPoint{
		`[[[[179,0],[180,1]],[[-180,1],[-177,4]]],[[0,2],[2,8]]]`: pathOf(p{179, 0, 0}, p{-177, 4, 8}),
		`[[[[-179,0],[-180,1]],[[180,1],[179,2]]],[[0,1],[1,2]]]`: pathOf(p{181, 0, 0}, p{179, 2, 2}),
		`[[[[179,0],[180,1]],[[-180,1],[-179,0]]],[[0,1],[1,2]]]`: pathOf(p{179, 0, 0}, p{180, 1, 1}, p{-179, 0, 2}),
		`[[[[179,0],[180,1],[179,2]]],[[0,1,2]]]`:                 pathOf(p{179, 0, 0}, p{-180, 1, 1}, p{179, 2, 2}),
		`[[[[-0.1,0],[0.1,1],[0.1,1]]],[[0,1,2]]]`:                pathOf(p{-0.1, 0, 0}, p{0.1, 1, 1}, p{0.1, 1, 2}),
	} {
		lines, times := collector{wgs84: true}.lines(path)
		if got := asJSON(t, []any{lines, times}); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFieldGeoJSON(t *testing.T) {
	field := &planner.Field{Raster: world.Raster{Width: 2, Height: 2, Values: []float32{0, 1, 0, 1}, Across: world.Point{X: 10}, Up: world.Point{Y: 1}}}
	wantKinds(t, must(FieldGeoJSON(field, nil, false, "")), map[any]int{"contour": 9})
	if got := asJSON(t, must(FieldGeoJSON(field, []float64{0.25, 7}, false, "")).Features); got != `[{"type":"Feature","geometry":{"type":"MultiLineString","coordinates":[[[2.5,0],[2.5,1]]]},"properties":{"kind":"contour","level":0.25}}]` {
		t.Errorf("got %s", got)
	}
	field.Level = new(-1.0)
	if got := asJSON(t, must(FieldGeoJSON(field, nil, false, "")).Features); !strings.Contains(got, `{"type":"MultiPolygon","coordinates":[]}`) {
		t.Errorf("an empty set: got %s", got)
	}
}

// woundArea sums a set's area, and checks closure, winding and, for wgs84, range.
func woundArea(t *testing.T, field *planner.Field, wgs84 bool) (total float64) {
	t.Helper()
	for _, polygon := range must(FieldGeoJSON(field, nil, wgs84, "")).Features[0].Geometry.Coordinates.([][][][2]float64) {
		for i, ring := range polygon {
			area, o := 0.0, ring[0]
			for k, q := range ring[1:] {
				area += ((ring[k][0]-o[0])*(q[1]-o[1]) - (q[0]-o[0])*(ring[k][1]-o[1])) / 2
				if wgs84 && math.Abs(q[0]) > 180 {
					t.Fatalf("longitude %g", q[0])
				}
			}
			if len(ring) < 4 || o != ring[len(ring)-1] || (area > 0) != (i == 0) {
				t.Fatalf("ring %d has area %g: %v", i, area, ring)
			}
			total += area
		}
	}
	return total
}

func TestSetsKeepTheirAreaAcrossTheAntimeridian(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 300 {
		r := world.Raster{Width: 16, Height: 12, Across: world.Point{X: 0.125}, Up: world.Point{Y: 0.125}}
		r.Origin = world.Point{X: []float64{179, 179.0625, 179.03, -181}[trial%4], Y: -17}
		for range r.Width * r.Height {
			r.Values = append(r.Values, []float32{random.Float32(), random.Float32(), 0, float32(math.Inf(1))}[random.IntN(4)])
		}
		field := &planner.Field{Raster: r, Level: new(random.Float64())}
		if whole, cut := woundArea(t, field, false), woundArea(t, field, true); math.Abs(whole-cut) > 1e-9 {
			t.Fatalf("trial %d: area %g became %g", trial, whole, cut)
		}
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
