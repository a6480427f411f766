package render

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/hedgeway/hedgeway/internal/contour"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// maxTargets is the most that are marked one by one, and get their paths. More are drawn as a density.
	maxTargets = 40
	// The kernel density estimate has nodes this far apart, and a Gaussian kernel of this many nodes' deviation.
	densityStep, bandwidth = 3.0, 2.6
)

// densityShares are the parts of the probability that the shaded regions hold, from the palest to the darkest.
var densityShares = []float64{0.98, 0.75, 0.5, 0.25}

// crowd returns the targets of a scene, on the chart's level, if they are to be drawn as a density.
func (c *chart) crowd(scene *planner.Scene) (targets []planner.Representative, crowded bool) {
	switch {
	case len(scene.Samples) > maxTargets:
		return scene.Samples, true
	case len(scene.Outcomes) <= maxTargets:
		return nil, false
	}
	for _, o := range scene.Outcomes {
		if scene.Layout == nil || scene.Layout.TargetLevels[o.ID] == c.level {
			targets = append(targets, o)
		}
	}
	return targets, true
}

// targetDensity shades the smallest regions that hold each of densityShares of the targets' probability.
func (c *chart) targetDensity(targets []planner.Representative) {
	estimate := c.estimateDensity(targets)
	sorted, total := slices.Sorted(slices.Values(estimate.Values)), 0.0
	for _, v := range sorted {
		total += float64(v)
	}
	if total == 0 {
		return
	}
	for layer, share := range densityShares {
		n := 0
		for held := float64(sorted[0]); held > share*total; held += float64(sorted[n]) {
			n++
		}
		c.fillPolygons(densityStyle, contour.Set(estimate, float64(sorted[n])))
		c.keyArea(style{fill: layered(densityStyle.fill, layer+1)}, fmt.Sprintf("%.0f%% of the targets", 100*share))
	}
}

// estimateDensity returns the density negated, since contour.Set finds low values.
func (c *chart) estimateDensity(targets []planner.Representative) *world.Raster {
	size := orb.Point{c.plot.Max[0] - c.plot.Min[0], c.plot.Max[1] - c.plot.Min[1]}
	r := &world.Raster{
		Width: int(size[0]/densityStep) + 2, Height: int(size[1]/densityStep) + 2, Origin: c.view.Min,
		Across: world.Point{X: (c.view.Max.X - c.view.Min.X) * densityStep / size[0]},
		Up:     world.Point{Y: (c.view.Max.Y - c.view.Min.Y) * densityStep / size[1]},
	}
	heaviest, binned := 0.0, make([]float32, r.Width*r.Height)
	for _, t := range targets {
		heaviest = max(heaviest, t.Probability)
	}
	for _, t := range targets {
		if p := c.project(t.Target); c.plot.Contains(p) && t.Probability > 0 {
			i, j := math.Round((p[0]-c.plot.Min[0])/densityStep), math.Round((c.plot.Max[1]-p[1])/densityStep)
			binned[int(j)*r.Width+int(i)] -= float32(t.Probability / heaviest)
		}
	}
	r.Values = blurredAndTransposed(blurredAndTransposed(binned, r.Width), r.Height)
	return r
}

// blurredAndTransposed blurs along the rows. Twice, it blurs both ways and restores the layout.
func blurredAndTransposed(values []float32, width int) []float32 {
	reach, height, out := int(math.Ceil(3*bandwidth)), len(values)/width, make([]float32, len(values))
	for d := -reach; d <= reach; d++ {
		weight := float32(math.Exp(-float64(d*d) / (2 * bandwidth * bandwidth)))
		for j := range height {
			for i := max(-d, 0); i < min(width, width-d); i++ {
				out[(i+d)*height+j] += weight * values[j*width+i]
			}
		}
	}
	return out
}

// layered is a translucent colour, painted several times.
func layered(c color.NRGBA, times int) color.NRGBA {
	return faded(c, 1-math.Pow(1-float64(c.A)/0xFF, float64(times)))
}
