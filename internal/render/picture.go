// Package render draws plans, fields, fronts, replays and maps. A Picture is one
// list of shapes, labels and a backdrop, which can be written as SVG or as PNG. Its
// size is bounded however large the grid or the world's shapes.
package render

import (
	"image"
	"image/color"
	"math"
	"strings"
	"unicode"

	"github.com/paulmach/orb"
)

// density is the number of PNG and backdrop pixels to a unit of a picture.
const density = 1.5

// Picture is a drawing. Its units are SVG pixels, with y running down.
type Picture struct {
	width, height float64
	title         string
	backdrop      *image.Paletted // may be nil; its bounds place it, in PNG pixels
	shapes        []shape
	labels        []label // above all shapes
}

// style paints a shape. A colour left at zero is not painted.
type style struct {
	fill, stroke color.NRGBA
	width        float64
	dash         float64 // the length of a dash and of a gap
}

// shape is a set of lines, or of closed rings filled by the nonzero rule.
type shape struct {
	style
	lines []orb.LineString
	note  string // a tooltip
}

// alignment is the share of a label's width that lies left of its anchor.
type alignment float64

const (
	alignLeft   alignment = 0
	alignCentre alignment = 0.5
	alignRight  alignment = 1
)

// font is a kind of text.
type font struct {
	size   float64
	colour color.NRGBA
	bold   bool
}

type label struct {
	font
	at    orb.Point // on the baseline
	align alignment
	text  string
	// fallback stands in for text in a PNG, whose font lacks many scripts.
	fallback string
}

func (p *Picture) draw(s style, lines ...orb.LineString) {
	if len(lines) > 0 {
		p.shapes = append(p.shapes, shape{style: s, lines: lines})
	}
}

func (p *Picture) write(f font, x, y float64, align alignment, text string) {
	p.labels = append(p.labels, label{font: f, at: orb.Point{x, y}, align: align, text: text})
}

// width guesses a text's width, since the viewer of an SVG picks the font.
func (f font) width(text string) float64 {
	const firstWideRune = 0x2E80
	ems := 0.0
	for _, r := range text {
		if ems += 0.56; r >= firstWideRune {
			ems += 0.44
		}
	}
	return ems * f.size
}

// printable cuts a name to at most limit characters, and replaces those that
// XML forbids or that would break or reorder a line.
func printable(name string, limit int) string {
	var b strings.Builder
	for _, r := range name {
		if limit--; limit < 0 {
			return b.String() + "…"
		}
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point) {
			r = unicode.ReplacementChar
		}
		b.WriteRune(r)
	}
	return b.String()
}

func box(left, top, right, bottom float64) orb.Bound {
	return orb.Bound{Min: orb.Point{left, top}, Max: orb.Point{right, bottom}}
}

func outline(b orb.Bound) orb.LineString { return orb.LineString(b.ToRing()) }

// regular is a closed polygon with a corner at the top. Its corners take the radii in turn.
func regular(centre orb.Point, corners int, radii ...float64) orb.LineString {
	ring := make(orb.LineString, corners, corners+1)
	for k := range ring {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(corners))
		r := radii[k%len(radii)]
		ring[k] = orb.Point{centre[0] + r*sin, centre[1] - r*cos}
	}
	return append(ring, ring[0])
}
