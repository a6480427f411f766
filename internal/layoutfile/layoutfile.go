// Package layoutfile reads the lane layouts of fleet managers, one reader to a
// format. What affects driving and cannot be kept is named in a warning. Every
// error is a [fault.Error] that gives the cause and its place in the file.
package layoutfile

import (
	"bytes"
	"math"
	"regexp"

	"github.com/tidwall/gjson"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Format names a file format. The values are part of the HTTP contract.
type Format string

// The formats that can be read.
const (
	LIF       Format = "lif"
	OpenTCS   Format = "opentcs"
	OpenRMF   Format = "open_rmf"
	Nav2Route Format = "nav2_route"
	Hedgeway  Format = "hedgeway"
)

// Options choose among what a file describes, and add what it leaves out.
type Options struct {
	// VehicleType and Loaded say whose nodes and edges to take from a LIF file.
	VehicleType string
	Loaded      bool
	// Graph is the graph_idx of the lanes to take from an Open-RMF building.
	Graph int
	// LiftTime is what a ride in a lift takes. If 0, a default is used, with a warning.
	LiftTime float64
}

// Check refuses the options that mean nothing in a format.
func (o Options) Check(format Format) error {
	const misplaced = "%s is for %s, and this file's format is %s; leave it out"
	switch {
	case (o.VehicleType != "" || o.Loaded) && format != LIF:
		return fault.Invalid("", misplaced, "the choice of vehicle_type and loaded", "LIF", format)
	case o.Graph != 0 && format != OpenRMF:
		return fault.Invalid("", misplaced, "graph", "Open-RMF", format)
	case o.LiftTime != 0 && format != LIF && format != OpenRMF:
		return fault.Invalid("", misplaced, "lift_time", "LIF and Open-RMF", format)
	case !(o.LiftTime >= 0) || math.IsInf(o.LiftTime, 0):
		return fault.Invalid("", "lift_time is %g; give a positive number of seconds", o.LiftTime)
	}
	return nil
}

// yamlKey opens a line of an Open-RMF file or of a layout in YAML.
var yamlKey = regexp.MustCompile(`(?m)^["']?(levels|layout|nodes)["']?[ \t]*:`)

// LooksLikeYAML reports whether decoded text that is not JSON may be a layout.
func LooksLikeYAML(text []byte) bool { return yamlKey.Match(text) }

// Detect tells the format of valid JSON. It returns "" for what is no layout.
func Detect(json []byte) Format {
	has := func(path string) bool { return gjson.GetBytes(json, path).Exists() }
	switch {
	case has("features.#(properties.startid)"):
		return Nav2Route
	case has("type"), has("info"), has("msg"): // GeoJSON and grids may have members of any name.
		return ""
	case has("layouts"):
		return LIF
	case has("levels"):
		return OpenRMF
	case has("layout"), has("nodes"):
		return Hedgeway
	}
	return ""
}

// Read reads a layout of at most maxNodes nodes. The text is decoded XML for
// OpenTCS, and valid JSON for the others.
func Read(format Format, text []byte, opts Options, maxNodes int) (layout *world.Layout, warnings []string, err error) {
	b := newBuilder(opts, maxNodes)
	switch format {
	case OpenTCS:
		readOpenTCS(b, text)
	case LIF:
		readLIF(b, b.document(text))
	case OpenRMF:
		readOpenRMF(b, b.document(text))
	case Nav2Route:
		readNav2(b, b.document(text))
	case Hedgeway:
		readHedgeway(b, b.document(text))
	}
	return b.finish()
}

// Peak is about the most memory that reading a file as a layout takes. It is 0
// for most files that are none.
func Peak(data []byte) int64 {
	const (
		perYAMLByte = 160 // The parser's tree is large.
		perByte     = 12  // The shortest lane in JSON, while the list of lanes grows.
	)
	if len(data) <= textfile.MaxYAMLBytes {
		if text, _, err := textfile.DecodeWestern(data); err == nil && LooksLikeYAML(text) {
			return perYAMLByte * int64(len(text))
		}
	}
	for _, mark := range []string{`"lanes"`, `"layouts"`, `"startid"`, `<model`} {
		if bytes.Contains(data, []byte(mark)) {
			return perByte * int64(len(data))
		}
	}
	return 0
}
