package render

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

func TestManyTargetsAreADensity(t *testing.T) {
	var targets []planner.Representative
	for k := range 2000 { // Both clusters have as many targets, and the western one three times the probability.
		x, weight := 0.2+0.6*float64(k%2), 3-2*float64(k%2)
		targets = append(targets, planner.Representative{ID: fmt.Sprint("face ", k), Target: pt(x+float64(k%37)/400, 0.5+float64(k%41)/400), Probability: weight})
	}
	even := unitRaster(101, func(_, _ float64) float64 { return 1 })
	for name, scene := range map[string]*planner.Scene{"outcomes": {Speed: even, Outcomes: targets}, "samples": {Speed: even, Samples: targets}} {
		picture := must(Fleet(&planner.FleetPlan{Scene: scene}, ""))
		size, texts := svgTexts(t, picture)
		if size > 40_000 || !slices.Contains(texts, "50% of the targets") || strings.Contains(strings.Join(texts, ""), "face") {
			t.Errorf("%s: the SVG has %d bytes, and the texts %q", name, size, texts)
		}
		img, view := painted(t, picture), world.Rect{Min: pt(-0.005, -0.005), Max: pt(1.005, 1.005)}
		green := func(p world.Point) uint32 { _, g, _, _ := colourAt(img, view, p).RGBA(); return g }
		if west, east, none := green(pt(0.245, 0.55)), green(pt(0.845, 0.55)), green(pt(0.5, 0.2)); west >= east || east >= none {
			t.Errorf("%s: the lightness is %d in the west, %d in the east and %d between", name, west, east, none)
		}
	}
}
