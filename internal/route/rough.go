package route

import (
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Rough reports whether the cost goes up and down within a few cells over much of a site, as
// in a noisy raster. Paths there have many local optima, and may miss the best by more than 0.5%.
func Rough(site *world.Site) bool { return roughness(site) > 0.01 }

// roughness is the mean share by which a node's cost is a peak or a dip among those a few nodes away, on a sample of lines.
func roughness(site *world.Site) (most float64) {
	const lines, samples = 32, 128
	if site.Even() {
		return 0
	}
	lags := [...]int{1, 3, 9}
	across, up := site.W/samples+1, site.H/samples+1
	var sum, count [len(lags)]float64
	add := func(n solver.Node, di, dj int) {
		for k := 0; k < len(lags) && site.Open(n); k++ {
			before, after := solver.Node{I: n.I - lags[k]*di, J: n.J - lags[k]*dj}, solver.Node{I: n.I + lags[k]*di, J: n.J + lags[k]*dj}
			if site.Open(before) && site.Open(after) {
				a, b, c := site.Cost.At(before), site.Cost.At(n), site.Cost.At(after)
				if count[k]++; a < b == (c < b) {
					sum[k] += float64(max(1-max(a, c)/b, 1-b/min(a, c), 0))
				}
			}
		}
	}
	for line := range lines {
		// Each line starts at another offset, so that no regular pattern hides between the samples.
		for i := line % across; i < site.W; i += across {
			add(solver.Node{I: i, J: (2*line + 1) * site.H / (2 * lines)}, 1, 0)
		}
		for j := line % up; j < site.H; j += up {
			add(solver.Node{I: (2*line + 1) * site.W / (2 * lines), J: j}, 0, 1)
		}
	}
	for k := range lags {
		most = max(most, sum[k]/max(count[k], 1))
	}
	return most
}
