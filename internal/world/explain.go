package world

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// name gives a map with its use, as in "map m1 (world.keep_out)".
func (c *cells) name() string {
	use := strings.ReplaceAll(strings.TrimPrefix(c.pointer, "/"), "/", ".")
	return fmt.Sprintf("map %s (%s)", c.ID, use)
}

// describe says which cell i is, and what it holds. Files order their rows both ways, so it says how it counts.
func (c *cells) describe(i int) string {
	var content string
	switch {
	case c.Values == nil && c.Cells[i] == Unknown:
		content = "is unknown"
	case c.Values == nil:
		content = fmt.Sprintf("has occupancy %d", c.Cells[i])
	case math.IsNaN(float64(c.Values[i])):
		content = "has no data"
	default:
		content = fmt.Sprintf("holds %g", c.Values[i])
	}
	return fmt.Sprintf("the cell of %s in column %d, row %d, counting from 0 at the bottom left, %s", c.name(), i%c.Width, i/c.Width, content)
}

// refuse reports the value at p, with the mend that fits where it comes from.
func (q *quantity) refuse(what string, p Vec, rule, formula string) error {
	at := q.frame.Point(p)
	if q.formula != nil {
		rule += ", as in " + formula
	} else if q.layer != nil {
		if i, ok := q.layer.index(p); ok {
			rule += "; " + q.layer.describe(i) + ", so correct that cell or the scale, or write nan there to block the way"
		}
	}
	return fault.Invalid(q.pointer, "the %s is %g at [%g, %g]; %s", what, q.at(p), at.X, at.Y, rule)
}

// impassable reports whether a speed or a cost blocks the way.
func impassable(value float64) bool { return value == 0 || math.IsInf(value, 1) }

// Obstruction says why p is not free, to follow the point's name in a sentence.
func (s *Site) Obstruction(p Vec) string {
	for _, m := range s.walls.maps {
		switch i, ok := m.index(p); {
		case !ok || !m.blocks(m.Cells[i]):
		case m.Cells[i] == Unknown:
			return `is in an unknown cell of the map (see "unknown"): ` + m.describe(i)
		case m.Cells[i] < Occupied:
			return `is inside an obstacle (see "occupied_from"): ` + m.describe(i)
		default:
			return "is inside an obstacle: " + m.describe(i)
		}
	}
	if s.walls.solid(p) {
		return "is inside an obstacle"
	}
	if s.walls.contains(p) {
		return "is inside an obstacle, or closer to one than the clearance"
	}
	for _, t := range s.terrainsAt(nil, p) {
		for _, q := range [...]*quantity{t.speed, t.cost} {
			if q.layer == nil || !impassable(q.at(p)) {
				continue
			}
			if i, ok := q.layer.index(p); ok {
				return "is on ground that cannot be driven: " + q.layer.describe(i)
			}
			return "is beyond the edge of " + q.layer.name() + ", where it has no data"
		}
	}
	return "is where the speed is zero, or one cell takes more than 1e9 in time or cost"
}

// Unblocking says what a caller can change when no way leads somewhere.
func (s *Site) Unblocking() string {
	mends := []string{"open a way"}
	if s.walls.growth > s.Epsilon {
		mends[0] += " or lower the clearance"
	}
	for _, m := range s.walls.maps {
		if slices.ContainsFunc(m.Cells, func(v int8) bool { return v >= m.occupiedFrom && v < Occupied }) {
			mends = append(mends, fmt.Sprintf("cells of %s are walls from occupancy %d, which occupied_from can raise", m.name(), m.occupiedFrom))
		}
	}
	const mostMends = 4
	for k := range s.media {
		for q := range s.media[k].quantities() {
			if q.layer == nil || len(mends) == mostMends {
				continue
			}
			if mend := q.unblocking(s.extent); mend != "" && !slices.Contains(mends, mend) {
				mends = append(mends, mend)
			}
		}
	}
	return strings.Join(mends, "; ")
}

// unblocking says where a layer blocks the way. It is empty if the layer never does.
func (q *quantity) unblocking(extent box) string {
	for i := range q.layer.Width * q.layer.Height {
		if impassable(q.inCell(i)) {
			return "some cells block the way and may need other values: for one, " + q.layer.describe(i)
		}
	}
	for _, corner := range [...]Vec{extent.lo, extent.hi, {extent.lo.X, extent.hi.Y}, {extent.hi.X, extent.lo.Y}} {
		if impassable(q.layerAt(corner)) {
			return q.layer.name() + " blocks the way beyond its edge, so it may need to cover more of the world"
		}
	}
	return ""
}
