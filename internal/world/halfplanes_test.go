package world

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAllOfAFreeRegionSeesItsPoint(t *testing.T) {
	random, inside, outside := rand.New(rand.NewPCG(5, 6)), 0, 0
	for range 20 {
		site := build(t, clutter(random))
		for range 50 {
			p, radius := Vec{float64(site.W) * random.Float64(), float64(site.H) * random.Float64()}, 1+10*random.Float64()
			if !site.Free(p) {
				continue
			}
			region := FreeRegion(site, p, radius, false)
			holds := func(q Vec) bool {
				return !slices.ContainsFunc(region, func(h HalfPlane) bool { return h.Depth(q) < 0 })
			}
			if !holds(p) {
				t.Fatalf("the region of %v leaves it out", p)
			}
			for range 20 {
				switch q := p.Add(Vec{radius * random.Float64(), 0}.Turn(7 * random.Float64())); {
				case !holds(q):
					outside++
				case site.Clear(p, q):
					inside++
				default:
					t.Fatalf("%v is in the region of %v, and does not see it", q, p)
				}
			}
		}
	}
	if outside == 0 || inside < outside {
		t.Errorf("%d points were inside their regions, and %d outside", inside, outside)
	}
}
