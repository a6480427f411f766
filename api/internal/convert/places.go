package convert

import (
	"encoding/json"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

func place(_ string, p *wire.Place) world.Place { return world.Place{ID: p.ID, At: point(p.At)} }

// oneOf demands either coordinates, written in some form, or names in their place.
func (r *Reader) oneOf(at, what, coordinates, form string, hasCoordinates bool, names string, hasNames bool) {
	switch {
	case hasCoordinates && hasNames:
		r.invalid(at+"/"+names, "%s has %s and %s; keep one of them", what, coordinates, names)
	case !hasCoordinates && !hasNames:
		r.invalid(at+"/"+coordinates, "%s lacks %q; add it as %s, or use %s", what, coordinates, form, names)
	}
}

// location converts a point, which may have a level, or the name in its place. The last three arguments are what those fields are called.
func (r *Reader) location(at, what string, p *wire.Point, name, level *string, pointField, nameField, levelField string) travel.Location {
	r.oneOf(at, what, pointField, "[x, y]", p != nil, nameField, name != nil)
	if level != nil {
		if (worldReader{r}).needsLayout(at+"/"+levelField, true, "remove it"); name != nil {
			r.invalid(at+"/"+levelField, "%s goes with %s, not with %s; remove it", levelField, pointField, nameField)
		}
	}
	return travel.Location{Name: or(name, ""), At: point(or(p, wire.Point{})), Level: or(level, "")}
}

func (r *Reader) waiting(w *wire.Waiting) *park.Waiting {
	if w == nil {
		return nil
	}
	return &park.Waiting{Spots: each("/waiting/spots", w.Spots, r.spot), Areas: each("/waiting/areas", w.Areas, r.area)}
}

func (r *Reader) spot(at string, s *wire.Spot) park.Spot {
	return park.Spot{ID: or(s.ID, ""), Location: r.location(at, "a spot", s.At, s.Place, s.Level, "at", "place", "level"), Capacity: int(or(s.Capacity, 1))}
}

// area takes its id from the member that a GeoJSON feature has for it.
func (r *Reader) area(at string, s *wire.Shape) (area park.Area) {
	shape := *s
	if shape.ID = nil; s.ID != nil && json.Unmarshal(*s.ID, &area.ID) != nil {
		var number json.Number
		if json.Unmarshal(*s.ID, &number) != nil {
			r.invalid(at+"/id", "an area's id must be a text; put it in quotes")
		}
		area.ID = number.String()
	}
	area.Shape = worldReader{r}.shape(at, &shape)
	return area
}
