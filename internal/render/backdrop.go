package render

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/hedgeway/hedgeway/internal/contour"
	"github.com/hedgeway/hedgeway/internal/world"
)

// ground is what a pixel of the backdrop shows: an index into its palette. Few
// flat colours keep the embedded PNG small.
type ground = uint8

const (
	outside ground = iota
	open
	undefined
	unknown
	blocked
	occupied
	firstBand
)

var groundColours = [firstBand]color.NRGBA{paper, floor, mist, rgb(0xCDD2D9), silver, slate}

// scale sorts values into coloured bands, parted by levels.
type scale struct {
	name      string
	low, high float64
	levels    []float64
	colours   []color.NRGBA
}

// newScale takes those of the levels that lie inside the range, or round ones.
func newScale(name string, low, high float64, levels []float64, colours ramp) *scale {
	const maxLevels = 64
	if len(levels) == 0 {
		levels = contour.Round(low, high, contour.DefaultLevels+4)
	}
	levels = slices.Compact(slices.Sorted(slices.Values(levels)))
	levels = slices.DeleteFunc(levels, func(v float64) bool { return v <= low || v >= high })
	s := &scale{name: name, low: low, high: high}
	for group := range slices.Chunk(levels, len(levels)/(maxLevels+1)+1) {
		s.levels = append(s.levels, group[0])
	}
	for band := range len(s.levels) + 1 {
		s.colours = append(s.colours, colours.at(float64(band)/float64(max(len(s.levels), 1))))
	}
	return s
}

func (s *scale) band(v float64) ground {
	i, _ := slices.BinarySearch(s.levels, v)
	return firstBand + ground(i)
}

// lattice places the nodes of a grid among the backdrop's pixels.
type lattice struct {
	width, height      int
	origin, across, up orb.Point
}

func (c *chart) lattice(r *world.Raster) lattice {
	origin := c.project(r.Origin)
	step := func(to world.Point) orb.Point {
		p := c.project(to)
		return orb.Point{(p[0] - origin[0]) * density, (p[1] - origin[1]) * density}
	}
	return lattice{r.Width, r.Height, orb.Point{origin[0] * density, origin[1] * density}, step(r.Position(1, 0)), step(r.Position(0, 1))}
}

// eachPixel visits the pixels that show a cell, with the column and row of their centres.
func (l lattice) eachPixel(img *image.Paletted, visit func(pixel int, i, j float64)) {
	inverse := 1 / (l.across[0]*l.up[1] - l.across[1]*l.up[0])
	for y := range img.Rect.Dy() {
		dy := float64(img.Rect.Min.Y+y) + 0.5 - l.origin[1]
		for x := range img.Rect.Dx() {
			dx := float64(img.Rect.Min.X+x) + 0.5 - l.origin[0]
			i, j := (dx*l.up[1]-dy*l.up[0])*inverse, (dy*l.across[0]-dx*l.across[1])*inverse
			if i > -0.5 && j > -0.5 && i+0.5 < float64(l.width) && j+0.5 < float64(l.height) {
				visit(y*img.Stride+x, i, j)
			}
		}
	}
}

func (l lattice) nearest(i, j float64) int { return int(j+0.5)*l.width + int(i+0.5) }

func (c *chart) ground() *image.Paletted {
	if c.backdrop == nil {
		c.backdrop = image.NewPaletted(pixels(c.plot), nil)
		for _, colour := range groundColours {
			c.backdrop.Palette = append(c.backdrop.Palette, colour)
		}
	}
	return c.backdrop
}

// paint colours each cell of a grid, except those for which of gives outside.
func (c *chart) paint(grid *world.Raster, of func(cell int) ground) {
	img, l := c.ground(), c.lattice(grid)
	l.eachPixel(img, func(pixel int, i, j float64) {
		if g := of(l.nearest(i, j)); g != outside {
			img.Pix[pixel] = g
		}
	})
	if math.Hypot(l.across[0], l.across[1]) >= 1 {
		return
	}
	// Cells are smaller than pixels, and a wall must not fall between two of those.
	for j := range l.height {
		for i := range l.width {
			if g := of(j*l.width + i); g == blocked || g == occupied {
				x, y := float64(i), float64(j)
				img.SetColorIndex(int(l.origin[0]+x*l.across[0]+y*l.up[0]), int(l.origin[1]+x*l.across[1]+y*l.up[1]), g)
			}
		}
	}
}

