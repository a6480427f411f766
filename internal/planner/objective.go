package planner

import "github.com/hedgeway/hedgeway/internal/solver"

// Objective measures the cost that remains after the reveal. A measure never
// falls when an outcome's cost rises, which lets searches skip whole tiles.
type Objective interface {
	check() error
	// measure returns ρ for outcomes with probabilities p. The result may keep
	// scratch memory, so each goroutine needs its own.
	measure(p []float64) func(remaining []float64) float64
	// heedsAll reports whether outcomes of probability 0 count.
	heedsAll() bool
}

// tile holds one value for each node of a solver's tile.
type tile = [solver.TileNodes]float32

// A tileFolder is an Objective that can measure a whole tile with vector instructions.
type tileFolder interface {
	fold(k solver.Kernel, dst *tile, p []float64, remaining []*tile)
}

// Expected is the mean remaining cost.
type Expected struct{}

func (Expected) check() error   { return nil }
func (Expected) heedsAll() bool { return false }

func (Expected) measure(p []float64) func([]float64) float64 {
	return func(remaining []float64) float64 { return mean(p, remaining) }
}

func (Expected) fold(k solver.Kernel, dst *tile, p []float64, remaining []*tile) {
	clear(dst[:])
	for i, u := range remaining {
		k.AddScaled(dst[:], float32(p[i]), u[:])
	}
}

func mean(p, values []float64) (sum float64) {
	for i, v := range values {
		if p[i] > 0 {
			sum += p[i] * v
		}
	}
	return sum
}

// WorstCase is the largest remaining cost.
type WorstCase struct{}

func (WorstCase) check() error   { return nil }
func (WorstCase) heedsAll() bool { return true }

func (WorstCase) measure([]float64) func([]float64) float64 { return largest }

func (WorstCase) fold(k solver.Kernel, dst *tile, _ []float64, remaining []*tile) {
	clear(dst[:])
	for _, u := range remaining {
		k.Max(dst[:], u[:])
	}
}

// largest is 0 for no costs.
func largest(costs []float64) (most float64) {
	for _, c := range costs {
		most = max(most, c)
	}
	return most
}
