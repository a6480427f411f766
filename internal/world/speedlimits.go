package world

import "math"

// SpeedLimit is the highest speed that is allowed all along a part of a segment.
type SpeedLimit struct {
	// End is the share of the segment at which the part ends, and the next begins.
	End   float64
	Speed float64
}

// SpeedLimits cuts the segment ab where the speed may change. That is exact for zones
// and rasters; a formula is sampled every half cell. The last part ends at 1.
func (s *Site) SpeedLimits(a, b Point) (limits []SpeedLimit) {
	from, to := s.toGrid(a), s.toGrid(b)
	length := from.Dist(to)
	// Rounding can put a path that follows a zone's edge, or ends on it, on the wrong side of it.
	rounding := 2 * maxOffset * s.Epsilon
	side := to.Sub(from).Unit().Left().Scale(rounding)
	speedAt := func(share float64) float64 {
		p := from.Lerp(to, share)
		return max(s.speed(p.Add(side)), s.speed(p.Sub(side)))
	}
	begin := 0.0
	for _, end := range append(s.Discontinuities(nil, from, to), 1) {
		if (end-begin)*length <= 2*rounding {
			continue
		}
		parts := 1.0
		if s.formulas {
			parts = math.Ceil((end - begin) * length)
		}
		step := (end - begin) / parts
		for k := 1.0; k <= parts; k++ {
			last := begin + k*step
			speed := speedAt(last - step/2)
			if inset := rounding / length; s.formulas {
				speed = min(speed, speedAt(last-step+inset), speedAt(last-inset))
			}
			if speed > 0 { // A path can touch ground that cannot be driven.
				limits = append(limits, SpeedLimit{last, speed})
			}
		}
		begin = end
	}
	if len(limits) == 0 {
		return []SpeedLimit{{1, speedAt(0.5)}}
	}
	limits[len(limits)-1].End = 1
	return limits
}

// speed is the slowest of the media at p, or 0 where that is no number.
func (s *Site) speed(p Vec) float64 {
	var buffer [4]terrain
	speed := math.Inf(1)
	for _, t := range s.terrainsAt(buffer[:0], p) {
		speed = min(speed, t.speed.at(p))
	}
	if !(speed > 0 && speed < math.Inf(1)) {
		return 0
	}
	return speed
}

// Drive returns the time and cost of a polyline, or Impassable if it is not clear.
func (s *Site) Drive(points ...Point) (total TimeCost) {
	var from Vec
	for i, p := range points {
		to, free := s.FreeBeside(s.toGrid(p))
		if !free || i > 0 && !s.Clear(from, to) {
			return Impassable
		}
		if i > 0 {
			total = total.Add(s.Travel(from, to))
		}
		from = to
	}
	return total
}