func (c *chart) useScale(s *scale) {
	img := c.ground()
	img.Palette = img.Palette[:firstBand]
	for _, colour := range s.colours {
		img.Palette = append(img.Palette, colour)
	}
}

// heatMap paints a field in smooth bands, and draws the contours between them.
// It traces those on the pixels, so that their detail does not grow with the grid.
func (c *chart) heatMap(r *world.Raster, s *scale) {
	c.useScale(s)
	img, l := c.ground(), c.lattice(r)
	sampled := &world.Raster{
		Width: img.Rect.Dx(), Height: img.Rect.Dy(), Values: slices.Repeat([]float32{float32(math.Inf(1))}, len(img.Pix)),
		Origin: world.Point{X: c.plot.Min[0] + 0.5/density, Y: c.plot.Min[1] + 0.5/density},
		Across: world.Point{X: 1 / density}, Up: world.Point{Y: 1 / density},
	}
	l.eachPixel(img, func(pixel int, i, j float64) {
		img.Pix[pixel] = undefined
		if defined(r.Values[l.nearest(i, j)]) {
			v := interpolate(r, i, j)
			img.Pix[pixel], sampled.Values[pixel] = s.band(v), float32(v)
		}
	})
	if !busy(img) {
		c.contours(sampled, s.levels)
	}
}

// busy reports whether a backdrop changes colour so often that contours would
// only darken it, and be slow to trace.
func busy(img *image.Paletted) bool {
	const mostChanges = 60_000
	changes := 0
	for i, g := range img.Pix[1:] {
		if g != img.Pix[i] {
			changes++
		}
	}
	return changes > mostChanges
}

// contours draws the level lines of a raster that is placed in the picture's own units.
func (c *chart) contours(sampled *world.Raster, levels []float64) {
	var lines []orb.LineString
	for _, level := range levels {
		for _, line := range contour.Lines(sampled, level) {
			points := make(orb.LineString, len(line))
			for k, p := range line {
				points[k] = orb.Point{p.X, p.Y}
			}
			lines = append(lines, points)
		}
		lines = thinned(lines)
	}
	c.draw(contourStyle, lines...)
}

func defined(v float32) bool { return math.Abs(float64(v)) <= math.MaxFloat32 }

// interpolate is bilinear among those of the four nodes around that are defined.
func interpolate(r *world.Raster, i, j float64) float64 {
	i, j = min(max(i, 0), float64(r.Width-1)), min(max(j, 0), float64(r.Height-1))
	column, row := int(i), int(j)
	across, up := i-float64(column), j-float64(row)
	var sum, weights float64
	for corner, weight := range [4]float64{(1 - across) * (1 - up), across * (1 - up), (1 - across) * up, across * up} {
		if weight == 0 {
			continue
		}
		if v := r.Values[(row+corner/2)*r.Width+column+corner%2]; defined(v) {
			sum, weights = sum+weight*float64(v), weights+weight
		}
	}
	return sum / weights
}

// visibleGround tells which kinds of ground show farther than margin from the rings that cover it.
func (c *chart) visibleGround(cover []orb.LineString, margin float64) (seen [firstBand]bool) {
	img := c.ground()
	mask := &canvas{RGBA: image.NewRGBA(img.Rect)}
	mask.fill(cover, ink)
	mask.fill(strokeOutlines(shape{style: style{width: 2 * margin}, lines: cover}), ink)
	for i, g := range img.Pix {
		if g < firstBand && mask.Pix[4*i+3] == 0 {
			seen[g] = true
		}
	}
	return seen
}

// keyGrounds lists in the legend those of the named kinds of ground that are seen.
func (c *chart) keyGrounds(seen [firstBand]bool, names [firstBand]string) {
	for g, name := range slices.Backward(names[:]) {
		if name == "" || !seen[g] {
			continue
		}
		c.keyArea(style{fill: groundColours[g], stroke: silver, width: 0.5}, name)
	}
}
