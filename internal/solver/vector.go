package solver

import "math"

// whole is the length of the longest prefix of n values that fills whole vectors.
func whole(n int) int { return n &^ (lanes - 1) }

// AddScaled adds w·src to dst. src is at least as long as dst.
func (k Kernel) AddScaled(dst []float32, w float32, src []float32) {
	n := whole(len(dst))
	k.routines().addScaled(dst[:n], w, src[:n])
	addScaled(dst[n:], w, src[n:])
}

// Max raises each value of dst to that of src, which is at least as long. Neither holds a NaN.
func (k Kernel) Max(dst, src []float32) {
	n := whole(len(dst))
	k.routines().max(dst[:n], src[:n])
	maxInto(dst[n:], src[n:])
}

// Min lowers each value of dst to that of src, which is at least as long. Neither holds a NaN.
func (k Kernel) Min(dst, src []float32) {
	n := whole(len(dst))
	k.routines().min(dst[:n], src[:n])
	minInto(dst[n:], src[n:])
}

// Least returns the lowest value of v, which holds no NaN, or +Inf if v is empty.
func (k Kernel) Least(v []float32) float32 {
	n := whole(len(v))
	return min(k.routines().least(v[:n]), least(v[n:]))
}

// TileMinima returns the lowest value of each tile of f.
func (k Kernel) TileMinima(f *Field) []float32 {
	minima, least := make([]float32, f.Tiles()), k.routines().least
	for t := range minima {
		minima[t] = least(f.Tile(t)[:])
	}
	return minima
}

// StepCosts sets dst to h/speed, or to Blocked where that exceeds MaxCost, as it
// does for a speed of zero. It reports false, and leaves dst unspecified, if a
// speed is negative, NaN or so high that the cost is below MinCost.
// speed is at least as long as dst.
func (k Kernel) StepCosts(dst []float32, h float64, speed []float64) (ok bool) {
	n := whole(len(dst))
	return k.routines().stepCosts(dst[:n], h, speed[:n]) && stepCosts(dst[n:], h, speed[n:])
}

func addScaled(dst []float32, w float32, src []float32) {
	for i, v := range src[:len(dst)] {
		dst[i] += float32(w * v) // The conversion forbids fusing, so all kernels round alike.
	}
}

func maxInto(dst, src []float32) {
	for i, v := range src[:len(dst)] {
		dst[i] = max(dst[i], v)
	}
}

func minInto(dst, src []float32) {
	for i, v := range src[:len(dst)] {
		dst[i] = min(dst[i], v)
	}
}

func least(v []float32) float32 {
	lowest := float32(math.Inf(1))
	for _, x := range v {
		if x < lowest {
			lowest = x
		}
	}
	return lowest
}

func stepCosts(dst []float32, h float64, speed []float64) bool {
	for i, f := range speed[:len(dst)] {
		cost := float32(h / math.Abs(f)) // A speed of −0 blocks too.
		if !(f >= 0 && cost >= MinCost) {
			return false
		}
		if cost > MaxCost {
			cost = Blocked
		}
		dst[i] = cost
	}
	return true
}
