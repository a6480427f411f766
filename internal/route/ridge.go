package route

import (
	"iter"
	"math"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// beyondRidge yields nodes near the start of a path, where the field has some value, from which it falls another
// way, if that way is as good to within the field's error. That error puts a ridge a little out of place.
func beyondRidge(c *CostField, path Path, value float64) iter.Seq[solver.Node] {
	const (
		// fieldError is the share by which the errors of a first-order field differ between two ways.
		fieldError = 0.005
		// blur, in cells, is how wide the scheme makes a ridge.
		blur = 3
		// leastParting, in radians, is more than neighbouring ways part by.
		leastParting = 0.1
	)
	return func(yield func(solver.Node) bool) {
		p := path[0].Vec
		rise := p.Sub(path[1].Vec).Unit().Scale(c.Metric.Of(c.Site.Rate(p)))
		reach := blur + 2*fieldError*value/rise.Len()
		// A ridge lies to the side if the ways part slowly, and behind if they are opposite. Each probe serves both.
		for _, side := range [2]float64{1, -1} {
			n := p.Add(rise.Unit().Turn(side * math.Pi / 3).Scale(reach)).Node()
			if !c.Site.Open(n) || c.At(n) >= solver.Far {
				continue
			}
			other, back := gradient(c.Field, n), p.Sub(world.NodeVec(n))
			parts := side*other.Cross(rise) > leastParting*other.Len()*rise.Len() || other.Dot(rise) < 0
			if parts && float64(c.At(n))+other.Dot(back) <= value*(1+fieldError)+rise.Len() && c.Site.Clear(p, c.Site.FreePoint(n)) && !yield(n) {
				return
			}
		}
	}
}

// gradient takes upwind differences at a node of the grid.
func gradient(u *solver.Field, n solver.Node) world.Vec {
	along := func(di, dj int) float64 {
		here, before, after := u.At(n), u.At(solver.Node{I: n.I - di, J: n.J - dj}), u.At(solver.Node{I: n.I + di, J: n.J + dj})
		return math.Copysign(float64(max(here-min(before, after), 0)), float64(after-before))
	}
	return world.Vec{X: along(1, 0), Y: along(0, 1)}
}
