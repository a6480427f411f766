package mapfile

import "strings"

const (
	toPNG       = "convert it with ImageMagick, as in: magick in.file map.png"
	fromGeoTIFF = "convert a GeoTIFF of speeds or costs with: gdal_translate -of AAIGrid in.tif out.asc"
	toGeoJSON   = "convert it with: ogr2ogr -f GeoJSON out.geojson in.file"
	toASCIIGrid = "convert it with: gdal_translate -of AAIGrid in.file out.asc"
)

// unread are the formats that a map may come in and that have no reader, by some bytes near their start.
var unread = []struct {
	at                int
	magic, name, mend string
}{
	{0, "II+\x00", "a BigTIFF", fromGeoTIFF},
	{0, "MM\x00+", "a BigTIFF", fromGeoTIFF},
	{0, "\x89HDF", "an HDF5 or netCDF-4 file", toASCIIGrid},
	{0, "CDF\x01", "a netCDF file", toASCIIGrid},
	{0, "CDF\x02", "a netCDF file", toASCIIGrid},
	{0, "EHFA_HEADER", "an ERDAS raster", toASCIIGrid},
	{0, "\x00\x00\x27\x0A", "a shapefile", toGeoJSON},
	{0, "fgb\x03", "a FlatGeobuf file", toGeoJSON},
	{68, "GPKG", "a GeoPackage", toGeoJSON},
	{6, "OSMHeader", "an OpenStreetMap PBF file", "convert it with: osmium export in.osm.pbf -o out.geojson"},
	{0, "\xD0\xCF\x11\xE0", "an Excel 97 workbook", "save the sheet as CSV"},
	{0, "#ROSBAG", "a ROS bag", "play it, and save its map with map_saver"},
	{0, "\x89MCAP", "a ROS 2 bag", "play it, and save its map with: ros2 run nav2_map_server map_saver_cli"},
	{0, "%PDF-", "a PDF", "convert it with: pdftoppm -png -singlefile in.pdf map"},
	{0, "P7\n", "a PAM image", toPNG},
	{0, "8BPS", "a Photoshop image", toPNG},
	{0, "gimp xcf", "a GIMP image", toPNG},
	{0, "/* XPM", "an XPM image", toPNG},
	{4, "jP  ", "a JPEG 2000 image", toPNG},
	{4, "ftyp", "a HEIF or AVIF image", toPNG},
}

// unreadXML are the same by their root element. Any other XML goes to the reader of plant models.
var unreadXML = []struct{ root, name, mend string }{
	{"<osm", "OpenStreetMap XML", "convert it with: osmium export in.osm -o out.geojson"},
	{"<kml", "KML", toGeoJSON},
	{"<svg", "an SVG drawing", toPNG},
}

// refuseUnread names a format without a reader. It is nil for any other data.
func refuseUnread(data []byte) error {
	const message = "this is %s, which is not read; %s"
	head := string(data[:min(len(data), 512)])
	for _, f := range unread {
		if strings.HasPrefix(head[min(f.at, len(head)):], f.magic) {
			return invalid(message, f.name, f.mend)
		}
	}
	for _, f := range unreadXML {
		if strings.HasPrefix(head, "<") && strings.Contains(head, f.root) {
			return invalid(message, f.name, f.mend)
		}
	}
	return nil
}
