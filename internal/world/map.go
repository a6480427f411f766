package world

// Occupancy values of a map's cell. Those between Free and Occupied are grades:
// how sure a scan is of a wall, or the values of a Nav2 mask.
const (
	Unknown  int8 = -1
	Free     int8 = 0
	Occupied int8 = 100
)

// DefaultOccupiedFrom is the grade from which a cell of a world's map is a wall. ROS map savers use the same.
const DefaultOccupiedFrom int8 = 65

// Map is a stored layer. It holds Cells (an occupancy grid), Values (a raster
// of speeds or costs), Polygons (obstacles) or a Layout (lanes). It never
// changes once read.
type Map struct {
	cornerCount    int64 //nolint:modernize // An atomic.Int64 would forbid copying a Map. It is first, for its alignment.
	leastOccupancy int32 //nolint:modernize // The same.

	// ID is derived from the content, and stands for it in cache keys.
	ID string

	Width, Height int
	// Resolution is the side of a cell, in the unit of Origin.
	Resolution float64
	// Origin is the outer corner of cell (0, 0), and Yaw turns the map about
	// it, counter-clockwise in radians.
	Origin Point
	Yaw    float64

	// Cells and Values run row by row from the lowest y. A NaN value means no data.
	Cells  []int8
	Values []float32

	// Polygons lie in Bounds, which is the extent of a world made from them.
	Polygons []Polygon
	Bounds   Rect
	// CRS is the coordinate system that the polygons' file names, if any. It is no part of the ID.
	CRS string

	Layout *Layout

	// Places name points of any kind of map.
	Places []Place
}

// Bytes is about the memory that the map holds.
func (m *Map) Bytes() int {
	n := len(m.Cells) + 4*len(m.Values) + 16*countVertices(m.Polygons) + m.Layout.Bytes()
	for _, p := range m.Places {
		n += 32 + len(p.ID)
	}
	return n
}

// CellCounts are the cells of an occupancy grid by kind. Graded cells count as free.
type CellCounts struct{ Free, Occupied, Unknown int }

// Counts sorts the map's cells.
func (m *Map) Counts() (n CellCounts) {
	for _, cell := range m.Cells {
		switch cell {
		case Unknown:
			n.Unknown++
		case Occupied:
			n.Occupied++
		default:
			n.Free++
		}
	}
	return n
}

func (m *Map) gridded() bool { return m.Cells != nil || m.Values != nil }

func countVertices(polygons []Polygon) int {
	n := 0
	for _, p := range polygons {
		n += len(p.Outer)
		for _, hole := range p.Holes {
			n += len(hole)
		}
	}
	return n
}
