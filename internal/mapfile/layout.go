package mapfile

import (
	"github.com/hedgeway/hedgeway/internal/layoutfile"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// LayoutPeak is about the most memory that Read takes for a lane layout. It is
// 0 for most other files.
func LayoutPeak(data []byte) int64 { return layoutfile.Peak(data) }

func loadLayout(format layoutfile.Format, text []byte, opts Options) (*File, error) {
	return load(Format(format), func(r *reading, text []byte) (*world.Map, error) {
		layout, warnings, err := layoutfile.Read(format, text, opts.Layout, r.Vertices)
		if err != nil {
			return nil, err
		}
		r.warnings = warnings
		return &world.Map{Layout: layout, Bounds: layout.Bounds()}, nil
	}, text, opts)
}

func readYAMLLayout(text []byte, opts Options) (*File, error) {
	text, err := textfile.YAML(text)
	if err != nil {
		return nil, asMapFault(err)
	}
	format := layoutfile.Detect(text)
	if format == "" {
		return nil, invalid("this YAML is no layout; %s", knownFormats)
	}
	return loadLayout(format, text, opts)
}

func layoutNames(l *world.Layout) (names []string) {
	for _, node := range l.Nodes {
		names = append(names, node.ID, node.Level, node.MapID)
	}
	for _, lane := range l.Lanes {
		names = append(names, lane.ID)
	}
	for _, station := range l.Stations {
		names = append(names, station.ID)
	}
	return names
}
