package travel

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// FieldsBytes bounds the fields of a layout that one query may put into the cache.
	FieldsBytes = 128 << 20
	// ManyFields of one variant save more time through a hierarchy than it takes to build.
	ManyFields = 1000
)

// Layout is a world of lanes that has been checked. Making one builds no graph.
type Layout struct {
	*world.Spec
	Names Names
	key   world.Key
}

// NewLayout checks a world whose Layout is set.
func NewLayout(spec *world.Spec) (*Layout, error) {
	names, err := NewNames(spec)
	if err != nil {
		return nil, err
	}
	l := &Layout{Spec: spec, Names: names}
	if spec.Map != nil {
		l.key = new(world.Digest).Text("layout").Text(spec.Map.ID).Key()
	} else {
		l.key = spec.Layout.Key()
	}
	return l, CheckSpeed(spec.Speed, "/world/speed")
}

// CheckSpeed refuses a speed that has no meaning on a layout.
func CheckSpeed(q *world.Quantity, pointer string) error {
	switch {
	case q == nil:
	case q.Layer != nil || q.Formula != "":
		return fault.Invalid(pointer, "on a layout, speed is a number: the vehicle's full speed; give slow lanes a speed of their own")
	case !(q.Number > 0):
		return fault.Invalid(pointer, "the speed is %g; give a positive number, and list what cannot be driven in closed", q.Number)
	}
	return nil
}

// Key is equal for equal layouts, whatever their speeds and closures.
func (l *Layout) Key() world.Key { return l.key }

// FullSpeed is the vehicle's speed under some changes, which may be nil.
func (l *Layout) FullSpeed(c *world.Changes) float64 {
	switch {
	case c != nil && c.Speed != nil:
		return c.Speed.Number
	case l.Speed != nil:
		return l.Speed.Number
	}
	return 1
}

// Lanes is one variant of a layout, for the time of one query. It is a Router.
type Lanes struct {
	*lanes.Graph
	*Loader
	names     Names
	hierarchy *lanes.Hierarchy
	// open identifies the layout and the speed, and key the closures too.
	open, key world.Key
}

// Lanes returns a layout at some speed, with the world's closures.
func (l *Loader) Lanes(ctx context.Context, layout *Layout, speed float64) (*Lanes, error) {
	key := new(world.Digest).Include(layout.key).Numbers(speed).Key()
	g, _, err := load(ctx, l.Cache, key, func(context.Context) (*lanes.Graph, error) { return lanes.New(layout.Layout, speed) })
	if err != nil {
		return nil, err
	}
	for k, p := range layout.Places {
		if _, taken := g.Named(p.ID); taken {
			return nil, fault.Invalid(fmt.Sprintf("/world/places/%d/id", k), "the layout has a node or a station %q already; give the place another id", p.ID)
		}
	}
	nodes, closed, err := g.Lookup(layout.Closed, "/world/closed")
	return (&Lanes{Graph: g, Loader: l, names: layout.Names, open: key}).Close(nodes, closed), err
}

// Close returns the variant with more nodes and lanes closed.
func (l *Lanes) Close(nodes, closed []int) *Lanes {
	v := *l
	v.Graph, v.hierarchy = l.Graph.Close(nodes, closed), nil
	nodes, closed = v.Closed()
	v.key = new(world.Digest).Include(l.open).Indices(nodes...).Indices(closed...).Key()
	return &v
}

// Reopened returns the variant with nothing closed.
func (l *Lanes) Reopened() *Lanes {
	return (&Lanes{Graph: l.Graph.Reopened(), Loader: l.Loader, names: l.names, open: l.open}).Close(nil, nil)
}

// Key is equal for variants with the same ways.
func (l *Lanes) Key() world.Key { return l.key }

// Place finds a location on the layout. If snap had to move it, warning says so.
func (l *Lanes) Place(at Location, snap float64, label Label) (_ lanes.Place, warning string, _ error) {
	if at.Name == "" {
		return l.join(at, snap, label)
	}
	if p, ok := l.Named(at.Name); ok {
		if !slices.ContainsFunc(p.Nodes(), l.NodeOpen) {
			return p, "", fault.New(label.Blocked, label.Pointer, "%s is %q, which is closed; open it, or choose another place", label.Name, at.Name)
		}
		return p, "", nil
	}
	var known bool
	if at.At, known = l.names[at.Name]; !known {
		return lanes.Place{}, "", errUnknownPlace(at.Name, label.Pointer, slices.AppendSeq(l.names.sorted(), l.Names()))
	}
	return l.join(at, snap, label)
}

