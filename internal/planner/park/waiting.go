package park

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Waiting is where vehicles may wait.
type Waiting struct {
	Spots []Spot
	Areas []Area
}

// Spot is a place to wait at.
type Spot struct {
	ID string // the place's name when empty, or else the spot's index
	travel.Location
	Capacity int // 1 when 0
}

// Area is a shape to wait anywhere in.
type Area struct {
	ID string // "area-" and the area's index when empty
	world.Shape
}

// Checked returns the spots and areas with their ids, or refuses them.
func (w *Waiting) Checked(maxSpots int) (*Waiting, error) {
	if len(w.Spots)+len(w.Areas) == 0 {
		return nil, fault.Invalid("/waiting", "there is nowhere to wait; give spots or areas, or leave waiting out")
	}
	if err := fault.TooMany("/waiting", "spots and areas", len(w.Spots)+len(w.Areas), maxSpots, "--max-outcomes"); err != nil {
		return nil, err
	}
	checked, taken := new(Waiting), map[string]bool{}
	var err error
	claim := func(id, pointer string) string {
		if taken[id] && err == nil {
			err = fault.Invalid(pointer+"/id", "the id %q is used twice (a spot without an id has its place's, or its index); make the ids differ", id)
		}
		taken[id] = true
		return id
	}
	for k, s := range w.Spots {
		s.ID, s.Capacity = claim(cmp.Or(s.ID, s.Name, strconv.Itoa(k)), fmt.Sprintf("/waiting/spots/%d", k)), max(s.Capacity, 1)
		checked.Spots = append(checked.Spots, s)
	}
	for k, a := range w.Areas {
		checked.Areas = append(checked.Areas, Area{claim(cmp.Or(a.ID, AreaID(k)), AreaPointer(k)), a.Shape})
	}
	return checked, err
}

// CheckMoveCost refuses a price of driving that has no meaning.
func CheckMoveCost(price float64, pointer string) error {
	const dearest = 1e9 // Beyond it the rest of the value would vanish in rounding.
	if !(price >= 0 && price <= dearest) {
		return fault.Invalid(pointer, "move_cost is %g; give the price of a unit of driving time, from 0 to %g, such as 0.05", price, dearest)
	}
	return nil
}

// AreaID is the id of area k, if it has none of its own.
func AreaID(k int) string { return "area-" + strconv.Itoa(k) }

// AreaPointer points at area k.
func AreaPointer(k int) string { return "/waiting/areas/" + strconv.Itoa(k) }

// Label describes spot k in messages.
func (w *Waiting) Label(k int) travel.Label {
	field := "at"
	if w.Spots[k].Name != "" {
		field = "place"
	}
	return travel.Label{Name: fmt.Sprintf("spot %q", w.Spots[k].ID), Pointer: fmt.Sprintf("/waiting/spots/%d/%s", k, field), Blocked: fault.TargetBlocked}
}

// On converts the areas for a world.
func (w *Waiting) On(frame *world.World) ([]*world.Area, error) {
	areas := make([]*world.Area, len(w.Areas))
	for k := range areas {
		var err error
		if areas[k], err = frame.Area(&w.Areas[k].Shape, AreaPointer(k)); err != nil {
			return nil, err
		}
	}
	return areas, nil
}

// AddTo adds the spots and areas to a digest.
func (w *Waiting) AddTo(d *world.Digest) {
	for _, s := range w.Spots {
		d.Text(s.ID).Text(s.Name).Text(s.Level).Numbers(s.At.X, s.At.Y, float64(s.Capacity))
	}
	for _, a := range w.Areas {
		d.Text(a.ID).Text(fmt.Sprint(a.Rect, a.Polygons, a.Circle, a.Ellipse))
	}
}
