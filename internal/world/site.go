package world

import (
	"context"
	"iter"
	"math"
	"slices"
	"sync/atomic"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// Site is a Variant made ready for planning. It is safe for concurrent use.
//
// The raster and the exact geometry agree: the FreePoints of any two neighbouring
// open nodes are joined by a Clear segment.
type Site struct {
	*Frame
	Variation
	// Time and Cost are what one grid step takes at each node. They are one
	// field when the running cost is 1.
	Time, Cost *solver.Field

	walls      *walls
	media      []medium
	zoneEdges  *buckets    // the edges of all zones, and of the layers that have few
	rasters    []*cells    // the other layers
	freePoints map[int]Vec // by index, for the open nodes that lie on an obstacle's edge
	// standstill is set if the speed blocks some node.
	standstill atomic.Bool
}

// Each runs do(0) to do(n-1), perhaps in parallel.
type Each func(ctx context.Context, n int, do func(i int) error) error

// Build rasterises the variant and indexes its geometry. Other work on the site
// can be done alongside the rasterising, if it does not read the nodes.
func (v *Variant) Build(ctx context.Context, kernel solver.Kernel, each Each, alongside ...func(*Site) error) (*Site, error) {
	s := &Site{
		Frame:      v.Frame,
		Variation:  v.Variation(),
		walls:      newWalls(v.Frame, slices.Concat(v.obstacles, v.addedRegions()), v.maps, v.clearance),
		media:      slices.Clone(v.media),
		freePoints: map[int]Vec{},
	}
	var zoneEdges []capsule
	for i := range s.media {
		m := &s.media[i]
		m.index = newRegionIndex(m.regions, s.Epsilon, s.extent.grown(1))
		zoneEdges = append(zoneEdges, m.index.edges.capsules...)
	}
	for i, layer := range s.layers {
		var asZones bool
		if slices.Contains(s.layers[:i], layer) {
			continue
		}
		if zoneEdges, asZones = layer.appendZoneEdges(zoneEdges, s.Epsilon, s.walls); !asZones {
			s.rasters = append(s.rasters, layer)
		}
	}
	s.ImplicitJumps = s.jumps || len(s.rasters) > 0
	s.zoneEdges = newBuckets(zoneEdges, s.extent.grown(1), false)

	s.Time = solver.NewField(s.Grid, solver.Blocked)
	s.Cost = s.Time
	if s.CostVaries || slices.ContainsFunc(s.media, func(m medium) bool { return m.base.cost.number != 1 }) {
		s.Cost = solver.NewField(s.Grid, solver.Blocked)
	}
	err := each(ctx, 1+len(alongside), func(k int) error {
		if k > 0 {
			return alongside[k-1](s)
		}
		if err := rasterise(ctx, s, kernel, each); err != nil {
			return err
		}
		return reconcile(ctx, s)
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Bytes is about the memory that the site holds.
func (s *Site) Bytes() int {
	n := s.Time.Bytes() + s.walls.edges.bytes() + s.walls.polygons.bytes() + 3*s.zoneEdges.bytes() + 48*len(s.freePoints)
	if s.Cost != s.Time {
		n += s.Cost.Bytes()
	}
	for _, m := range s.walls.maps {
		n += m.Bytes()
	}
	for _, layer := range s.layers {
		n += layer.Bytes()
	}
	return n
}

// Open reports whether paths may pass through a node.
func (s *Site) Open(n solver.Node) bool { return s.Contains(n) && s.Time.At(n) < solver.Blocked }

// FreePoint is the free point that stands for an open node.
func (s *Site) FreePoint(n solver.Node) Vec {
	if v, ok := s.freePoints[s.Index(n)]; ok {
		return v
	}
	return NodeVec(n)
}

// Free reports whether the vehicle can be at p.
func (s *Site) Free(p Vec) bool { return s.inside(p) && !s.walls.contains(p) && s.Rate(p).Passable() }

// maxOffset, in multiples of Epsilon along each axis, covers what rounding a waypoint can do to it.
const maxOffset = 16

var directions = [...]Vec{{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}

// FreeBeside returns p if it is free, or the free point beside it if it merely touches an obstacle.
func (s *Site) FreeBeside(p Vec) (Vec, bool) {
	if s.Free(p) {
		return p, true
	}
	if !s.Discontinuous && !s.walls.contains(p) { // The speed fades to zero here, so no time suffices to leave.
		return p, false
	}
	for _, offset := range [...]float64{4, maxOffset} {
		step := func(d Vec) Vec { return p.Add(d.Scale(offset * s.Epsilon)) }
		// Off a corner the point must lie on the diagonal, to see along both walls.
		var outward Vec
		for _, d := range directions[:4] {
			if !s.walls.contains(step(d)) {
				outward = outward.Add(d)
			}
		}
		if s.Free(step(outward)) {
			return step(outward), true
		}
		for _, d := range directions {
			if s.Free(step(d)) {
				return step(d), true
			}
		}
	}
	return p, false
}

// squareRing yields the grid's nodes on the square of the given half-width.
func squareRing(g solver.Grid, center solver.Node, half int) iter.Seq[solver.Node] {
	return func(yield func(solver.Node) bool) {
		bottom, top, rows := max(center.J-half, 0), min(center.J+half, g.H-1), 1
		if center.I-half < 0 && center.I+half >= g.W { // Only the square's top and bottom cross the grid.
			bottom, rows = center.J-half, 2*half
		}
		for j := bottom; j <= top; j += rows {
			first, stride := center.I-half, 2*half
			if j == center.J-half || j == center.J+half {
				first, stride = max(first, 0), 1
			}
			for i := first; i <= min(center.I+half, g.W-1); i += stride {
				if i >= 0 && j >= 0 && !yield(solver.Node{I: i, J: j}) {
					return
				}
			}
		}
	}
}

// Link is an open node and the time and cost of the segment between it and some point.
type Link struct {
	solver.Node
	TimeCost
}

// Links returns the open nodes within radius of the free point p that it can
// drive straight to. If there are none, as in a narrow slot, it looks further.
func (s *Site) Links(p Vec, radius float64) []Link {
	const farthest = 32
	links := make([]Link, 0, int(4*radius*radius))
	for ; len(links) == 0 && radius <= farthest; radius *= 2 {
		left, right := integersIn(p.X-radius, p.X+radius, s.W)
		bottom, top := integersIn(p.Y-radius, p.Y+radius, s.H)
		for j := bottom; j <= top; j++ {
			for i := left; i <= right; i++ {
				n := solver.Node{I: i, J: j}
				if NodeVec(n).Dist(p) > radius || !s.Open(n) || !s.Clear(p, s.FreePoint(n)) {
					continue
				}
				if travel := s.Travel(p, s.FreePoint(n)); travel.Passable() {
					links = append(links, Link{n, travel})
				}
			}
		}
	}
	return links
}

// Speeds lays out the speed for drawing, +Inf where the way is blocked.
func (s *Site) Speeds() Raster {
	r := s.Raster(s.Time, 0)
	for i, time := range r.Values {
		if !math.IsInf(float64(time), 1) {
			r.Values[i] = float32(s.Cell) / time
		}
	}
	return r
}
