package groundfleet

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// A square of half these sides, in cells, is tested for obstacles, and probed if it has some.
const largestClear, largestProbed = 32, 4

// sample is a free point that sees some others, all within a radius.
type sample struct {
	world.Vec
	radius float64
	// rim holds the outermost of those.
	rim []world.Vec
}

// distance is that of the straight line from a point to the square.
func (s *square) distance(p world.Vec) float64 {
	return math.Hypot(max(math.Abs(p.X-s.center.X)-s.half, 0), max(math.Abs(p.Y-s.center.Y)-s.half, 0))
}

// cover returns samples that together see every free point of the square, as finely as the grid tells.
// It fails for a large square that may have an obstacle.
func (s *square) cover(site *world.Site) (samples []sample, ok bool) {
	radius := s.half * math.Sqrt2
	if s.half <= largestClear && site.Free(s.center) && len(world.FreeRegion(site, s.center, radius, false)) == 0 {
		var corners []world.Vec
		for k := range 4 {
			corners = append(corners, s.center.Add(world.Vec{X: s.half * float64(k%2*2-1), Y: s.half * float64(k/2*2-1)}))
		}
		return []sample{{s.center, radius, corners}}, true
	}
	if s.half > largestProbed {
		return nil, false
	}
	pitch := min(1, s.half/2)
	n := int(s.half / pitch)
	for ring := range n + 1 { // The nearer to the middle a sample is, the smaller its radius.
		for k := range (2*ring + 1) * (2*ring + 1) {
			i, j := k%(2*ring+1)-ring, k/(2*ring+1)-ring
			p := s.center.Add(world.Vec{X: float64(i), Y: float64(j)}.Scale(pitch))
			if max(i, -i, j, -j) < ring || !site.Free(p) {
				continue
			}
			seeing := slices.IndexFunc(samples, func(q sample) bool { return site.Clear(q.Vec, p) })
			if seeing < 0 {
				seeing, samples = len(samples), append(samples, sample{Vec: p})
			}
			q := &samples[seeing]
			if q.radius = max(q.radius, q.Dist(p)+pitch); ring == n && i%2 == 0 && j%2 == 0 {
				q.rim = append(q.rim, p)
			}
		}
	}
	if len(samples) == 0 {
		if p, ok := site.Snap(s.center, radius); ok { // It may lie in a gap between the probes.
			samples = []sample{{Vec: p, radius: 2 * radius}}
		}
	}
	return samples, true
}

// span returns the least and the largest value that a field has in the square. The largest is +Inf for whole tiles.
func (s *square) span(f *travel.Field) (least, most float64) {
	left, bottom, side := int(s.center.X-s.half), int(s.center.Y-s.half), int(2*s.half)
	low, high := solver.Far, float32(0)
	if side >= solver.TileSide {
		for j := bottom; j < min(bottom+side, f.H); j += solver.TileSide {
			for i := left; i < min(left+side, f.W); i += solver.TileSide {
				low = min(low, f.Minima[f.Index(solver.Node{I: i, J: j})/solver.TileNodes])
			}
		}
		high = float32(math.Inf(1))
	}
	for j := max(bottom, 0); side < solver.TileSide && j < min(bottom+side+1, f.H); j++ {
		for i, end := max(left, 0), min(left+side+1, f.W); i < end; {
			run := min(solver.TileSide-i%solver.TileSide, end-i) // Within a tile, a row's values lie together.
			for _, v := range f.Values[f.Index(solver.Node{I: i, J: j}):][:run] {
				if v < low {
					low = v
				}
				if v > high && v < solver.Far {
					high = v
				}
			}
			i += run
		}
	}
	if low >= solver.Far {
		return math.Inf(1), math.Inf(1)
	}
	return float64(low), float64(high)
}
