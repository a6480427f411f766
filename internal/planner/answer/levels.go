package answer

import (
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Stretch is the part of a path that stays on one level.
type Stretch struct {
	Level string
	Path  []TimedPoint
}

// Stretches cuts a path where its way changes level. A ride in a lift is in no
// stretch, and a ramp is in the one before it. On open ground, where l is nil,
// the whole path is one stretch.
func (l *Layout) Stretches(way Way, path []TimedPoint) []Stretch {
	var stretches []Stretch
	level, begin, at := way.Level, 0, 0
	for _, step := range way.Steps {
		lane := &l.Lanes[step.Lane]
		end := &l.Nodes[lane.To]
		if step.Reverse {
			end = &l.Nodes[lane.From]
		}
		if step.End < 1 || at == len(path)-1 {
			break
		}
		entry := at
		for at++; at < len(path)-1 && path[at].Point != end.At; {
			at++
		}
		if end.Level == level {
			continue
		}
		last := at
		if lane.Time > 0 {
			last = entry
		}
		stretches = append(stretches, Stretch{level, path[begin : last+1]})
		level, begin = end.Level, at
	}
	return append(stretches, Stretch{level, path[begin:]})
}

// CheckLevel refuses a level that the layout, which may be nil, lacks. The empty level passes.
func (l *Layout) CheckLevel(level string) error {
	if level == "" {
		return nil
	}
	if l == nil {
		return fault.Invalid("", "only a lane layout has levels; leave out the query parameter level")
	}
	const mostListed = 20
	switch levels := l.Levels(); {
	case slices.Contains(levels, level):
		return nil
	case len(levels) == 1:
		return fault.Invalid("", "the layout has only one level; leave out the query parameter level")
	default:
		return fault.Invalid("", "the layout has no level %.40q; give one of %.40q", level, levels[:min(len(levels), mostListed)])
	}
}
