package mapfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"

	"github.com/tidwall/gjson"

	"github.com/hedgeway/hedgeway/internal/world"
)

var mercatorCodes = regexp.MustCompile(`\b(3857|3785|3395|900913|102100|102113)\b`)

// crsName reads the member crs, which RFC 7946 dropped and GIS tools still write.
func crsName(crs jsonValue) string {
	v := gjson.ParseBytes(crs)
	name := cmp.Or(v.Str, v.Get("properties.name").String(), v.Get("properties.href").String())
	if code := v.Get("properties.code"); code.Exists() {
		name = v.Get("type").String() + ":" + code.String()
	}
	return fmt.Sprintf("%.80s", name)
}

// fitsDegrees reports whether a box could be in longitude and latitude. A projection puts no real site there.
func fitsDegrees(r world.Rect) bool {
	return max(math.Abs(r.Min.X), math.Abs(r.Max.X)) <= 360 && max(math.Abs(r.Min.Y), math.Abs(r.Max.Y)) <= 90
}

// CRSWarning says why polygons whose file names a coordinate system do not suit
// a world that is, or is not, in longitude and latitude. It is empty if they do.
func CRSWarning(crs string, polygons []world.Polygon, wgs84 bool) string {
	if crs == "" || len(polygons) == 0 {
		return ""
	}
	const reproject = "reproject it with: ogr2ogr -t_srs EPSG:4326 out.geojson in.geojson"
	switch degrees := fitsDegrees(extent(polygons)); {
	case mercatorCodes.MatchString(crs):
		return fmt.Sprintf(`the GeoJSON is in %s, a Mercator projection, whose units are metres only at the equator; %s, and set "crs": "wgs84" in the world`, crs, reproject)
	case degrees && !wgs84:
		return fmt.Sprintf(`the GeoJSON is in %s, and its coordinates look like degrees, which pass for metres unless the world has "crs": "wgs84"`, crs)
	case !degrees && wgs84:
		return fmt.Sprintf("the GeoJSON is in %s, and this world is in longitude and latitude; %s", crs, reproject)
	}
	return ""
}

// LooksLikeDegrees reports whether an extent is more likely a site on Earth than one in metres: it is tiny, and far from the origin.
func LooksLikeDegrees(r world.Rect) bool {
	size := max(r.Max.X-r.Min.X, r.Max.Y-r.Min.Y)
	return fitsDegrees(r) && size < 1 && math.Hypot(r.Min.X, r.Min.Y) > 10*size
}
