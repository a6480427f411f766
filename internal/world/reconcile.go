package world

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// A reconciler makes a site's raster agree with its exact geometry. The solver knows
// only nodes, so where a thin wall cuts the edge between two open nodes, one of them is blocked.
type reconciler struct {
	*Site
	done marks
}

// A node is examined once, however many shapes overlap there; so is each of its two edges.
const examined, chargedAcross, chargedUp = 1, 2, 4

// reconcile corrects what sampling at nodes misses.
func reconcile(ctx context.Context, site *Site) error {
	s := &reconciler{site, make(marks, site.Tiles())}
	passes := []struct {
		capsules []capsule
		visit    func(*capsule)
	}{
		{s.walls.edges.capsules, s.blockNodes},
		{s.walls.edges.capsules, s.cutEdges},
		{s.zoneEdges.capsules, s.chargeEdges},
	}
	for _, pass := range passes {
		for i := range pass.capsules {
			if err := ctx.Err(); err != nil {
				return err
			}
			pass.visit(&pass.capsules[i])
		}
	}
	return s.chargeImplicitJumps(ctx)
}

// marks holds flags for the nodes of those tiles that need any.
type marks []*[solver.TileNodes]uint8

// first sets a flag of the node at index, and reports whether it was clear.
func (m marks) first(index int, flag uint8) bool {
	tile := &m[index/solver.TileNodes]
	if *tile == nil {
		*tile = new([solver.TileNodes]uint8)
	}
	flags := &(*tile)[index%solver.TileNodes]
	wasClear := *flags&flag == 0
	*flags |= flag
	return wasClear
}

func (s *reconciler) block(n solver.Node) {
	s.Time.Set(n, solver.Blocked)
	s.Cost.Set(n, solver.Blocked)
}

// blockNodes blocks the nodes in a capsule, except those that merely touch an obstacle.
func (s *reconciler) blockNodes(c *capsule) {
	grown := capsule{c.a, c.b, c.r + s.Epsilon/2}
	for j, top := grown.rows(s.H); j <= top; j++ {
		lo, hi := grown.span(float64(j))
		first, last := integersIn(lo, hi, s.W)
		if c.r > s.Epsilon {
			if s.Time.FillRow(j, first, last+1, solver.Blocked); s.Cost != s.Time {
				s.Cost.FillRow(j, first, last+1, solver.Blocked)
			}
			continue
		}
		for i := first; i <= last; i++ {
			if n := (solver.Node{I: i, J: j}); s.done.first(s.Index(n), examined) {
				s.openBeside(n)
			}
		}
	}
}

// openBeside opens a node that has a free point beside it, so that paths can run along a wall that lies on the grid.
func (s *reconciler) openBeside(n solver.Node) {
	p, ok := s.FreeBeside(NodeVec(n))
	if !ok {
		s.block(n)
		return
	}
	s.freePoints[s.Index(n)] = p
	if s.Open(n) && !s.Discontinuous { // The sample at the node holds beside it too.
		return
	}
	rate := s.Rate(p)
	s.Cost.Set(n, max(float32(rate.Cost), solver.MinCost))
	s.Time.Set(n, max(float32(rate.Time), solver.MinCost))
}

// edgesAcross visits the grid edges between open nodes that may touch a
// capsule, giving first the node that is closer to it.
func (s *reconciler) edgesAcross(c *capsule, visit func(near, far solver.Node)) {
	thick := c.r > s.Epsilon
	scan := func(c capsule, length, lines int, node func(along, line int) solver.Node) {
		// A line on which the capsule is over a cell wide has a blocked node in it, so no open edge meets it.
		const overHalfACell = 0.55
		reach := math.Sqrt(c.r*c.r - overHalfACell*overHalfACell)
		wideFrom, wideTo := min(c.a.Y, c.b.Y)-reach, max(c.a.Y, c.b.Y)+reach
		for line, top := c.rows(lines); line <= top; line++ {
			if float64(line) >= wideFrom && float64(line) <= wideTo {
				continue
			}
			lo, hi := c.span(float64(line))
			first, last := integersIn(lo-1, hi, length-1)
			for k := first; k <= last; k++ {
				if thick && k == first+2 { // Between the ends, one node of every edge is blocked.
					k = max(k, last-1)
				}
				near, far := node(k, line), node(k+1, line)
				if (lo+hi)/2 > float64(k)+0.5 {
					near, far = far, near
				}
				if s.Open(near) && s.Open(far) {
					visit(near, far)
				}
			}
		}
	}
	r := c.r + 2*maxOffset*s.Epsilon // since free points lie off their nodes
	scan(capsule{c.a, c.b, r}, s.W, s.H, func(i, j int) solver.Node { return solver.Node{I: i, J: j} })
	scan(capsule{c.a.transposed(), c.b.transposed(), r}, s.H, s.W, func(j, i int) solver.Node { return solver.Node{I: i, J: j} })
}

func (s *reconciler) cutEdges(c *capsule) {
	s.edgesAcross(c, func(near, far solver.Node) {
		if a, b := s.FreePoint(near), s.FreePoint(far); c.meets(a, b, b.Sub(a).Unit()) {
			s.block(near)
		}
	})
}

func (s *reconciler) chargeEdges(c *capsule) {
	s.edgesAcross(c, func(near, far solver.Node) {
		mark := uint8(chargedAcross)
		if near.I == far.I {
			mark = chargedUp
		}
		if s.done.first(min(s.Index(near), s.Index(far)), mark) {
			s.chargeEdge(near, far)
		}
	})
}

// chargeEdge charges a node for slow ground that lies between it and its
// neighbour, such as a zone thinner than a cell.
func (s *reconciler) chargeEdge(near, far solver.Node) {
	const rounding = 1.001
	travel := s.Travel(s.FreePoint(near), s.FreePoint(far))
	if !travel.Passable() {
		s.block(near)
		return
	}
	raise := func(f *solver.Field, exact float64) {
		if float32(exact) > rounding*max(f.At(near), f.At(far)) {
			f.Set(near, float32(exact))
		}
	}
	raise(s.Time, travel.Time)
	raise(s.Cost, travel.Cost)
}

// chargeImplicitJumps charges for the edges that a formula or a raster may block
// between nodes: those beside a blocked node, or all if a raster is finer than the grid.
func (s *reconciler) chargeImplicitJumps(ctx context.Context) error {
	if !s.ImplicitJumps {
		return nil
	}
	everywhere := slices.ContainsFunc(s.rasters, (*cells).hidesCells)
	sampled := s.Time.Clone()
	defer sampled.Release()
	for j := range s.H {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i := range s.W {
			n := solver.Node{I: i, J: j}
			if !s.Open(n) || !everywhere && !besideBlocked(sampled, n) {
				continue
			}
			for _, next := range [...]solver.Node{{I: i + 1, J: j}, {I: i, J: j + 1}} {
				if s.Open(n) && s.Open(next) {
					s.chargeEdge(n, next)
				}
			}
		}
	}
	return nil
}

// besideBlocked counts the world's edge as blocked, since such ground may reach in across it.
func besideBlocked(cost *solver.Field, n solver.Node) bool {
	if n.I == 0 || n.J == 0 || n.I == cost.W-1 || n.J == cost.H-1 {
		return true
	}
	for other := range squareRing(cost.Grid, n, 1) {
		if cost.At(other) == solver.Blocked {
			return true
		}
	}
	return false
}
