package world

// Raster is a field laid out for export, with its place in the world.
type Raster struct {
	Width, Height int
	// Values run row by row. They are +Inf where the field is undefined.
	Values []float32
	// Origin is the position of value (0, 0). Across leads to the next column
	// and Up to the next row. Longitudes run on past 180 without a jump.
	Origin, Across, Up Point
}

// Position is the place of column i and row j, which may be fractions.
func (r *Raster) Position(i, j float64) Point {
	return Point{r.Origin.X + i*r.Across.X + j*r.Up.X, r.Origin.Y + i*r.Across.Y + j*r.Up.Y}
}

// Outlines are a world's shapes as polygons in the caller's coordinates, for drawing.
type Outlines struct {
	Obstacles []Polygon // in every outcome
	Possible  []Polygon // obstacles in some outcomes only
	Zones     []Polygon
}
