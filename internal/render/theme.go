package render

import (
	"image/color"

	"github.com/paulmach/orb"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xFF}
}

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(opacity * 0xFF)
	return c
}

// The accents are from Okabe and Ito's palette for colour-blind readers, and no
// two things differ by hue alone.
var (
	paper      = rgb(0xFFFFFF)
	ink        = rgb(0x1B2430)
	slate      = rgb(0x3D4654)
	muted      = rgb(0x5F6B7A)
	silver     = rgb(0xAEB5BF)
	mist       = rgb(0xE3E6EA)
	floor      = rgb(0xFAFAF7)
	vermilion  = rgb(0xD55E00)
	blue       = rgb(0x0072B2)
	orange     = rgb(0xE69F00)
	deepPurple = rgb(0x7A3B69)
)

// ramp is a scale of colours whose lightness runs one way.
type ramp []color.NRGBA

var (
	// fieldRamp stays light enough for dark paths to show on it.
	fieldRamp = ramp{rgb(0xFFFCDC), rgb(0xD8EFC0), rgb(0x9AD7C4), rgb(0x62B4CF), rgb(0x5588C7)}
	// speedRamp shades slow ground.
	speedRamp = ramp{rgb(0x8FB0D1), rgb(0xC6D9EA), rgb(0xF7FAFC)}
)

// at blends the colour at a share from 0 to 1.
func (r ramp) at(share float64) color.NRGBA {
	x := share * float64(len(r)-1)
	i := min(int(x), len(r)-2)
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (x-float64(i))*(float64(b)-float64(a)) + 0.5) }
	a, b := r[i], r[i+1]
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 0xFF}
}

var (
	titleFont = font{size: 18, colour: ink, bold: true}
	noteFont  = font{size: 13, colour: muted}
	keyFont   = font{size: 12, colour: ink}
	tickFont  = font{size: 11, colour: muted}
)

var (
	frameStyle    = style{stroke: silver, width: 1}
	gridStyle     = style{stroke: mist, width: 1}
	contourStyle  = style{stroke: faded(ink, 0.22), width: 0.8}
	obstacleStyle = style{fill: slate, stroke: slate, width: 1}
	possibleStyle = style{fill: faded(slate, 0.25), stroke: slate, width: 1.2, dash: 4}
	zoneStyle     = style{stroke: blue, width: 1.2, dash: 3}
	setStyle      = style{fill: faded(orange, 0.16), stroke: deepPurple, width: 1.8}
	legStyle      = style{stroke: vermilion, width: 3.5}
	otherLegStyle = style{stroke: vermilion, width: 2, dash: 5}
	branchStyle   = style{stroke: ink, width: 1.4}
	tagStyle      = style{fill: faded(paper, 0.85)}
	twoWayStyle   = style{stroke: rgb(0xCDD2D9), width: 6}
	oneWayStyle   = style{stroke: silver, width: 2.5}
	arrowStyle    = style{fill: muted}
	closedStyle   = style{stroke: deepPurple, width: 1.5, dash: 4}
	waitingStyle  = style{fill: faded(blue, 0.14), stroke: blue, width: 1.8}
	densityStyle  = style{fill: faded(rgb(0x8A3FA0), 0.17)}
	hullStyle     = style{stroke: vermilion, width: 1.5, dash: 5}
)

// marker is a symbol for a point.
type marker struct {
	style
	corners int
	radii   []float64
}

var (
	startMarker    = marker{style{fill: paper, stroke: ink, width: 2.5}, 16, []float64{5.5}}
	waypointMarker = marker{style{fill: vermilion, stroke: paper, width: 1.2}, 10, []float64{12.5, 5.7}}
	targetMarker   = marker{style{fill: ink, stroke: paper, width: 1.2}, 4, []float64{7.5}}
	demandMarker   = marker{style{fill: ink, stroke: paper, width: 1}, 4, []float64{5}}
	speckMarker    = marker{setStyle, 20, []float64{10}}
	nodeMarker     = marker{style{fill: muted}, 8, []float64{2}}
	spotMarker     = marker{style{fill: rgb(0xD3E7F3), stroke: blue, width: 2}, 6, []float64{9}}
	liftMarker     = marker{style{fill: orange, stroke: ink, width: 1.2}, 3, []float64{10}}
	frontMarker    = marker{style{fill: blue}, 8, []float64{3.2}}
	policyMarker   = marker{style{fill: blue, stroke: paper, width: 1}, 16, []float64{6}}
	hullMarker     = marker{style{fill: vermilion, stroke: paper, width: 1}, 4, []float64{7}}
)

// halved is for points that are too many for the full size.
func (m marker) halved() marker {
	m.width, m.radii = m.width/2, []float64{m.radii[0] / 2}
	return m
}

func (m marker) at(p orb.Point) orb.LineString { return regular(p, m.corners, m.radii...) }
