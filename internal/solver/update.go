package solver

import "math"

// An equation is the local rule of a stationary problem: the value that a node
// gets from a and b, the lower of its two neighbours along each axis.
type equation struct {
	// weight is the step cost of an Eikonal problem. In a discounted one it is
	// the chance that the clock stops during a step: k/(1+k), with k = Rate·Time.
	weight []float32
	// terminal is nil in an Eikonal problem.
	terminal []float32
}

func (e *equation) update(index int, a, b float32) float32 {
	if e.terminal == nil {
		return eikonalUpdate(a, b, e.weight[index])
	}
	return discountedUpdate(a, b, e.weight[index], e.terminal[index])
}

// eikonalUpdate solves (u−a)₊² + (u−b)₊² = c².
func eikonalUpdate(a, b, c float32) float32 {
	d := a - b
	if d*d >= c*c {
		return min(a, b) + c
	}
	return min(a, b) + (abs(d)+sqrt(2*c*c-d*d))/2
}

// discountedUpdate solves (1−p)²·((u−a)₊² + (u−b)₊²) = p²·(q−u)² for u ≤ q.
// It measures u from the higher neighbour, the one form of the root in which
// nothing cancels for any p. Where no neighbour is below q the result is q, to
// within rounding of the neighbours.
func discountedUpdate(a, b, p, q float32) float32 {
	low := min(a, b, q)
	gain := q - low
	d := min(abs(a-b), p*gain)
	r, rest := 1-p, gain-d
	pg, ph, rd := p*gain, p*rest, r*d
	root := sqrt(pg*pg + (ph-rd)*(ph+rd) + tiny)
	return low + (d + max(ph-rd, 0)*(ph+rd)/(r*rd+p*ph+r*root+tiny))
}

// tiny, just above the least normal float32, keeps 0/0 out of an update.
const tiny = 2e-38

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// rounding is the relative change, two to four units in the last place, that rounding alone can explain.
const rounding = 1.0 / (1 << 22)
