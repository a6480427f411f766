package visibility

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// A complete graph replaces the field's own trace, so it must lose nothing by that.
func TestCompleteGraphsFindWhatFieldsDo(t *testing.T) {
	for seed := range uint64(*worlds / 3) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 2))
			spec := randomWorld(r)
			for _, shape := range randomWorld(r).Obstacles {
				if shape.Circle == nil && len(spec.Zones) < 3 {
					spec.Zones = append(spec.Zones, world.Zone{Shape: shape, Speed: &world.Quantity{Number: []float64{0, 0.2, 0.7, 2}[r.IntN(4)]}})
				}
			}
			site := siteOf(t, spec)
			w := must(NewWeighted(t.Context(), outlineOf(t, site), route.Cheapest, inTurn))
			points := randomPoints(r, site, 12)
			if len(points) == 0 {
				t.Skip("nothing is free")
			}
			plain := must(route.Problem{Site: site, Metric: route.Cheapest, End: points[0]}.Solve(t.Context(), solver.Fastest()))
			guided := *plain
			guided.Guide = w.Guide(must(w.Tree(t.Context(), points[0])))
			for _, p := range points[1:] {
				want, err := plain.Trace(t.Context(), p)
				if errors.Is(err, route.ErrNoWay) {
					continue
				}
				got := must(guided.Trace(t.Context(), p))
				if !w.Complete() || got.End().Cost > 1.005*want.End().Cost+1e-6 {
					t.Errorf("complete %v: the graph gives %.3f, and the field %.3f", w.Complete(), got, want)
				}
				for k, q := range got[1:] {
					if !site.Clear(got[k].Vec, q.Vec) {
						t.Errorf("segment %d of %v is blocked", k, got)
					}
				}
			}
		})
	}
}
