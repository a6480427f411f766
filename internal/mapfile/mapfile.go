// Package mapfile reads maps, rasters and polygons, one reader to a format,
// and hands lane layouts to package layoutfile.
// Every error is a [fault.Error] that names the cause and its place in the file.
package mapfile

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"regexp"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/layoutfile"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Format names a file format. The values are part of the HTTP contract.
type Format string

// The formats that can be read, beside those of package layoutfile.
const (
	ROS           Format = "ros"
	OccupancyGrid Format = "occupancy_grid"
	MovingAI      Format = "movingai"
	NPY           Format = "npy"
	CSV           Format = "csv"
	ESRIASCII     Format = "esri_ascii"
	GeoJSON       Format = "geojson"
)

// Limits bound a map. They are checked before its memory is allocated.
type Limits struct {
	Cells    int // [--max-map-cells]
	Vertices int // [--max-vertices]
}

// Options say how to read a file.
type Options struct {
	Limits Limits
	Placement
	Layout layoutfile.Options
	Labels Labels
	Lines  Lines
	Yaw    Yaw
	// Places, if not nil, is a second file, of named points to store with the map.
	Places []byte
}

// Yaw says whether the yaw of a ROS map or an OccupancyGrid turns it. When it is empty it does, with a warning.
type Yaw string

// Map servers publish a yaw, and Nav2's navigation ignores it.
const (
	ApplyYaw  Yaw = "apply"
	IgnoreYaw Yaw = "ignore"
)

// check refuses the options that mean nothing to a format.
func (o *Options) check(format Format) error {
	const unfit = "the query parameter %s is for %s, and this map's format is %s; leave it out"
	switch {
	case o.Labels != "" && format != CSV:
		return fault.Invalid("", unfit, "labels", "CSV", format)
	case o.Lines != "" && format != GeoJSON:
		return fault.Invalid("", unfit, "lines", "GeoJSON", format)
	case o.Yaw != "" && format != ROS && format != OccupancyGrid:
		return fault.Invalid("", unfit, "yaw", "ROS maps and OccupancyGrid", format)
	}
	return cmp.Or(o.Placement.check(format), o.Layout.Check(layoutfile.Format(format)))
}

// File is a map and what reading it found.
type File struct {
	Map      *world.Map
	Format   Format
	Warnings []string
}

// Read reads a map that is one file, telling its format from its content.
func Read(data []byte, opts Options) (*File, error) {
	if bytes.HasPrefix(data, []byte(npyMagic)) {
		return load(NPY, readNPY, data, opts)
	}
	switch imageFormat(data) {
	case "":
	case "TIFF":
		return nil, invalid("this is a TIFF; %s, and send the image of a ROS map with its yaml as a multipart form", fromGeoTIFF)
	default:
		return nil, errHalfOfROS
	}
	if err := refuseUnread(data); err != nil {
		return nil, err
	}
	text, guessed, err := textfile.DecodeWestern(data)
	if err != nil {
		return nil, invalid("%v; if it is not text: %s", err, knownFormats)
	}
	file, err := readText(text, opts)
	if err == nil && guessed && file.Map.Layout != nil {
		file.Warnings = append(file.Warnings, textfile.WesternWarnings(layoutNames(file.Map.Layout))...)
	}
	return file, err
}

func readText(text []byte, opts Options) (*File, error) {
	switch head := uncommentedHead(text); {
	case len(text) == 0:
		return nil, invalid("the file is empty; send it as the body, as curl --data-binary @file does")
	case textfile.LooksLikeJSON(text) && !bracketedTitle.Match(head):
		return readJSON(text, opts)
	case textfile.LooksLikeXML(text):
		return loadLayout(layoutfile.OpenTCS, text, opts)
	case layoutfile.LooksLikeYAML(text):
		return readYAMLLayout(text, opts)
	case netpbmStart.Match(head), rosKey.Match(head):
		return nil, errHalfOfROS
	case esriKey.Match(head):
		return load(ESRIASCII, readESRI, text, opts)
	case movingAIKey.Match(head):
		return load(MovingAI, readMovingAI, text, opts)
	}
	return load(CSV, readCSV, text, opts)
}

const knownFormats = "a map is a ROS yaml and image, OccupancyGrid JSON, a Moving AI map, GeoJSON polygons, a .npy, CSV or ESRI ASCII raster, " +
	"or a lane layout from LIF, openTCS, Open-RMF or Nav2"

