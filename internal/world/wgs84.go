package world

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// The WGS 84 ellipsoid.
const (
	equatorialRadius    = 6378137.0
	flattening          = 1 / 298.257223563
	eccentricitySquared = flattening * (2 - flattening)
)

const (
	// maxDistortion is the largest relative error of a length that a world may have.
	maxDistortion = 0.005
	// maxSpan, in metres, keeps a straight line of the plane close to a geodesic.
	maxSpan = 200_000
)

// metresPerDegree gives the length of a degree of longitude and of latitude.
func metresPerDegree(latitude float64) Vec {
	sin, cos := math.Sincos(latitude * math.Pi / 180)
	w := 1 - eccentricitySquared*sin*sin
	normal := equatorialRadius / math.Sqrt(w) * math.Pi / 180
	return Vec{normal * cos, normal * (1 - eccentricitySquared) / w}
}

// project chooses the equirectangular projection about the middle latitude of
// b. It is affine, so straight lines stay straight as GeoJSON requires. It
// returns b with its east edge beyond 180 if it spans the antimeridian.
func project(b Rect, pointer string) (Rect, Vec, error) {
	switch {
	case math.Abs(b.Min.Y) >= 90 || math.Abs(b.Max.Y) >= 90:
		return b, Vec{}, fault.Invalid(pointer,
			"the latitudes %g and %g must lie between -90 and 90; if they are swapped with the longitudes, give [west, south, east, north]",
			b.Min.Y, b.Max.Y)
	case math.Abs(b.Min.X) > 180 || math.Abs(b.Max.X) > 360:
		return b, Vec{}, fault.Invalid(pointer, "the longitudes %g and %g must lie between -180 and 180", b.Min.X, b.Max.X)
	case b.Max.X < b.Min.X:
		b.Max.X += 360
	}
	unit := metresPerDegree((b.Min.Y + b.Max.Y) / 2)
	width, height := (b.Max.X-b.Min.X)*unit.X, (b.Max.Y-b.Min.Y)*unit.Y
	distortion := max(math.Abs(unit.X/metresPerDegree(b.Min.Y).X-1), math.Abs(unit.X/metresPerDegree(b.Max.Y).X-1))
	// Along a parallel, a line is longer than the geodesic by (Δλ·sin φ)²/24.
	bow := (b.Max.X - b.Min.X) * math.Pi / 180 * math.Sin(b.Max.Y*math.Pi/180)
	distortion += bow * bow / 24
	if max(width, height) > maxSpan || distortion > maxDistortion {
		return b, unit, fault.Invalid(pointer,
			"a wgs84 world of %.0f × %.0f km here is too large for a flat projection, which allows %d km a side and lengths off by %g%%; "+
				"give smaller bounds as [west, south, east, north], or project the data yourself",
			width/1000, height/1000, maxSpan/1000, 100*maxDistortion)
	}
	return b, unit, nil
}
