package travel

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// TracedError is the share by which a path that was traced down a field and then
// tightened can differ from another between nearly the same points.
const TracedError = 3e-4

// Cone is a cost at one point, and a convex model of it near there: the cost of
// going straight to the path's first corner, and on as before. Its gradient is
// right on any ground. On even ground, so are its values until another corner comes first.
type Cone struct {
	At   world.Vec
	Cost float64
	// Error is the share by which Cost is uncertain.
	Error float64

	Apex world.Vec
	// Rate is the cost of a grid unit on the way to the apex.
	Rate float64
	// Tilt is what uneven ground adds to the gradient.
	Tilt world.Vec
}

// Near estimates the cost from p.
func (c *Cone) Near(p world.Vec) float64 {
	return c.Cost + c.Rate*(p.Dist(c.Apex)-c.At.Dist(c.Apex)) + c.Tilt.Dot(p.Sub(c.At))
}

// Gradient is that of the cost at At.
func (c *Cone) Gradient() world.Vec { return c.At.Sub(c.Apex).Unit().Scale(c.Rate).Add(c.Tilt) }

// ConeOf models the time or the cost of a best path as its first point moves.
func ConeOf(site *world.Site, metric route.Metric, path route.Path) Cone {
	weigh := func(t world.TimeCost) float64 { return metric.Time*t.Time + metric.Cost*t.Cost }
	from := path[0].Vec
	cone := Cone{At: from, Cost: weigh(path.End().TimeCost) - weigh(path[0].TimeCost), Apex: from, Rate: weigh(site.Rate(from))}
	if len(path) == 1 {
		return cone
	}
	next := path[1].Vec
	heading := next.Sub(from).Unit()
	cone.Apex = from.Add(heading.Scale(lengthToCorner(site, path)))
	if site.SpeedVaries || site.CostVaries && metric.Cost > 0 {
		// The rest of the path is at its best, so to first order only its first segment changes.
		step := min(0.05, from.Dist(next)/8)
		across := heading.Left().Scale(step)
		if change := weigh(site.Travel(from.Add(across), next)) - weigh(site.Travel(from.Sub(across), next)); math.Abs(change) <= step*cone.Rate {
			cone.Tilt = heading.Left().Scale(change / (2 * step))
		} // Any more is a jump in the ground, which no gradient describes.
	}
	return cone
}

// lengthToCorner measures a path up to its end, or to where obstacles have turned it well away from its heading.
func lengthToCorner(site *world.Site, path route.Path) (length float64) {
	const sharpTurn, touching = 0.3, 0.25 // in radians; in cells
	turned := 0.0
	for k := 1; k < len(path); k++ {
		in := path[k].Sub(path[k-1].Vec)
		if length += in.Len(); k+1 < len(path) && len(world.FreeRegion(site, path[k].Vec, touching, site.Discontinuous)) > 0 {
			out := path[k+1].Sub(path[k].Vec)
			if turned += math.Abs(math.Atan2(in.Cross(out), in.Dot(out))); turned > sharpTurn {
				break
			}
		}
	}
	return length
}
