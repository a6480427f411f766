package trial

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Sample is a cost in each future.
type Sample []float64

// Summary describes a sampled cost.
type Summary struct {
	Mean                              float64
	Interval                          [2]float64 // 95% confidence interval of the mean
	Min, P05, P50, P90, P95, P99, Max float64
}

// Summary sorts the costs and describes them.
func (costs Sample) Summary() Summary {
	slices.Sort(costs)
	n := float64(len(costs))
	average, deviation := stat.MeanStdDev(costs, nil)
	if costs[0] == costs[len(costs)-1] {
		average, deviation = costs[0], 0
	}
	half := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)
	quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, costs, nil) }
	return Summary{
		Mean: average, Interval: [2]float64{average - half, average + half},
		Min: costs[0], P05: quantile(0.05), P50: quantile(0.5), P90: quantile(0.9),
		P95: quantile(0.95), P99: quantile(0.99), Max: costs[len(costs)-1],
	}
}

// Over is the share of costs that exceed a limit.
func (costs Sample) Over(limit float64) float64 {
	n := 0
	for _, c := range costs {
		if c > limit {
			n++
		}
	}
	return float64(n) / float64(len(costs))
}
