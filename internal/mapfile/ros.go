package mapfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"image"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// saverUnknown is the grey that ROS map savers write for an unknown cell.
const saverUnknown = 205

// ReadROS reads a map_server map or a Nav2 filter mask as Nav2 does. The image
// is the one given, whatever the YAML names.
func ReadROS(yaml, pixels []byte, opts Options) (*File, error) {
	return load(ROS, func(r *reading, pixels []byte) (*world.Map, error) {
		meta, err := r.rosMetadata(yaml)
		if err != nil {
			return nil, inPart("yaml", err)
		}
		picture, err := r.decodeImage(pixels)
		if err != nil {
			return nil, inPart("image", err)
		}
		return meta.classify(r, picture), nil
	}, pixels, opts)
}

// inPart says which of an upload's files a fault is in.
func inPart(part string, err error) error {
	if e, ok := errors.AsType[*fault.Error](err); ok {
		return fault.New(e.Code, e.Pointer, "%s: %s", part, e.Detail)
	}
	return err
}

type rosMetadata struct {
	resolution     float64
	origin         [3]float64
	free, occupied float64
	negate         bool
	yawIsNaN       bool
	mode           string
}

var rosKeys = []string{"image", "resolution", "origin", "free_thresh", "occupied_thresh", "negate", "mode"}

// yamlNaN has no place in JSON. Without its point it is text, like the nan that C writes.
var yamlNaN = regexp.MustCompile(`(?i)\.(nan)\b`)

func (r *reading) rosMetadata(yaml []byte) (*rosMetadata, error) {
	text, _, err := textfile.DecodeWestern(yaml) // Only comments and the image's name can have letters that need it.
	if err == nil {
		text, err = textfile.YAML(yamlNaN.ReplaceAll(text, []byte("$1")))
	}
	if err != nil {
		return nil, err
	}
	var keys rosYAML
	if json.Unmarshal(text, &keys) != nil {
		return nil, invalid("expected keys such as resolution and origin; send the map's .yaml file")
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if !slices.Contains(rosKeys, key) {
			r.warn("yaml: %s is ignored; the keys are %s", textfile.Excerpt(key), strings.Join(rosKeys, ", "))
			break
		}
	}
	var m rosMetadata
	for _, read := range []func(rosYAML) error{m.readPlace, m.readThresholds, m.readNegate, m.readMode} {
		if err := read(keys); err != nil {
			return nil, err
		}
	}
	if m.yawIsNaN {
		r.warn("yaml: the origin's yaw is not a number, as ROS 1's map saver writes for a map without an orientation; it was taken as 0")
	}
	return &m, nil
}

// rosYAML holds the values of a map's YAML, as JSON.
type rosYAML map[string]json.RawMessage

// unquoted is a scalar's text. Quotes mean nothing to Nav2's YAML reader.
func unquoted(value []byte) string { return string(bytes.Trim(value, `"`)) }

func rosNumber(value json.RawMessage) (float64, bool) {
	v, err := strconv.ParseFloat(unquoted(value), 64)
	return v, err == nil && finite(v)
}

func (y rosYAML) refuse(key, want string) error {
	if y[key] == nil {
		return invalidAt("/"+key, "%s is missing; give %s", key, want)
	}
	return invalidAt("/"+key, "%s is %s; give %s", key, textfile.Excerpt(unquoted(y[key])), want)
}

func (m *rosMetadata) readPlace(y rosYAML) error {
	var ok bool
	if m.resolution, ok = rosNumber(y["resolution"]); !ok || m.resolution <= 0 {
		return y.refuse("resolution", "the side of a cell as a positive number, such as 0.05")
	}
	var origin []json.RawMessage
	ok = json.Unmarshal(y["origin"], &origin) == nil && len(origin) == len(m.origin)
	if m.yawIsNaN = ok && isNaN(unquoted(origin[2])); m.yawIsNaN {
		origin = origin[:2]
	}
	for i := 0; ok && i < len(origin); i++ {
		m.origin[i], ok = rosNumber(origin[i])
	}
	if !ok {
		return y.refuse("origin", "three finite numbers with decimal points, [x, y, yaw]")
	}
	return nil
}

