package travel

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Location is a place as a request gives it: by its Name, or else by coordinates.
type Location struct {
	Name string
	At   world.Point
	// Level, if it is set, is the level of a layout that At is on.
	Level string
}

// Names holds the points of a world's places, by id.
type Names map[string]world.Point

// NewNames gathers the places of a world. Its own replace those of its map.
func NewNames(spec *world.Spec) (Names, error) {
	names := Names{}
	for k, p := range spec.Places {
		if _, taken := names[p.ID]; taken {
			return nil, fault.Invalid(fmt.Sprintf("/world/places/%d/id", k), "the id %q is used twice; make the ids differ", p.ID)
		}
		names[p.ID] = p.At
	}
	if spec.Map != nil {
		for _, p := range spec.Map.Places {
			if _, taken := names[p.ID]; !taken {
				names[p.ID] = p.At
			}
		}
	}
	return names, nil
}

// Point returns the coordinates of a location on open ground.
func (n Names) Point(l Location, pointer string) (world.Point, error) {
	p, known := n[l.Name]
	switch {
	case l.Name == "":
		return l.At, nil
	case known:
		return p, nil
	case len(n) == 0:
		return p, fault.Invalid(pointer, "no place has the id %q, since the world has none; list them in world.places, or give coordinates", l.Name)
	}
	return p, errUnknownPlace(l.Name, pointer, n.sorted())
}

func (n Names) sorted() []string { return slices.Sorted(maps.Keys(n)) }

func errUnknownPlace(name, pointer string, known []string) error {
	return fault.Invalid(pointer, "no place has the id %q; %s", name, fault.Guess(name, slices.Values(known)))
}
