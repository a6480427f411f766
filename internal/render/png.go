package render

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"strings"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// typefaces holds the Go fonts by whether they are bold.
var typefaces = sync.OnceValues(func() (map[bool]*opentype.Font, error) {
	regular, errRegular := opentype.Parse(goregular.TTF)
	bold, errBold := opentype.Parse(gobold.TTF)
	return map[bool]*opentype.Font{false: regular, true: bold}, errors.Join(errRegular, errBold)
})

// PNG paints the picture, with 1.5 pixels to each of the SVG's.
func (p *Picture) PNG() ([]byte, error) {
	c := &canvas{RGBA: image.NewRGBA(pixels(box(0, 0, p.width, p.height)))}
	draw.Draw(c.RGBA, c.Rect, image.NewUniform(paper), image.Point{}, draw.Src)
	if p.backdrop != nil {
		c.lay(p.backdrop)
	}
	for _, s := range p.shapes {
		c.fill(s.lines, s.fill)
		if s.width > 0 {
			c.fill(strokeOutlines(s), s.stroke)
		}
	}
	for _, l := range p.labels {
		if err := c.text(l); err != nil {
			return nil, fmt.Errorf("load the font: %w", err)
		}
	}
	var file bytes.Buffer
	err := png.Encode(&file, c.RGBA)
	return file.Bytes(), err
}

// pixels covers a box of the picture.
func pixels(b orb.Bound) image.Rectangle {
	return image.Rect(int(b.Min[0]*density), int(b.Min[1]*density), int(math.Ceil(b.Max[0]*density)), int(math.Ceil(b.Max[1]*density)))
}

type canvas struct {
	*image.RGBA
	rasterizer vector.Rasterizer
}

// lay is draw.Draw without its conversion of a colour for every pixel.
func (c *canvas) lay(src *image.Paletted) {
	palette := make([]color.RGBA, len(src.Palette))
	for i, colour := range src.Palette {
		palette[i] = color.RGBAModel.Convert(colour).(color.RGBA)
	}
	for y := src.Rect.Min.Y; y < src.Rect.Max.Y; y++ {
		for x := src.Rect.Min.X; x < src.Rect.Max.X; x++ {
			c.SetRGBA(x, y, palette[src.ColorIndexAt(x, y)])
		}
	}
}

func (c *canvas) fill(rings []orb.LineString, colour color.NRGBA) {
	if colour.A == 0 || len(rings) == 0 {
		return
	}
	area := pixels(orb.MultiLineString(rings).Bound()).Intersect(c.Rect)
	if area.Empty() {
		return
	}
	c.rasterizer.Reset(area.Dx(), area.Dy())
	for _, ring := range rings {
		to := c.rasterizer.MoveTo
		for _, p := range ring {
			to(float32(p[0]*density)-float32(area.Min.X), float32(p[1]*density)-float32(area.Min.Y))
			to = c.rasterizer.LineTo
		}
		c.rasterizer.ClosePath()
	}
	c.rasterizer.Draw(c.RGBA, area, image.NewUniform(colour), image.Point{})
}

// strokeOutlines covers a stroke with a capsule for each segment or dash, as
// the rasterizer only fills. They all wind one way, so overlaps do not cancel.
func strokeOutlines(s shape) []orb.LineString {
	const maxDashes = 20_000 // beyond which the rest is drawn solid
	var rings []orb.LineString
	for _, line := range s.lines {
		travelled := 0.0
		for k, b := range line[1:] {
			a, length := line[k], planar.Distance(line[k], b)
			if s.dash == 0 || length == 0 || len(rings) > maxDashes {
				rings = append(rings, capsule(a, b, s.width/2))
				continue
			}
			for from := -math.Mod(travelled, 2*s.dash); from < length; from += 2 * s.dash {
				if from+s.dash > 0 {
					rings = append(rings, capsule(along(a, b, max(from, 0)/length), along(a, b, min((from+s.dash)/length, 1)), s.width/2))
				}
			}
			travelled += length
		}
	}
	return rings
}

func along(a, b orb.Point, share float64) orb.Point {
	return orb.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
}

func capsule(a, b orb.Point, radius float64) orb.LineString {
	const steps = 4 // to a half circle
	ring := make(orb.LineString, 0, 2*(steps+1))
	heading := math.Atan2(b[1]-a[1], b[0]-a[0])
	for end, centre := range [2]orb.Point{b, a} {
		for k := range steps + 1 {
			sin, cos := math.Sincos(heading + math.Pi*(float64(end)+float64(k)/steps-0.5))
			ring = append(ring, orb.Point{centre[0] + radius*cos, centre[1] + radius*sin})
		}
	}
	return ring
}

func (c *canvas) text(l label) error {
	fonts, err := typefaces()
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(fonts[l.bold], &opentype.FaceOptions{Size: l.size * density, DPI: 72})
	if err != nil {
		return err
	}
	missing := func(r rune) bool {
		_, ok := face.GlyphAdvance(r)
		return !ok
	}
	if l.fallback != "" && strings.ContainsFunc(l.text, missing) {
		l.text = l.fallback
	}
	left := l.at[0]*density - float64(l.align)*float64(xfont.MeasureString(face, l.text))/64
	dot := fixed.Point26_6{X: fixed.Int26_6(left * 64), Y: fixed.I(int(math.Round(l.at[1] * density)))}
	(&xfont.Drawer{Dst: c.RGBA, Src: image.NewUniform(l.colour), Face: face, Dot: dot}).DrawString(l.text)
	return face.Close()
}