var (
	errHalfOfROS = invalid("this is one half of a ROS map; send both files as a multipart form with the parts yaml and image")

	commentLine    = regexp.MustCompile(`(?m)^[ \t]*#.*\n`)
	bracketedTitle = regexp.MustCompile(`^\s*\[\pL`)
	rosKey         = regexp.MustCompile(`(?m)^\s*(image|free_thresh|occupied_thresh)\s*:`)
	esriKey        = regexp.MustCompile(`(?im)^\s*n(cols|rows)[ \t]+\S`)
	movingAIKey    = regexp.MustCompile(`(?im)^\s*(type[ \t]+octile|(height|width)[ \t]+\S+)\s*$`)
)

// uncommentedHead is the part of a text that tells its format.
func uncommentedHead(text []byte) []byte {
	const headBytes = 8 << 10
	return commentLine.ReplaceAll(text[:min(len(text), headBytes)], nil)
}

func readJSON(text []byte, opts Options) (*File, error) {
	text, err := textfile.JSON(text)
	if err != nil {
		return nil, asMapFault(err)
	}
	text = bytes.TrimSpace(text)
	if format := layoutfile.Detect(text); format != "" {
		return loadLayout(format, text, opts)
	}
	switch top := jsonValue(text).members("info", "msg", "type"); {
	case top[0] != nil || top[1] != nil:
		return load(OccupancyGrid, readOccupancyGrid, text, opts)
	case top[2] != nil:
		return load(GeoJSON, readGeoJSON, text, opts)
	}
	return nil, invalid(`this JSON is neither an OccupancyGrid, with "info" and "data", nor GeoJSON, with "type", nor a lane layout, with "layouts" or "nodes"; send one of those`)
}

// reading is one file on its way in.
type reading struct {
	Limits
	labels   Labels
	lines    Lines
	warnings []string
}

func (r *reading) warn(format string, args ...any) {
	r.warnings = append(r.warnings, fault.Sprintf(format, args...))
}

// load runs a format's reader, and does what is common to all formats.
func load(format Format, read func(*reading, []byte) (*world.Map, error), data []byte, opts Options) (*File, error) {
	if err := opts.check(format); err != nil {
		return nil, err
	}
	r := &reading{Limits: opts.Limits, labels: opts.Labels, lines: opts.Lines}
	m, err := read(r, data)
	if err != nil {
		return nil, asMapFault(err)
	}
	opts.apply(r, format, m)
	if err := checkExtent(m); err != nil {
		return nil, err
	}
	if opts.Places != nil {
		if m.Places, err = r.readPlaces(opts.Places, m); err != nil {
			return nil, inPart("places", asMapFault(err))
		}
	}
	r.warnOfGrades(m)
	r.settleYaw(m, opts.Yaw)
	m.ID = contentID(m)
	return &File{Map: m, Format: format, Warnings: r.warnings}, nil
}

func (r *reading) warnOfGrades(m *world.Map) {
	graded, walls := 0, 0
	for _, cell := range m.Cells {
		if cell > world.Free && cell < world.Occupied {
			if graded++; cell >= world.DefaultOccupiedFrom {
				walls++
			}
		}
	}
	if graded > 0 {
		r.warn("%d cells are graded from 1 to 99; in world.map the %d from %d up are walls and the rest are driven through, unless occupied_from says otherwise",
			graded, walls, world.DefaultOccupiedFrom)
	}
}

func (r *reading) settleYaw(m *world.Map, yaw Yaw) {
	switch {
	case yaw == IgnoreYaw:
		m.Yaw = 0
	case yaw == "" && math.Abs(math.Remainder(m.Yaw, 2*math.Pi)) > yawStep:
		r.warn("the map was turned by its yaw of %.6g radians, which Nav2's navigation ignores; add yaw=ignore to the query to plan on the map as Nav2 drives it", m.Yaw)
	}
}

// checkSize admits a grid, without overflow.
func (l Limits) checkSize(width, height int) error {
	if width < 1 || height < 1 {
		return invalid("the map is %d × %d cells; it needs at least one", width, height)
	}
	if width > l.Cells/height {
		return fault.New(fault.TooLarge, "", "%d × %d cells are over the limit of %d; crop or coarsen the map, or raise --max-map-cells", width, height, l.Cells)
	}
	return nil
}

func invalid(format string, args ...any) error { return invalidAt("", format, args...) }

func invalidAt(pointer, format string, args ...any) error {
	return fault.New(fault.InvalidMap, pointer, format, args...)
}

// asMapFault gives faults in a file's text the code of faults in its content.
func asMapFault(err error) error {
	if e, ok := errors.AsType[*fault.Error](err); ok && e.Code == fault.InvalidJSON {
		return invalidAt(e.Pointer, "%s", e.Detail)
	}
	return err
}
