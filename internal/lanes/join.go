package lanes

import (
	"math"
	"slices"

	"github.com/tidwall/rtree"

	"github.com/hedgeway/hedgeway/internal/world"
)

// Tolerance is the distance within which a point lies on a lane or a node: a
// micrometre, which is above the rounding of any coordinates on Earth.
const Tolerance = 1e-6

// index finds the nodes and the lanes near a point. A lift can be joined only at its nodes.
type index struct {
	plane func(world.Point) world.Vec
	// items are the indices of lanes, and the complements of those of nodes.
	items  rtree.RTreeG[int]
	levels []string
}

func newIndex(l *world.Layout) *index {
	ix := &index{plane: l.Plane(), levels: l.Levels()}
	insert := func(item int, points ...world.Point) {
		lo := ix.plane(points[0])
		hi := lo
		for _, p := range points {
			v := ix.plane(p)
			lo, hi = world.Vec{X: min(lo.X, v.X), Y: min(lo.Y, v.Y)}, world.Vec{X: max(hi.X, v.X), Y: max(hi.Y, v.Y)}
		}
		ix.items.Insert([2]float64{lo.X, lo.Y}, [2]float64{hi.X, hi.Y}, item)
	}
	for k := range l.Nodes {
		insert(^k, l.Nodes[k].At)
	}
	for k := range l.Lanes {
		if lane := &l.Lanes[k]; l.Nodes[lane.From].Level == l.Nodes[lane.To].Level {
			points, _ := l.LaneLine(lane)
			insert(k, points...)
		}
	}
	return ix
}

// Levels returns the names of the layout's levels, without searching its nodes again.
func (n *network) Levels() []string { return n.index().levels }

// Joined is the place of a level that is nearest to some point.
type Joined struct {
	Place    Place
	Level    string
	Distance float64
}

// Join returns, for each level with an open node or lane within reach of p, the nearest
// place on it. The nearest level is first. With a level's name, only that level counts.
func (g *Graph) Join(p world.Point, level string, reach float64) (joined []Joined) {
	ix := g.index()
	v, wanted := ix.plane(p), len(ix.levels)
	if level != "" {
		wanted = 1
	}
	target := [2]float64{v.X, v.Y}
	squared := func(_, _ [2]float64, item int) float64 { return math.Pow(ix.plane(g.foot(item, v).at).Dist(v), 2) }
	ix.items.Nearby(rtree.BoxDist(target, target, squared), func(_, _ [2]float64, item int, squared float64) bool {
		distance := math.Sqrt(squared)
		if !(distance <= reach+Tolerance) || len(joined) == wanted && distance > joined[wanted-1].Distance+Tolerance {
			return false
		}
		f := g.foot(item, v)
		if distance <= Tolerance {
			f.at = p
		}
		place, open := g.placeOf(f)
		if _, on := g.Position(place); open && (level == "" || on == level) {
			if k := slices.IndexFunc(joined, func(j Joined) bool { return j.Level == on }); k < 0 {
				joined = append(joined, Joined{place, on, distance})
			} else if known := joined[k].Place; known.detail != nil && ix.plane(known.at).Dist(ix.plane(f.at)) <= Tolerance {
				joined[k].Place = merged(known, place)
			}
		}
		return true
	})
	return joined
}

// merged joins two places at one point. Lanes may coincide, as the two directions of an aisle do, and a node wins.
func merged(known, other Place) Place {
	if other.detail == nil {
		return other
	}
	known.along = append(known.along, other.along...)
	return known
}

// foot is the point of a node or a lane that is nearest to another point.
type foot struct {
	item  int
	at    world.Point
	share float64
}

func (n *network) foot(item int, v world.Vec) foot {
	if item < 0 {
		return foot{item: item, at: n.Layout.Nodes[^item].At}
	}
	plane := n.index().plane
	points, shares := n.Layout.LaneLine(&n.Layout.Lanes[item])
	best, least := foot{item: item, at: points[0]}, math.Inf(1)
	for k := 1; k < len(points); k++ {
		a, b := plane(points[k-1]), plane(points[k])
		if nearest := v.Nearest(a, b); a != b && nearest.Dist(v) < least {
			s := nearest.Dist(a) / b.Dist(a)
			best.at = world.Point(world.Vec(points[k-1]).Lerp(world.Vec(points[k]), s))
			best.share, least = shares[k-1]+s*(shares[k]-shares[k-1]), nearest.Dist(v)
		}
	}
	return best
}

func (g *Graph) placeOf(f foot) (_ Place, open bool) {
	if f.item < 0 {
		return Node(^f.item), g.NodeOpen(^f.item)
	}
	plane, lane := g.index().plane, &g.Layout.Lanes[f.item]
	for _, end := range [...]int{lane.From, lane.To} {
		if plane(g.Layout.Nodes[end].At).Dist(plane(f.at)) <= Tolerance {
			return Node(end), g.NodeOpen(end)
		}
	}
	return Place{detail: &detail{along: []along{{f.item, f.share}}, at: f.at}}, g.laneOpen(f.item)
}
