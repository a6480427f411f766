package world

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// cells places a gridded map on a frame.
type cells struct {
	*Map
	pointer            string // to where the request names the map
	origin, across, up Vec    // the corner of cell (0, 0) and the sides of a cell, in grid units
	perX, perY         Vec    // the inverse: a position's column and row are its products with these
	slack              float64
}

func newCells(f *Frame, m *Map, pointer string) *cells {
	side := Vec{m.Resolution, 0}.Turn(m.Yaw)
	c := &cells{Map: m, pointer: pointer, origin: f.toGrid(m.Origin), across: f.offsetToGrid(side), up: f.offsetToGrid(side.Left())}
	area := c.across.Cross(c.up)
	c.perX, c.perY = c.up.Left().Scale(-1/area), c.across.Left().Scale(1/area)
	c.slack = f.Epsilon * max(c.perX.Len(), c.perY.Len())
	return c
}

// checkOverlap refuses a layer that misses the world, which would otherwise be silently ignored.
func (c *cells) checkOverlap(extent box) error {
	bounds := box{c.origin, c.origin}
	across, up := c.across.Scale(float64(c.Width)), c.up.Scale(float64(c.Height))
	for _, side := range []Vec{across, up, across.Add(up)} {
		bounds = bounds.with(c.origin.Add(side))
	}
	if bounds.overlaps(extent) {
		return nil
	}
	return fault.Invalid(c.pointer, "map %s, with its origin at [%g, %g], lies wholly outside the world; store it with the origin and resolution that place it",
		c.ID, c.Origin.X, c.Origin.Y)
}

// local converts to columns and rows.
func (c *cells) local(p Vec) Vec {
	p = p.Sub(c.origin)
	return Vec{p.Dot(c.perX), p.Dot(c.perY)}
}

// index returns the cell that holds p. The map's outer edge belongs to it.
func (c *cells) index(p Vec) (int, bool) {
	p = c.local(p)
	if p.X < -c.slack || p.Y < -c.slack || p.X > float64(c.Width)+c.slack || p.Y > float64(c.Height)+c.slack {
		return 0, false
	}
	return min(int(p.Y), c.Height-1)*c.Width + min(int(p.X), c.Width-1), true
}

// crossings appends the shares of the way from a to b at which it passes between cells that differ.
func (c *cells) crossings(shares []float64, a, b Vec) []float64 {
	a, b = c.local(a), c.local(b)
	// along takes the lines across the x axis. The strides lead to the next cell along x and along y.
	along := func(a, b Vec, columns, rows, strideX, strideY int) {
		first, last := integersIn(min(a.X, b.X), max(a.X, b.X), columns+1)
		perLine := 1 / (b.X - a.X)
		for line := first; line <= last && a.X != b.X; line++ {
			y := a.Y + (float64(line)-a.X)*perLine*(b.Y-a.Y)
			below, above := int(y-c.slack), int(y+c.slack) // two rows, if rounding decides between them
			inside := line > 0 && line < columns && y > c.slack && above < rows
			if at := line * strideX; !inside || c.differ(at+below*strideY, strideX) || above != below && c.differ(at+above*strideY, strideX) {
				shares = append(shares, (float64(line)-a.X)/(b.X-a.X))
			}
		}
	}
	along(a, b, c.Width, c.Height, 1, c.Width)
	along(a.transposed(), b.transposed(), c.Height, c.Width, c.Width, 1)
	return shares
}

// differ reports whether cell i differs from the one a stride before it.
func (c *cells) differ(i, stride int) bool {
	if c.Values == nil {
		return c.Cells[i] != c.Cells[i-stride]
	}
	return c.Values[i] != c.Values[i-stride]
}

// hidesCells reports whether a cell can lie between nodes without containing one.
func (c *cells) hidesCells() bool {
	const rounding = 1e-6
	side := min(c.across.Len(), c.up.Len()) + rounding
	if math.Abs(c.across.X*c.across.Y) < rounding {
		return side < 1
	}
	return side < math.Sqrt2
}

// isGrid reports whether each cell holds the node of its own column and row.
func (c *cells) isGrid(g solver.Grid) bool {
	own := func(column, row int) bool {
		i, ok := c.index(Vec{float64(column), float64(row)})
		return ok && i == row*c.Width+column
	}
	// The map is affine, so what holds at the corners holds between them.
	return c.Width == g.W && c.Height == g.H && own(0, 0) && own(g.W-1, 0) && own(0, g.H-1) && own(g.W-1, g.H-1)
}

// occupancy is a map whose occupied cells are obstacles.
type occupancy struct {
	*cells
	occupiedFrom int8
	unknownFree  bool
}

func (o occupancy) blocks(v int8) bool { return v >= o.occupiedFrom || v == Unknown && !o.unknownFree }

func (o occupancy) contains(p Vec) bool {
	i, ok := o.index(p)
	return ok && o.blocks(o.Cells[i])
}

// edges appends the borders between blocked and other cells, joined into straight runs that have the blocked cells on their left.
func (o occupancy) edges(capsules []capsule, r float64) []capsule {
	add := func(fromColumn, fromRow, toColumn, toRow int, backwards bool) {
		a, b := o.corner(fromColumn, fromRow), o.corner(toColumn, toRow)
		if backwards {
			a, b = b, a
		}
		capsules = append(capsules, capsule{a, b, r})
	}
	var blocked [256]int8
	for v := range blocked {
		if o.blocks(int8(v)) {
			blocked[v] = 1
		}
	}
	below, above := make([]int8, o.Width+2), make([]int8, o.Width+2) // with a free cell at either end
	lastCorner := make([]int, o.Width+1)                             // the row of the last corner in each column
	for row := 0; row <= o.Height; row++ {
		below, above = above, below
		clear(above)
		if row < o.Height {
			for column, v := range o.Cells[row*o.Width:][:o.Width] {
				above[column+1] = blocked[uint8(v)]
			}
		}
		from, west := 0, int8(0)
		for column, v := range above[1:] {
			east := v - below[column+1]
			if east == west { // Any border goes straight on.
				continue
			}
			if west != 0 {
				add(from, row, column, row, west < 0)
			}
			if below[column] != below[column+1] {
				add(column, lastCorner[column], column, row, below[column] == 0)
			}
			from, west, lastCorner[column] = column, east, row
		}
	}
	return capsules
}

// corners bounds at how many points the borders between the map's cells turn, and so how many straight edges
// it has. It counts once, since a map never changes.
func (m *Map) corners() int64 {
	if n := atomic.LoadInt64(&m.cornerCount); n > 0 {
		return n
	}
	n, w := int64(4), m.Width
	for row := range m.Height {
		here, below := m.Cells[row*w:][:w], m.Cells[max(row-1, 0)*w:][:w]
		if row > 0 && row < m.Height-1 && slices.Equal(here, below) {
			continue
		}
		for i, v := range here {
			west, south, southWest := here[max(i-1, 0)], below[i], below[max(i-1, 0)]
			across, up := v != west || south != southWest, v != south || west != southWest
			if across && up || across && (row == 0 || row == m.Height-1) || up && (i == 0 || i == w-1) {
				n++
			}
		}
	}
	atomic.StoreInt64(&m.cornerCount, n)
	return n
}
