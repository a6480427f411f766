package replay

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/planner/park/layout"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// OnLayout replays the orders on lanes. The spec has no outcomes. The result lacks its Report.
func (r *Replay) OnLayout(ctx context.Context, spec *layout.Spec) (*Result, error) {
	l, err := r.Loader.Lanes(ctx, spec.World, spec.World.FullSpeed(nil))
	if err != nil {
		return nil, err
	}
	size := r.onLayout(l.Layout, spec.CountSpots())
	run := &run[lanes.Place]{Replay: r, size: size, site: newOnLanes(l, size), locate: l.Place, position: l.Position, places: map[orderlog.Place]lanes.Place{}}
	run.spots.point = func(p lanes.Place) world.Point { at, _ := l.Position(p); return at }
	listed, err := spec.Spots(l)
	if err != nil {
		return nil, err
	}
	for _, s := range listed {
		if nodes := s.Place.Nodes(); len(nodes) == 0 || slices.ContainsFunc(nodes, l.NodeOpen) {
			run.spots.add(s.ID, s.Place, max(s.Capacity, 1))
		}
	}
	if err := run.placeVehicles(l.Departure); err != nil {
		return nil, err
	}
	return run.replay(ctx)
}

// OnGround replays the orders on open ground. areas are those of Waiting, which is not nil. The result lacks its Report.
func (r *Replay) OnGround(ctx context.Context, g *travel.Ground, w *world.World, names travel.Names, areas []*world.Area) (*Result, error) {
	points := map[world.Vec]world.Point{}
	// Clutter can make fields necessary on even ground. Fewer are then kept, in the memory that was estimated.
	size := r.onGround(w, w.Base.Variation().Even())
	searches := max(int64(size.searchesKept())*size.searchBytes/r.onGround(w, g.Exact()).searchBytes, 1)
	run := &run[world.Vec]{Replay: r, size: size, site: newOnGround(g, size, int(searches)), places: map[orderlog.Place]world.Vec{}}
	run.locate = func(l travel.Location, snap float64, label travel.Label) (world.Vec, string, error) {
		point, err := names.Point(l, label.Pointer)
		if err != nil {
			return world.Vec{}, "", err
		}
		at, warning, err := g.Place(point, snap, label)
		return at.Vec, warning, err
	}
	run.position = func(v world.Vec) (world.Point, string) { return g.Point(v), "" }
	run.spots.point = func(v world.Vec) world.Point {
		if p, given := points[v]; given {
			return p
		}
		return g.Point(v)
	}
	for k, s := range r.Waiting.Spots {
		at, warning, err := run.locate(s.Location, r.Snap, r.Waiting.Label(k))
		if err != nil {
			return nil, err
		}
		if run.spots.add(s.ID, at, s.Capacity); warning != "" {
			r.Warn("%s", warning)
		} else {
			points[at], _ = names.Point(s.Location, "")
		}
	}
	if err := run.placeVehicles(run.locate); err != nil {
		return nil, err
	}
	if len(areas) > 0 {
		if err := addAreas(run, g, areas); err != nil {
			return nil, err
		}
	}
	return run.replay(ctx)
}

// addAreas makes spots of points of the areas: those nearest to the history's busiest places, and a lattice.
func addAreas(r *run[world.Vec], g *travel.Ground, areas []*world.Area) error {
	places, ends, err := r.past()
	if err != nil {
		return err
	}
	share := max(pointsInAreas(len(r.starts))/2/len(areas), 1)
	busiest := mostFrequent(append(places, ends...), share)
	apart, given := max(2*r.World.Clearance/g.Cell, 1), len(r.spots.places)
	for k, area := range areas {
		for _, p := range append(slices.Clone(busiest), lattice(area, share)...) {
			p, free := g.FreeBeside(area.Nearest(p))
			if free && !slices.ContainsFunc(r.spots.places, func(q world.Vec) bool { return p.Dist(q) < apart }) {
				r.spots.add(r.Waiting.Areas[k].ID, p, 1)
			}
		}
	}
	r.spots.inArea = func(p world.Vec) bool {
		return slices.ContainsFunc(areas, func(a *world.Area) bool { return a.Contains(p) })
	}
	r.Warn("home and hedgeway chose among %d points of the ground that vehicles may wait on, where a fleet plan may choose any; give spots for an exact replay",
		len(r.spots.places)-given)
	return nil
}

// lattice returns about n points that cover the box round an area.
func lattice(area *world.Area, n int) (points []world.Vec) {
	size := area.Max.Sub(area.Min)
	step := max(math.Sqrt(size.X*size.Y/float64(n)), max(size.X, size.Y)/float64(n), 1)
	columns, rows := max(math.Round(size.X/step), 1), max(math.Round(size.Y/step), 1)
	for i := 0.5; i < columns; i++ {
		for j := 0.5; j < rows; j++ {
			points = append(points, area.Min.Add(world.Vec{X: size.X * i / columns, Y: size.Y * j / rows}))
		}
	}
	return points
}
