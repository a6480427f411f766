package world

import (
	"math"
	"slices"
)

// Discontinuities appends, in rising order, the shares of the way from a to b at which
// it crosses the edge of a zone or of a raster's cell.
func (s *Site) Discontinuities(shares []float64, a, b Vec) []float64 {
	if !s.Discontinuous {
		return shares
	}
	d := b.Sub(a)
	for c := range s.zoneEdges.near(0, a, b) {
		sideA, sideB := d.Cross(c.a.Sub(a)), d.Cross(c.b.Sub(a))
		if sideA != sideB && sideA*sideB <= 0 {
			if share := c.a.Lerp(c.b, sideA/(sideA-sideB)).Sub(a).Dot(d) / d.Dot(d); share > 0 && share < 1 {
				shares = append(shares, share)
			}
		}
	}
	for _, layer := range s.rasters {
		shares = layer.crossings(shares, a, b)
	}
	slices.Sort(shares)
	return slices.Compact(shares)
}

// NearestDiscontinuity returns the closest point within reach of p where speed or cost jumps,
// and the direction of the discontinuity there.
func (s *Site) NearestDiscontinuity(p Vec, reach float64) (at, along Vec, ok bool) {
	for c := range s.zoneEdges.near(reach, p, p) {
		if q := p.Nearest(c.a, c.b); q.Dist(p) < reach {
			at, along, ok, reach = q, c.b.Sub(c.a).Unit(), true, q.Dist(p)
		}
	}
	if !ok && s.ImplicitJumps {
		return s.probeDiscontinuity(p, reach)
	}
	return at, along, ok
}

// BesideZoneCorners appends the points just beside each corner of a zone within reach of p, on all its sides.
func (s *Site) BesideZoneCorners(points []Vec, p Vec, reach float64) []Vec {
	const most = 16
	for c := range s.zoneEdges.near(reach, p, p) {
		if c.a.Dist(p) > reach || len(points) >= most {
			continue
		}
		along := c.b.Sub(c.a).Unit().Scale(2 * s.Epsilon)
		for _, d := range [...]Vec{along.Add(along.Left()), along.Sub(along.Left())} {
			points = append(points, c.a.Add(d), c.a.Sub(d))
		}
	}
	return points
}

// probeDiscontinuity finds a discontinuity that has no geometry, from the two places where the
// rate jumps on a circle round p.
func (s *Site) probeDiscontinuity(p Vec, reach float64) (at, along Vec, ok bool) {
	const sides, halvings, leastJump = 6, 20, 0.01
	gap := func(a, b TimeCost) float64 {
		if a == b {
			return 0
		}
		return 1 - min(a.Cost, b.Cost)/max(a.Cost, b.Cost)
	}
	var found []Vec
	for k := range sides {
		a, b := p.Add(Vec{reach, 0}.Turn(float64(k)*2*math.Pi/sides)), p.Add(Vec{reach, 0}.Turn(float64(k+1)*2*math.Pi/sides))
		rateA, rateB := s.Rate(a), s.Rate(b)
		for n := 0; n < halvings && gap(rateA, rateB) > leastJump; n++ {
			middle := a.Lerp(b, 0.5)
			if rate := s.Rate(middle); gap(rateA, rate) > gap(rate, rateB) {
				b, rateB = middle, rate
			} else {
				a, rateA = middle, rate
			}
		}
		if gap(rateA, rateB) > leastJump {
			found = append(found, a)
		}
	}
	if len(found) != 2 {
		return at, along, false
	}
	return p.Nearest(found[0], found[1]), found[1].Sub(found[0]).Unit(), true
}