func (m *rosMetadata) readThresholds(y rosYAML) error {
	var ok bool
	if m.occupied, ok = rosNumber(y["occupied_thresh"]); !ok || m.occupied < 0 || m.occupied > 1 {
		return y.refuse("occupied_thresh", "a fraction from 0 to 1, such as 0.65, and not a percentage")
	}
	if m.free, ok = rosNumber(y["free_thresh"]); !ok || m.free < 0 || m.free > m.occupied {
		return y.refuse("free_thresh", "a fraction from 0 to occupied_thresh, such as 0.196, and not a percentage")
	}
	return nil
}

func (m *rosMetadata) readNegate(y rosYAML) error {
	switch word := strings.ToLower(unquoted(y["negate"])); word {
	case "", "null", "false", "no", "n", "off":
	case "true", "yes", "y", "on":
		m.negate = true
	default:
		n, err := strconv.Atoi(word)
		if err != nil {
			return y.refuse("negate", "0 or 1")
		}
		m.negate = n != 0
	}
	return nil
}

func (m *rosMetadata) readMode(y rosYAML) error {
	switch m.mode = strings.ToLower(unquoted(y["mode"])); m.mode {
	case "", "null":
		m.mode = "trinary"
	case "trinary", "scale", "raw":
	default:
		return y.refuse("mode", "trinary, scale or raw")
	}
	return nil
}

// occupancy is the cell that an opaque pixel stands for.
func (m *rosMetadata) occupancy(grey int) int8 {
	if m.mode == "raw" {
		if grey > int(world.Occupied) {
			return world.Unknown
		}
		return int8(grey)
	}
	if !m.negate {
		grey = white - grey
	}
	// One rounding only, so that grey 204 lands on a threshold of 0.2.
	switch occ := float64(grey) / white; {
	case occ >= m.occupied:
		return world.Occupied
	case occ <= m.free:
		return world.Free
	case m.mode == "scale":
		return int8(math.Round(100 * (occ - m.free) / (m.occupied - m.free)))
	}
	return world.Unknown
}

func (m *rosMetadata) classify(r *reading, picture image.Image) *world.Map {
	var table [white + 1]int8
	for grey := range table {
		table[grey] = m.occupancy(grey)
	}
	width, height := picture.Bounds().Dx(), picture.Bounds().Dy()
	at, hasAlpha := straightColours(picture)
	cells, raw, trinary := make([]int8, width*height), m.mode == "raw", m.mode == "trinary"
	misread, differing, firstDiffering := 0, 0, image.Point{}
	for y := range height {
		for x := range width {
			c := at(x, y)
			grey := luma(c)
			cell, inHumble := table[grey], table[grey]
			if hasAlpha || c.R != c.G || c.G != c.B {
				inHumble = table[meanShade(c, hasAlpha && trinary)]
			}
			if c.A != 0xFFFF && !raw {
				if cell = world.Unknown; !trinary {
					inHumble = cell
				}
			}
			if cells[(height-1-y)*width+x] = cell; grey == saverUnknown && cell == world.Free {
				misread++
			}
			if cell != inHumble {
				if differing++; differing == 1 {
					firstDiffering = image.Pt(x, y)
				}
			}
		}
	}
	if differing > 0 {
		r.warn("%d pixels, first at %v from the top left, have a colour or alpha that Nav2 Humble reads as another cell: it averages the channels, "+
			"where later releases and Hedgeway take the luma; save the image as grey without alpha", differing, firstDiffering)
	}
	if misread > 0 && !m.negate {
		r.warn("%d cells have grey 205, which map savers write for unknown, but free_thresh %g makes them free; set free_thresh to 0.196 to keep them unknown", misread, m.free)
	}
	return &world.Map{
		Width: width, Height: height, Cells: cells,
		Resolution: m.resolution, Origin: world.Point{X: m.origin[0], Y: m.origin[1]}, Yaw: m.origin[2],
	}
}
