package world

import (
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// World is a checked Spec. Making one allocates no grid.
type World struct {
	*Frame
	// Base is the world without any outcome's changes.
	Base *Variant

	limits    Limits
	vertices  int
	clearance float64 // in grid units
	obstacles []figure
	maps      []occupancy
	key       Key // of all the above
}

// New checks a description against its limits.
func New(spec *Spec, limits Limits) (*World, error) {
	frame, err := newFrame(spec, limits.Nodes)
	if err != nil {
		return nil, err
	}
	w := &World{Frame: frame, limits: limits, clearance: spec.Clearance / frame.Cell}
	if w.clearance < 0 || w.clearance > frame.Diagonal() {
		return nil, fault.Invalid("/world/clearance", "clearance is %g; give the vehicle's radius, from 0 to the size of the world", spec.Clearance)
	}
	if err := w.admit(spec.Obstacles, spec.Zones, "/world"); err != nil {
		return nil, err
	}
	if w.obstacles, err = frame.figures(spec.Obstacles, w.clearance, "/world/obstacles"); err != nil {
		return nil, err
	}
	d := new(Digest)
	d.frame(frame)
	d.Numbers(w.clearance).figures(w.obstacles)
	if err := w.lay(spec.Map, spec.UnknownFree, d, "/world/map"); err != nil {
		return nil, err
	}
	if spec.KeepOut != nil && spec.KeepOut.Values != nil {
		return nil, fault.Invalid("/world/keep_out", "map %s is a raster of numbers; use a mask or polygons here", spec.KeepOut.ID)
	}
	if err := w.lay(spec.KeepOut, true, d, "/world/keep_out"); err != nil {
		return nil, err
	}
	w.key = d.Key()

	one := &quantity{frame: frame, pointer: "/world", number: 1}
	plain := medium{weight: 1, base: going{one, one}}
	m, err := w.alter(plain, &Changes{Zones: spec.Zones, Speed: spec.Speed, Cost: spec.Cost}, "/world")
	w.Base = &Variant{World: w, media: []medium{m}}
	return w, err
}

// admit counts shapes against the limit before they are converted.
func (w *World) admit(obstacles []Shape, zones []Zone, pointer string) error {
	for i := range obstacles {
		w.vertices += obstacles[i].vertices()
	}
	for i := range zones {
		w.vertices += zones[i].vertices()
	}
	if w.vertices > w.limits.Vertices {
		return fault.New(fault.TooLarge, pointer,
			"the shapes have %d vertices (a circle or ellipse counts %d), over the limit of %d (--max-vertices); simplify them, or store a gridded map",
			w.vertices, ellipseSides, w.limits.Vertices)
	}
	return nil
}

// lay adds a stored map's obstacles.
func (w *World) lay(m *Map, unknownFree bool, d *Digest, pointer string) error {
	if m == nil {
		return nil
	}
	d.Text(pointer).Text(m.ID).flag("unknown is free", unknownFree)
	switch {
	case m.Cells != nil:
		w.maps = append(w.maps, occupancy{w.cells(m), unknownFree})
		return w.checkOverlap(w.maps[len(w.maps)-1].cells, pointer)
	case m.Values == nil:
		fig, err := w.figure(&Shape{Polygons: m.Polygons}, w.clearance, pointer)
		w.obstacles = append(w.obstacles, fig)
		return err
	}
	return nil
}

// alter returns m with the changes to its going.
func (w *World) alter(m medium, c *Changes, pointer string) (medium, error) {
	if c.Speed == nil && c.Cost == nil && len(c.Zones) == 0 {
		return m, nil
	}
	d := new(Digest).Include(m.key)
	base, err := w.going(c.Speed, c.Cost, d, pointer)
	if err != nil {
		return m, err
	}
	m.base, m.zones, m.figures = base.over(m.base), slices.Clip(m.zones), slices.Clip(m.figures)
	for i := range c.Zones {
		zone, at := &c.Zones[i], fmt.Sprintf("%s/zones/%d", pointer, i)
		if zone.Speed == nil && zone.Cost == nil {
			return m, fault.Invalid(at, "the zone changes nothing; give it a speed or a cost, or list it under obstacles")
		}
		fig, err := w.figure(&zone.Shape, 0, at)
		if err != nil {
			return m, err
		}
		d.figures([]figure{fig})
		g, err := w.going(zone.Speed, zone.Cost, d, at)
		if err != nil {
			return m, err
		}
		m.zones, m.figures = append(m.zones, g), append(m.figures, fig)
	}
	m.key = d.Key()
	return m, nil
}

func (w *World) going(speed, cost *Quantity, d *Digest, pointer string) (g going, err error) {
	d.quantity("speed", speed)
	d.quantity("cost", cost)
	if g.speed, err = w.speed(speed, pointer+"/speed"); err != nil {
		return g, err
	}
	g.cost, err = w.cost(cost, pointer+"/cost")
	return g, err
}
