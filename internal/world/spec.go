package world

// Point is a position in the caller's coordinates: map units, or longitude and
// latitude in degrees.
type Point struct{ X, Y float64 }

// Rect is an axis-aligned box.
type Rect struct{ Min, Max Point }

// Polygon is an outer ring with optional holes. Rings may be open or closed,
// and may wind either way.
type Polygon struct {
	Outer []Point
	Holes [][]Point
}

// Circle is a disc.
type Circle struct {
	Center Point
	Radius float64
}

// Ellipse is turned counter-clockwise about its centre by Angle, in radians.
type Ellipse struct {
	Center Point
	Radii  [2]float64
	Angle  float64
}

// Shape is an area. Exactly one field is set.
type Shape struct {
	Rect     *Rect
	Polygons []Polygon
	Circle   *Circle
	Ellipse  *Ellipse
}

// Quantity is a speed or a cost: a Layer if that is set, else a Formula if that
// is set, else the Number.
type Quantity struct {
	Number  float64
	Formula string
	Layer   *Layer
}

// Layer reads a quantity from a stored map. A raster gives Scale times its value. A mask
// gives a speed of Scale times the share that Filter allows, or a cost of 1 + Scale × occupancy / 100.
type Layer struct {
	Map   *Map
	Scale float64
	// Filter is DefaultSpeedFilter when nil.
	Filter *SpeedFilter
}

// SpeedFilter holds the parameters of Nav2's speed filter: a cell that is not
// free allows Base + Multiplier × occupancy percent of full speed.
type SpeedFilter struct{ Base, Multiplier float64 }

// DefaultSpeedFilter takes off one percent for each point of occupancy.
var DefaultSpeedFilter = SpeedFilter{Base: 100, Multiplier: -1}

// Zone replaces the speed, the cost or both inside a shape.
type Zone struct {
	Shape
	Speed, Cost *Quantity
}

// Spec describes a world. Exactly one of Bounds and Map is set, or else Layout.
type Spec struct {
	Bounds *Rect
	Map    *Map
	// Layout makes it a world of lanes, which takes only Places, Closed and a
	// Speed that is a Number. Map is then the map that it came from, if any.
	Layout *Layout
	// Closed holds ids of the layout's nodes and lanes.
	Closed []string
	// Places add to those of the Map.
	Places []Place
	// WGS84 makes points longitude and latitude, and lengths metres.
	WGS84 bool
	// Resolution is the cell size; 0 picks the default.
	Resolution float64
	// Speed and Cost are 1 when nil.
	Speed, Cost *Quantity
	Obstacles   []Shape
	Zones       []Zone
	// KeepOut is a mask or a set of polygons whose occupied parts are obstacles.
	KeepOut     *Map
	Clearance   float64
	UnknownFree bool
	// OccupiedFrom is the occupancy from which a cell of Map is a wall; 0 picks the default.
	OccupiedFrom int8
	// Warnings are about how the description was read.
	Warnings []string
}

// Changes is how the world differs in one outcome. Obstacles and Zones add to
// the world's; Speed and Cost replace the world's outside all zones.
type Changes struct {
	Obstacles   []Shape
	Zones       []Zone
	Speed, Cost *Quantity
	// Closed adds to the closures of a layout.
	Closed []string
}

// Limits bound what a description may ask for.
type Limits struct {
	Nodes        int
	Vertices     int // of all shapes together
	FormulaBytes int
}
