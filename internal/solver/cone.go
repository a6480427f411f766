package solver

import (
	"image"
	"math"
)

// A cone is the part of space and time that bears on what the vehicle can reach: its domain of dependence.
type cone struct {
	grid      Grid
	earliest  []float32 // The earliest arrival at each tile.
	start, dt float64
	slowest   float64 // The longest time that a step takes at an open node.
}

// newCone returns nil if the whole grid is to be solved.
func newCone(k Kernel, p Evolution) *cone {
	if p.Reach == nil || k == Heap {
		return nil
	}
	var slowest float32
	for _, time := range p.Time.Values {
		if time > slowest && time < Far {
			slowest = time
		}
	}
	return &cone{grid: p.Time.Grid, earliest: k.TileMinima(p.Reach), start: p.Start, dt: p.Dt, slowest: float64(slowest)}
}

// horizon is the latest arrival time of a node that matters to slice n.
//
// The scheme is a random walk that crosses a node in a geometric number of
// steps, so after a time t it may be ahead of the vehicle by a time whose
// variance is at most t·(slowest − dt). The margin depends on the clock alone,
// so one stage's answer covers all that the stage before it reads.
func (c *cone) horizon(n int) float32 {
	const deviations, nodes = 3.5, 3 // What lies beyond moves v by about a rounding error.
	t := max(c.start+float64(n)*c.dt, 0)
	return float32(t + deviations*math.Sqrt(t*max(c.slowest-c.dt, 0)) + nodes*c.slowest)
}

// trim drops from both ends of a part of row j the tiles beyond the horizon.
func (c *cone) trim(j int, s span, horizon float32) span {
	tiles := c.earliest[c.grid.Index(Node{0, j})/TileNodes:]
	for s.from < s.to && tiles[s.from/TileSide] > horizon {
		s.from += TileSide
	}
	for s.from < s.to && tiles[s.to/TileSide-1] > horizon {
		s.to -= TileSide
	}
	return s
}

// window returns the least window on g that covers the cone at slice n. A nil cone covers g.
func (c *cone) window(g Grid, n int) window {
	all := windowOver(image.Rect(0, 0, g.W, g.H))
	if c == nil {
		return all
	}
	var covered image.Rectangle
	for j := 0; j < g.H; j += TileSide {
		s := c.trim(j, span{0, all.Max.X}, c.horizon(n))
		covered = covered.Union(image.Rect(s.from, j, s.to, min(j+TileSide, g.H)))
	}
	if covered.Empty() {
		return window{}
	}
	return window{covered}
}
