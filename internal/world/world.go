package world

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// World is a checked Spec. Making one allocates no grid.
type World struct {
	*Frame
	// Base is the world without any outcome's changes.
	Base *Variant
	// Warnings say where the description may not mean what its author thinks.
	Warnings []string

	limits    Limits
	vertices  int
	clearance float64 // in grid units
	obstacles []region
	maps      []occupancy
	key       Key // of all the above
}

// New checks a description against its limits.
func New(spec *Spec, limits Limits) (*World, error) {
	frame, err := newFrame(spec, limits.Nodes)
	if err != nil {
		return nil, err
	}
	w := &World{Frame: frame, Warnings: slices.Clone(spec.Warnings), limits: limits, clearance: spec.Clearance / frame.Cell}
	if w.clearance < 0 || w.clearance > frame.Diagonal() {
		return nil, fault.Invalid("/world/clearance", "clearance is %g; give the vehicle's radius, from 0 to the size of the world", spec.Clearance)
	}
	if err := w.checkVertices(spec.Obstacles, spec.Zones, "/world"); err != nil {
		return nil, err
	}
	if w.obstacles, err = frame.newRegions(spec.Obstacles, w.clearance, "/world/obstacles"); err != nil {
		return nil, err
	}
	d := new(Digest)
	d.frame(frame)
	d.Numbers(w.clearance).regions(w.obstacles)
	occupiedFrom := cmp.Or(spec.OccupiedFrom, DefaultOccupiedFrom)
	if spec.OccupiedFrom != 0 && (spec.Map == nil || spec.Map.Cells == nil) {
		return nil, fault.Invalid("/world/occupied_from", "occupied_from says which cells of world.map are walls, and this world has no occupancy grid there; remove it")
	}
	if occupiedFrom != DefaultOccupiedFrom { // Callers keep hashes.
		d.Indices(int(occupiedFrom))
	}
	if err := w.addMap(spec.Map, occupiedFrom, spec.UnknownFree, d, "/world/map"); err != nil {
		return nil, err
	}
	if spec.KeepOut != nil && spec.KeepOut.Values != nil {
		return nil, fault.Invalid("/world/keep_out", "map %s is a raster of numbers; use a mask or polygons here", spec.KeepOut.ID)
	}
	if err := w.addMap(spec.KeepOut, Occupied, true, d, "/world/keep_out"); err != nil {
		return nil, err
	}
	w.key = d.Key()

	one := &quantity{frame: frame, pointer: "/world", number: 1}
	unit := medium{weight: 1, base: terrain{one, one}}
	m, err := w.applyChanges(unit, &Changes{Zones: spec.Zones, Speed: spec.Speed, Cost: spec.Cost}, "/world")
	w.Base = &Variant{World: w, media: []medium{m}}
	if err == nil && spec.Map != nil && spec.Map.Values != nil && !w.Base.Variation().reads(spec.Map) {
		w.warn("map %s is a raster, which as world.map gives only the extent and no walls; name it in speed too, where 0 blocks, or store it as an occupancy grid", spec.Map.ID)
	}
	return w, err
}

func (w *World) warn(format string, args ...any) {
	w.Warnings = append(w.Warnings, fmt.Sprintf(format, args...))
}

// checkVertices counts shapes against the limit before they are converted.
func (w *World) checkVertices(obstacles []Shape, zones []Zone, pointer string) error {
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

// addMap adds a stored map's obstacles.
func (w *World) addMap(m *Map, occupiedFrom int8, unknownFree bool, d *Digest, pointer string) error {
	if m == nil {
		return nil
	}
	d.Text(pointer).Text(m.ID).flag("unknown is free", unknownFree)
	switch {
	case m.Layout != nil:
		return fault.Invalid(pointer, "map %s holds lanes; use a grid or polygons here", m.ID)
	case m.Cells != nil:
		w.maps = append(w.maps, occupancy{newCells(w.Frame, m, pointer), occupiedFrom, unknownFree})
		return w.maps[len(w.maps)-1].checkOverlap(w.extent)
	case m.Values == nil:
		reg, err := w.newRegion(&Shape{Polygons: m.Polygons}, w.clearance, pointer)
		w.obstacles = append(w.obstacles, reg)
		if !reg.overlaps(w.extent.grown(w.clearance)) {
			w.warn("the polygons of map %s lie wholly outside the world, so they block nothing; check that both are in the same coordinates", m.ID)
		}
		return err
	}
	return nil
}

// applyChanges returns m with the changes to its speed, cost and zones.
func (w *World) applyChanges(m medium, c *Changes, pointer string) (medium, error) {
	if c.Speed == nil && c.Cost == nil && len(c.Zones) == 0 {
		return m, nil
	}
	d := new(Digest).Include(m.key)
	base, err := w.newTerrain(c.Speed, c.Cost, d, pointer)
	if err != nil {
		return m, err
	}
	m.base, m.zones, m.regions = base.over(m.base), slices.Clip(m.zones), slices.Clip(m.regions)
	for i := range c.Zones {
		zone, at := &c.Zones[i], fmt.Sprintf("%s/zones/%d", pointer, i)
		if zone.Speed == nil && zone.Cost == nil {
			return m, fault.Invalid(at, "the zone changes nothing; give it a speed or a cost, or list it under obstacles")
		}
		reg, err := w.newRegion(&zone.Shape, 0, at)
		if err != nil {
			return m, err
		}
		d.regions([]region{reg})
		t, err := w.newTerrain(zone.Speed, zone.Cost, d, at)
		if err != nil {
			return m, err
		}
		m.zones, m.regions = append(m.zones, t), append(m.regions, reg)
	}
	m.key = d.Key()
	return m, nil
}

func (w *World) newTerrain(speed, cost *Quantity, d *Digest, pointer string) (t terrain, err error) {
	d.quantity("speed", speed)
	d.quantity("cost", cost)
	if t.speed, err = w.speed(speed, pointer+"/speed"); err != nil {
		return t, err
	}
	t.cost, err = w.cost(cost, pointer+"/cost")
	return t, err
}
