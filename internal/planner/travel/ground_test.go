package travel

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/world"
)

func TestMatricesAgreeWithRoutesBothWays(t *testing.T) {
	smooth := room()
	smooth.Resolution, smooth.Speed = 0.05, &world.Quantity{Formula: "2 + sin(x/2)*cos(y/2)"}
	for name, spec := range map[string]world.Spec{"zones": shelves(zone(box(10.3, 4.2, 30.6, 15.4), 0.5), zone(box(44, 0, 50, 12), 1.5)), "a formula": smooth} {
		g := groundOf(t, spec)
		points := freePoints(g, 68) // Too many to trace them all.
		costs := must(g.Costs(t.Context(), points, points))
		for k, from := range points {
			to := k % 4
			if want := costOf(t, g, from, points[to]); max(math.Abs(costs[k][to]-want), math.Abs(costs[to][k]-want)) > 0.005*want {
				t.Errorf("%s: the entries for %v and %v are %v and %v, and the route costs %v", name, from, points[to], costs[k][to], costs[to][k], want)
			}
		}
		if warnings := g.Warnings(); len(warnings) > 0 {
			t.Errorf("%s: got %q", name, warnings)
		}
	}
}

func TestMatricesTellOfEstimatesThatErr(t *testing.T) {
	spec := shelves()
	spec.Speed = &world.Quantity{Formula: "x > 25 ? 1 : 0.5"}
	g := groundOf(t, spec)
	points := freePoints(g, 30)
	if must(g.Costs(t.Context(), points[:3], points)); len(g.Warnings()) > 0 {
		t.Errorf("a matrix of routes gave %q", g.Warnings())
	}
	if must(g.Costs(t.Context(), points, points)); !strings.Contains(strings.Join(g.Warnings(), ""), "ask for fewer at once") {
		t.Errorf("a matrix of estimates gave %q", g.Warnings())
	}
}

func TestWarningsComeWhereTheGridLimitsAnswers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	withSpeed := func(speed *world.Quantity, zones ...world.Zone) world.Spec {
		spec := room(zones...)
		spec.Speed = speed
		return spec
	}
	smooth, strip := &world.Quantity{Formula: "1 + x/10"}, zone(box(0, 6.05, 10, 6.1), 4)
	specks := room()
	for range 3000 {
		specks.Obstacles = append(specks.Obstacles, world.Shape{Circle: &world.Circle{Center: world.Point{X: 10 * r.Float64(), Y: 10 * r.Float64()}, Radius: 1e-4}})
	}
	slowSpecks := specks
	slowSpecks.Speed = smooth
	for name, c := range map[string]struct {
		spec              world.Spec
		ofPaths, ofFields string
	}{
		"even ground":                {spec: shelves()},
		"zones":                      {spec: shelves(zone(box(10, 4, 30, 15), 0.5), zone(box(44, 0, 50, 12), 1.5), zone(box(0, 0, 2, 2), 0))},
		"a smooth formula":           {spec: withSpeed(smooth)},
		"a smooth raster":            {spec: withSpeed(raster(40, func(x, y float64) float64 { return 1 + x + y }))},
		"a thin slow strip":          {spec: room(zone(strip.Shape, 0.5))},
		"a fast strip, a cell wide":  {spec: room(zone(box(0, 6.05, 10, 6.3), 4))},
		"a thin fast strip":          {room(strip), "", "under a cell wide"},
		"that strip, with a formula": {withSpeed(smooth, strip), "under a cell wide", "under a cell wide"},
		"a formula that blocks":      {withSpeed(&world.Quantity{Formula: "y > 4 && y < 5 ? 0 : 1"}), "count as closed", "count as closed"},
		"noise":                      {withSpeed(raster(40, func(_, _ float64) float64 { return 1 + r.Float64() })), "up and down", "up and down"},
		"specks":                     {specks, "worse side", "worse side"},
		"specks on uneven ground":    {slowSpecks, "worse side", "worse side"},
	} {
		g := groundOf(t, c.spec)
		check := func(after, want string) {
			if got := g.Warnings(); len(got) != min(len(want), 1) || !strings.Contains(strings.Join(got, ""), want) {
				t.Errorf("%s, after %s: got %q, want %q", name, after, got, want)
			}
		}
		target := freePoints(g, 1)[0]
		must(g.WaysTo(t.Context(), target))
		check("paths", c.ofPaths)
		must(g.FieldTo(t.Context(), target))
		check("a field", c.ofFields)
	}
}
