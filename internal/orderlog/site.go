package orderlog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// WithoutTo returns the orders without the places at which they end.
func (l *Log) WithoutTo() *Log {
	part := l.Slice(0, l.Len())
	part.To = nil
	return part
}

// In is CheckPlaces for a log from a file, whose names were made plain. It returns the orders with the world's own spellings.
func (l *Log) In(spec *world.Spec) (*Log, error) {
	spelling := map[string]string{}
	for _, name := range namesIn(spec) {
		if plain := plainName(name); spelling[plain] != plain {
			spelling[plain] = name
		}
	}
	respelled, shared := l.Slice(0, l.Len()), true
	for i, p := range l.Places {
		if name, known := spelling[p.Name]; known && name != p.Name {
			if shared {
				respelled.Places, shared = slices.Clone(l.Places), false
			}
			respelled.Places[i].Name = name
		}
	}
	return respelled, respelled.CheckPlaces(spec)
}

// CheckPlaces refuses orders at names that a world lacks, and lists those names.
func (l *Log) CheckPlaces(spec *world.Spec) error {
	const shown, guessed = 100, 10
	names, known := namesIn(spec), map[string]bool{"": true}
	for _, name := range names {
		known[name] = true
	}
	uses := make([]int32, len(l.Places))
	for _, column := range [][]int32{l.Place, l.To} {
		for _, p := range column {
			if p != NoPlace {
				uses[p]++
			}
		}
	}
	var lacking []int
	for p, place := range l.Places {
		if uses[p] > 0 && !known[place.Name] {
			lacking = append(lacking, p)
		}
	}
	if lacking == nil {
		return nil
	}
	slices.SortStableFunc(lacking, func(p, q int) int { return int(uses[q] - uses[p]) })
	var list []string
	for i, p := range lacking[:min(len(lacking), shown)] {
		name := l.Places[p].Name
		entry := textfile.Excerpt(name)
		if i < guessed {
			if guess := fault.Closest(name, slices.Values(names)); guess != "" {
				entry += fmt.Sprintf(" (did you mean %q?)", guess)
			}
		}
		list = append(list, entry)
	}
	if len(lacking) > shown {
		list = append(list, fmt.Sprintf("and %d more", len(lacking)-shown))
	}
	return fault.Invalid("", "the world lacks %d of the orders' places, the most frequent first: %s; add them to world.places, or correct the orders",
		len(lacking), strings.Join(list, ", "))
}

func namesIn(spec *world.Spec) (names []string) {
	for _, p := range spec.Places {
		names = append(names, p.ID)
	}
	if spec.Map != nil {
		for _, p := range spec.Map.Places {
			names = append(names, p.ID)
		}
	}
	if spec.Layout != nil {
		for i := range spec.Layout.Nodes {
			names = append(names, spec.Layout.Nodes[i].ID)
		}
		for _, s := range spec.Layout.Stations {
			names = append(names, s.ID)
		}
	}
	return names
}
