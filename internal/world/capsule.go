package world

import "math"

// capsule is every point closer than r to the segment ab. The edges of all
// obstacles, grown by the clearance, are capsules; so is a circle.
type capsule struct {
	a, b Vec
	r    float64
}

func (c *capsule) covers(p Vec) bool { return within(p, c.a, c.b, c.r) }

func within(p, a, b Vec, r float64) bool {
	d := p.Sub(p.Nearest(a, b))
	return d.Dot(d) < r*r
}

// meets reports whether segment pq, whose direction is the unit vector, enters the capsule.
func (c *capsule) meets(p, q, unit Vec) bool {
	sideA, sideB := unit.Cross(c.a.Sub(p)), unit.Cross(c.b.Sub(p))
	if sideA >= c.r && sideB >= c.r || sideA <= -c.r && sideB <= -c.r {
		return false
	}
	if sideA*sideB < 0 {
		crossing := c.a.Lerp(c.b, sideA/(sideA-sideB))
		if unit.Dot(crossing.Sub(p)) >= 0 && unit.Dot(crossing.Sub(q)) <= 0 {
			return true
		}
	}
	return within(c.a, p, q, c.r) || within(c.b, p, q, c.r) || c.covers(p) || c.covers(q)
}

// span returns the interval of the horizontal line at y that the capsule
// covers; lo > hi if there is none.
func (c *capsule) span(y float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, end := range [2]Vec{c.a, c.b} {
		if dy := y - end.Y; math.Abs(dy) < c.r {
			half := math.Sqrt(c.r*c.r - dy*dy)
			lo, hi = min(lo, end.X-half), max(hi, end.X+half)
		}
	}
	if c.a.Y == c.b.Y {
		return lo, hi
	}
	offset := c.b.Sub(c.a).Unit().Left().Scale(c.r)
	for _, side := range [2]Vec{offset, offset.Scale(-1)} {
		if s := (y - side.Y - c.a.Y) / (c.b.Y - c.a.Y); s >= 0 && s <= 1 {
			x := c.a.X + side.X + s*(c.b.X-c.a.X)
			lo, hi = min(lo, x), max(hi, x)
		}
	}
	return lo, hi
}

// rows returns the first and last of n grid rows that the capsule may touch.
func (c *capsule) rows(n int) (first, last int) {
	return integersIn(min(c.a.Y, c.b.Y)-c.r, max(c.a.Y, c.b.Y)+c.r, n)
}
