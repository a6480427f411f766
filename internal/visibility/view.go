package visibility

import "slices"

// View is the clear tangents from a free point. It serves every tree of its graph.
type View struct {
	from     vec
	tangents []tangent
}

// View finds what the free point p sees.
func (g *Graph) View(p vec) *View {
	s, _ := g.sweepers.Get().(*sweeper)
	defer g.sweepers.Put(s)
	return &View{p, slices.Clone(s.fromPoint(p))}
}

// sharedView is View for a point that several trees or searches are likely to ask about in turn. It must not be changed.
func (g *Graph) sharedView(p vec) *View {
	last := &g.lastViews[slotOf(len(g.lastViews), p.X, p.Y)]
	v := last.Load()
	if v == nil || v.from != p {
		v = g.View(p)
		last.Store(v)
	}
	return v
}

// entry returns the clear way from p to an arc's first point, if that stands in for a tangent.
func (g *Graph) entry(p vec, to directed) (tangent, bool) {
	// A free point is at most Epsilon nearer to an obstacle than paths are. In the
	// cusp between two circles, it is as much again below the line.
	t, end, ok := g.arcs[to.arc()].entryFrom(p, to, 4*g.epsilon)
	return t, ok && g.site.Clear(p, end)
}

// Bytes is about the memory that the view holds.
func (v *View) Bytes() int {
	const viewBytes, tangentBytes = 48, 40
	return viewBytes + tangentBytes*cap(v.tangents)
}
