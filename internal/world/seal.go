package world

import (
	"context"
	"slices"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// seal closes what sampling at nodes leaves open. The solver knows only nodes,
// so where a thin wall cuts the edge between two open nodes, one of them is blocked.
func (s *Site) seal(ctx context.Context) error {
	// A node is examined once, however many shapes overlap there; so is each of its two edges.
	const examined, pricedAcross, pricedUp = 1, 2, 4
	done := make(marks, s.Tiles())
	anchor := func(n solver.Node) {
		if done.first(s.Index(n), examined) {
			s.anchor(n)
		}
	}
	price := func(near, far solver.Node) {
		mark := uint8(pricedAcross)
		if near.I == far.I {
			mark = pricedUp
		}
		if done.first(min(s.Index(near), s.Index(far)), mark) {
			s.priceEdge(near, far)
		}
	}
	passes := []struct {
		capsules []capsule
		visit    func(*capsule)
	}{
		{s.walls.edges.capsules, func(c *capsule) { s.blockNodes(c, anchor) }},
		{s.walls.edges.capsules, s.cutEdges},
		{s.seams.capsules, func(c *capsule) { s.edgesAcross(c, price) }},
	}
	for _, pass := range passes {
		for i := range pass.capsules {
			if err := ctx.Err(); err != nil {
				return err
			}
			pass.visit(&pass.capsules[i])
		}
	}
	return s.cutAtStandstills(ctx)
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

func (s *Site) block(n solver.Node) {
	s.Time.Set(n, solver.Blocked)
	s.Cost.Set(n, solver.Blocked)
}

// blockNodes blocks the nodes in a capsule, except those that merely touch an obstacle.
func (s *Site) blockNodes(c *capsule, touching func(solver.Node)) {
	grown := capsule{c.a, c.b, c.r + s.Epsilon/2}
	for j, top := grown.rows(s.H); j <= top; j++ {
		lo, hi := grown.span(float64(j))
		for i, last := integersIn(lo, hi, s.W); i <= last; i++ {
			if n := (solver.Node{I: i, J: j}); c.r > s.Epsilon {
				s.block(n)
			} else {
				touching(n)
			}
		}
	}
}

// anchor opens a node that has a free point beside it, so that paths can run along a wall that lies on the grid.
func (s *Site) anchor(n solver.Node) {
	p, ok := s.FreeBeside(NodeVec(n))
	if !ok {
		s.block(n)
		return
	}
	s.anchors[s.Index(n)] = p
	if s.Open(n) && !s.Discontinuous { // The sample at the node holds beside it too.
		return
	}
	rate := s.Rate(p)
	s.Cost.Set(n, max(float32(rate.Cost), solver.MinCost))
	s.Time.Set(n, max(float32(rate.Time), solver.MinCost))
}

// edgesAcross visits the grid edges between open nodes that may touch a
// capsule, giving first the node that is closer to it.
func (s *Site) edgesAcross(c *capsule, visit func(near, far solver.Node)) {
	thick := c.r > s.Epsilon
	scan := func(c capsule, length, lines int, node func(along, line int) solver.Node) {
		for line, top := c.rows(lines); line <= top; line++ {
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
	r := c.r + 2*longestNudge*s.Epsilon // since anchors lie off their nodes
	scan(capsule{c.a, c.b, r}, s.W, s.H, func(i, j int) solver.Node { return solver.Node{I: i, J: j} })
	scan(capsule{c.a.transposed(), c.b.transposed(), r}, s.H, s.W, func(j, i int) solver.Node { return solver.Node{I: i, J: j} })
}

func (s *Site) cutEdges(c *capsule) {
	s.edgesAcross(c, func(near, far solver.Node) {
		if a, b := s.FreePoint(near), s.FreePoint(far); c.meets(a, b, b.Sub(a).Unit()) {
			s.block(near)
		}
	})
}

// priceEdge charges a node for slow ground that lies between it and its
// neighbour, such as a zone thinner than a cell.
func (s *Site) priceEdge(near, far solver.Node) {
	const rounding = 1.001
	toll := s.Travel(s.FreePoint(near), s.FreePoint(far))
	if !toll.Passable() {
		s.block(near)
		return
	}
	raise := func(f *solver.Field, exact float64) {
		if float32(exact) > rounding*max(f.At(near), f.At(far)) {
			f.Set(near, float32(exact))
		}
	}
	raise(s.Time, toll.Time)
	raise(s.Cost, toll.Cost)
}

// cutAtStandstills prices the edges that a formula or a raster may block
// between nodes: those beside a blocked node, or all if a raster is finer than the grid.
func (s *Site) cutAtStandstills(ctx context.Context) error {
	if !s.ImplicitJumps {
		return nil
	}
	everywhere := slices.ContainsFunc(s.layers, (*cells).hidesCells)
	sampled := s.Time.Clone()
	defer sampled.Release()
	for j := range s.H {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i := range s.W {
			n := solver.Node{I: i, J: j}
			if !s.Open(n) || !everywhere && !s.besideBlocked(sampled, n) {
				continue
			}
			for _, next := range [...]solver.Node{{I: i + 1, J: j}, {I: i, J: j + 1}} {
				if s.Open(n) && s.Open(next) {
					s.priceEdge(n, next)
				}
			}
		}
	}
	return nil
}

// besideBlocked counts the world's edge as blocked, since such ground may reach in across it.
func (f *Frame) besideBlocked(cost *solver.Field, n solver.Node) bool {
	if n.I == 0 || n.J == 0 || n.I == f.W-1 || n.J == f.H-1 {
		return true
	}
	for other := range f.ring(n, 1) {
		if cost.At(other) == solver.Blocked {
			return true
		}
	}
	return false
}
