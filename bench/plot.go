package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
)

// The plot's frame, in pixels, and the powers of ten that its axes span.
const (
	plotLeft, plotRight, plotTop, plotBottom = 80, 560, 40, 360
	leastMillis, mostMillis                  = -2, 3
	leastPercent, mostPercent                = -3, 1
)

// plotSizes put the start, the targets and the obstacle's outline on nodes.
var plotSizes = []int{61, 101, 201, 401, 801}

// The colours are Okabe and Ito's, which the colour-blind can tell apart.
var plotStyles = [methods]struct{ label, colour, dashes string }{
	oursStandard:    {"Hedgeway, standard", "#0072b2", "6 4"},
	oursHigh:        {"Hedgeway, high", "#0072b2", "none"},
	peerFirstOrder:  {"scikit-fmm, first order", "#d55e00", "6 4"},
	peerSecondOrder: {"scikit-fmm, second order", "#d55e00", "none"},
}

// writePlot draws each method's error against its time, as the grid grows.
func writePlot(ctx context.Context, b *bench, path string) error {
	var series [methods][]trial
	for _, n := range plotSizes {
		results, err := runTrials(ctx, b, n)
		if err != nil {
			return err
		}
		for m, t := range results {
			series[m] = append(series[m], t)
		}
	}
	return os.WriteFile(path, []byte(drawPlot(series)), 0o644)
}

func plotX(logMillis float64) float64 {
	return plotLeft + (logMillis-leastMillis)/(mostMillis-leastMillis)*(plotRight-plotLeft)
}

func plotY(logPercent float64) float64 {
	return plotBottom - (logPercent-leastPercent)/(mostPercent-leastPercent)*(plotBottom-plotTop)
}

// A drawing is SVG being written, an element to a line.
type drawing struct{ strings.Builder }

func (d *drawing) add(format string, args ...any) { fmt.Fprintf(d, format+"\n", args...) }

func drawPlot(series [methods][]trial) string {
	var d drawing
	d.add(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 420" font-family="sans-serif" font-size="13">`)
	d.add(`<rect width="800" height="420" fill="white"/>`)
	d.add(`<text x="%d" y="24" font-weight="bold">The paper's world, on grids of %d² to %d² nodes</text>`, plotLeft, plotSizes[0], plotSizes[len(plotSizes)-1])
	d.axes()
	for m, trials := range series {
		d.series(m, trials)
	}
	d.add(`</svg>`)
	return d.String()
}

func (d *drawing) axes() {
	for power := float64(leastMillis); power <= mostMillis; power++ {
		d.add(`<path d="M%.0f %dV%d" stroke="#ddd"/>`, plotX(power), plotTop, plotBottom)
		d.add(`<text x="%.0f" y="%d" text-anchor="middle">%s</text>`, plotX(power), plotBottom+18, threeDigits(math.Pow(10, power)))
	}
	for power := float64(leastPercent); power <= mostPercent; power++ {
		d.add(`<path d="M%d %.0fH%d" stroke="#ddd"/>`, plotLeft, plotY(power), plotRight)
		d.add(`<text x="%d" y="%.0f" text-anchor="end">%s%%</text>`, plotLeft-6, plotY(power)+4, threeDigits(math.Pow(10, power)))
	}
	d.add(`<text x="%d" y="%d" text-anchor="middle">Time for one field (ms)</text>`, (plotLeft+plotRight)/2, plotBottom+42)
	d.add(`<text transform="translate(18 %d) rotate(-90)" text-anchor="middle">Largest error at the four targets</text>`, (plotTop+plotBottom)/2)
}

func (d *drawing) series(method int, trials []trial) {
	style := plotStyles[method]
	stroke := fmt.Sprintf(`fill="none" stroke="%s" stroke-width="2" stroke-dasharray="%s"`, style.colour, style.dashes)
	var points []string
	for _, t := range trials {
		x, y := plotX(math.Log10(1000*t.took.median.Seconds())), plotY(math.Log10(100*t.error))
		d.add(`<circle cx="%.1f" cy="%.1f" r="3.5" fill="%s"/>`, x, y, style.colour)
		points = append(points, fmt.Sprintf("%.1f,%.1f", x, y))
	}
	d.add(`<polyline points="%s" %s/>`, strings.Join(points, " "), stroke)
	legendY := plotTop + 10 + 24*method
	d.add(`<path d="M%d %dh30" %s/>`, plotRight+16, legendY, stroke)
	d.add(`<text x="%d" y="%d">%s</text>`, plotRight+54, legendY+4, style.label)
}