func (l *Lanes) join(at Location, snap float64, label Label) (none lanes.Place, warning string, _ error) {
	if at.Level != "" && !slices.Contains(l.Levels(), at.Level) {
		return none, "", fault.Invalid(label.Pointer, "the layout has no level %q for %s; %s", at.Level, label.Name, fault.Guess(at.Level, slices.Values(l.Levels())))
	}
	switch joined := l.Join(at.At, at.Level, snap); {
	case len(joined) > 1:
		var levels []string
		for _, j := range joined {
			levels = append(levels, j.Level)
		}
		slices.Sort(levels)
		return none, "", fault.Invalid(label.Pointer, "%s at [%g, %g] is within snap of lanes on the levels %q; name its level, or give a place",
			label.Name, at.At.X, at.At.Y, levels)
	case len(joined) == 1 && joined[0].Distance > lanes.Tolerance:
		return joined[0].Place, fmt.Sprintf("%s is on no lane at [%g, %g]; snap moved it by %.3g to %s",
			label.Name, at.At.X, at.At.Y, joined[0].Distance, l.Describe(joined[0].Place)), nil
	case len(joined) == 1:
		return joined[0].Place, "", nil
	}
	mend := "open some"
	if nearest := l.Join(at.At, at.Level, math.Inf(1)); len(nearest) > 0 {
		mend = fmt.Sprintf("the nearest open place is %s, %g away, so set snap to that or more, or give a place", l.Describe(nearest[0].Place), fault.RoundUp(nearest[0].Distance))
	}
	return none, "", fault.New(label.Blocked, label.Pointer, "%s at [%g, %g] is on no open lane; %s", label.Name, at.At.X, at.At.Y, mend)
}

// Departure is Place for a place that a vehicle leaves. Of a station, that is its first open node.
func (l *Lanes) Departure(at Location, snap float64, label Label) (_ lanes.Place, warning string, _ error) {
	p, warning, err := l.Place(at, snap, label)
	if nodes := p.Nodes(); err == nil && len(nodes) > 1 {
		p = lanes.Node(nodes[slices.IndexFunc(nodes, l.NodeOpen)])
		warning = fmt.Sprintf("%s is the station %q, which has %d nodes; it was taken to be %s", label.Name, at.Name, len(nodes), l.Describe(p))
	}
	return p, warning, err
}

// From searches forwards from a place.
func (l *Lanes) From(p lanes.Place) *lanes.Tree {
	l.Count(false)
	return l.Graph.From(p)
}

// To searches backwards from a place.
func (l *Lanes) To(p lanes.Place) *lanes.Field {
	l.Count(false)
	if l.hierarchy != nil {
		return l.hierarchy.To(l.Graph, p)
	}
	return l.Graph.To(p)
}

// Prepare makes n calls of To faster, if they are enough for that to pay. It must not overlap with them.
func (l *Lanes) Prepare(ctx context.Context, n int) (err error) {
	if n >= ManyFields && !l.FieldsFit(n) && l.hierarchy == nil {
		l.hierarchy, _, err = CachedOn(ctx, l, new(world.Digest).Text("hierarchy"), l.Contract)
	}
	return err
}

// FieldsFit reports whether the cache is to keep the fields of n targets.
func (l *Lanes) FieldsFit(n int) bool { return 8*n*len(l.Layout.Nodes) <= FieldsBytes }

// FieldTo returns the time from everywhere to one of n targets, through the cache if their fields fit.
func (l *Lanes) FieldTo(ctx context.Context, target lanes.Place, n int) (*lanes.Field, error) {
	if !l.FieldsFit(n) {
		return l.To(target), nil
	}
	f, cached, err := CachedOn(ctx, l, target.AddTo(new(world.Digest)), func(context.Context) (*lanes.Field, error) {
		return l.Graph.To(target).On(nil), nil // The cache weighs and evicts the graph by itself.
	})
	if err != nil {
		return nil, err
	}
	l.Count(cached)
	return f.On(l.Graph), nil
}

// Costs implements Router, with one search for each place of the smaller side.
func (l *Lanes) Costs(ctx context.Context, sources, targets []lanes.Place) ([][]float64, error) {
	costs := make([][]float64, len(sources))
	for i := range costs {
		costs[i] = make([]float64, len(targets))
	}
	searches := min(len(sources), len(targets))
	return costs, l.Runner.Each(ctx, searches, func(k int) error {
		defer progress.Advance(ctx, 1/float64(searches))
		if len(sources) < len(targets) {
			tree := l.From(sources[k])
			for i, p := range targets {
				costs[k][i] = tree.Time(p).Seconds()
			}
			return nil
		}
		f, err := l.FieldTo(ctx, targets[k], searches)
		for i := 0; i < len(sources) && err == nil; i++ {
			costs[i][k] = f.Time(sources[i]).Seconds()
		}
		return err
	})
}

// CachedOn returns a value that follows from some lanes and from what d holds, building it if the cache lacks it.
func CachedOn[T Sized](ctx context.Context, l *Lanes, d *world.Digest, build func(context.Context) (T, error)) (value T, cached bool, err error) {
	return load(ctx, l.Cache, d.Include(l.key).Key(), build)
}
