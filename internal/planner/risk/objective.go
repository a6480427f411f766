// Package risk holds the objectives. Each takes the outcomes' probabilities and
// remaining costs at one place, and gives one number, ρ.
//
// They are the paper's mean (section 3), worst case (4.1), risk-sensitive mean
// (4.2) and distributionally robust mean (4.5.1), and the conditional value at
// risk of Rockafellar and Uryasev.
package risk

import "github.com/hedgeway/hedgeway/internal/solver"

// Objective measures the cost that remains after the reveal. A measure never
// falls when an outcome's cost rises, which lets searches skip whole tiles.
type Objective interface {
	// Check refuses parameters that have no meaning.
	Check() error
	// Measure returns ρ for outcomes with probabilities p. The result may keep
	// scratch memory, so each goroutine needs its own.
	Measure(p []float64) func(remaining []float64) float64
	// Smooth returns ρ for Newton's method.
	Smooth(p []float64) Smoothed
	// CountsImpossible reports whether outcomes of probability 0 count.
	CountsImpossible() bool
}

// Tile holds one value for each node of a solver's tile.
type Tile = [solver.TileNodes]float32

// A TileFolder is an Objective that can measure a whole tile with vector instructions.
type TileFolder interface {
	Fold(k solver.Kernel, dst *Tile, p []float64, remaining []*Tile)
}

// Expected is the mean remaining cost.
type Expected struct{}

// Check implements Objective.
func (Expected) Check() error { return nil }

// CountsImpossible implements Objective.
func (Expected) CountsImpossible() bool { return false }

// Measure implements Objective.
func (Expected) Measure(p []float64) func([]float64) float64 {
	return func(remaining []float64) float64 { return Mean(p, remaining) }
}

// Fold implements TileFolder.
func (Expected) Fold(k solver.Kernel, dst *Tile, p []float64, remaining []*Tile) {
	clear(dst[:])
	for i, u := range remaining {
		k.AddScaled(dst[:], float32(p[i]), u[:])
	}
}

// Mean is the mean of values with the probabilities p. A value of probability 0 may be infinite.
func Mean(p, values []float64) (sum float64) {
	for i, v := range values {
		if p[i] > 0 {
			sum += p[i] * v
		}
	}
	return sum
}

// WorstCase is the largest remaining cost.
type WorstCase struct{}

// Check implements Objective.
func (WorstCase) Check() error { return nil }

// CountsImpossible implements Objective.
func (WorstCase) CountsImpossible() bool { return true }

// Measure implements Objective.
func (WorstCase) Measure([]float64) func([]float64) float64 { return Largest }

// Fold implements TileFolder.
func (WorstCase) Fold(k solver.Kernel, dst *Tile, _ []float64, remaining []*Tile) {
	clear(dst[:])
	for _, u := range remaining {
		k.Max(dst[:], u[:])
	}
}

// Largest is 0 for no costs.
func Largest(costs []float64) (most float64) {
	for _, c := range costs {
		most = max(most, c)
	}
	return most
}

// Exceedance is the probability that the remaining cost exceeds limit.
func Exceedance(p, remaining []float64, limit float64) (sum float64) {
	for i, u := range remaining {
		if u > limit {
			sum += p[i]
		}
	}
	return sum
}

// Chance demands that the remaining cost exceed Limit with at most this Probability.
type Chance struct{ Limit, Probability float64 }
