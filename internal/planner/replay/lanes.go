package replay

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// onLanes is the site of a layout. A vehicle finishes the lane that it is on.
type onLanes struct {
	*travel.Lanes
	fields memo[lanes.Place, *lanes.Field]
	trees  memo[lanes.Place, *lanes.Tree]
	ways   memo[[2]lanes.Place, way[lanes.Place]]
}

func newOnLanes(l *travel.Lanes, s size) *onLanes {
	return &onLanes{
		Lanes:  l,
		fields: newMemo[lanes.Place, *lanes.Field](s.searchesKept()), trees: newMemo[lanes.Place, *lanes.Tree](s.searchesThatFit() + 1),
		ways: newMemo[[2]lanes.Place, way[lanes.Place]](s.waysKept()),
	}
}

func (l *onLanes) field(ctx context.Context, to lanes.Place) (*lanes.Field, error) {
	return l.fields.get(to, func() (*lanes.Field, error) { return l.To(to), ctx.Err() })
}

func (l *onLanes) tree(ctx context.Context, from lanes.Place) (*lanes.Tree, error) {
	return l.trees.get(from, func() (*lanes.Tree, error) { return l.From(from), ctx.Err() })
}

func (l *onLanes) arrival(ctx context.Context, from, to lanes.Place, _ float64) (float64, error) {
	f, err := l.field(ctx, to)
	if err != nil {
		return 0, err
	}
	return f.Time(from).Seconds(), nil
}

func (l *onLanes) way(ctx context.Context, from, to lanes.Place) (way[lanes.Place], error) {
	return l.ways.get([2]lanes.Place{from, to}, func() (way[lanes.Place], error) {
		t, err := l.tree(ctx, from)
		if err != nil || math.IsInf(t.Time(to).Seconds(), 1) {
			return nil, err
		}
		return laneWay{l, t.Way(to)}, nil
	})
}

func (l *onLanes) costs(ctx context.Context, from lanes.Place, to []lanes.Place) (costs []float64, err error) {
	costs = make([]float64, len(to))
	if len(to) <= laneTargets { // Few places are asked for again and again.
		for k := 0; k < len(to) && err == nil; k++ {
			costs[k], err = l.arrival(ctx, from, to[k], 0)
		}
		return costs, err
	}
	t, err := l.tree(ctx, from)
	for k := 0; k < len(to) && err == nil; k++ {
		costs[k] = t.Time(to[k]).Seconds()
	}
	return costs, err
}

func (l *onLanes) anchor(at lanes.Place) lanes.Place { return at }

type laneWay struct {
	on *onLanes
	lanes.Way
}

func (w laneWay) at(t float64) stop[lanes.Place] {
	s := w.Until(lanes.Ticks(t)).End()
	return stop[lanes.Place]{s.Place, s.Time.Seconds()}
}

func (w laneWay) stops() []stop[lanes.Place] {
	stops := make([]stop[lanes.Place], len(w.Way))
	for k, s := range w.Way {
		stops[k] = stop[lanes.Place]{s.Place, s.Time.Seconds()}
	}
	return stops
}

func (w laneWay) trace(until float64, visit visitor) {
	ahead, level := w.Until(lanes.Ticks(until)), ""
	w.on.Trace(ahead, func(at world.Point, t lanes.Time) {
		if len(ahead) > 0 && t >= ahead[0].Time { // The points of a curve keep the level of the stop before.
			_, level = w.on.Position(ahead[0].Place)
			ahead = ahead[1:]
		}
		visit(at, level, t.Seconds())
	})
}
