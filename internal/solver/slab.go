package solver

import "image"

// A window is a rectangle of nodes whose columns start and end at tile edges.
// Its values are laid out row by row, with a border all round.
type window struct{ image.Rectangle }

// windowOver returns the least window that covers r.
func windowOver(r image.Rectangle) window {
	r.Min.X, r.Max.X = whole(r.Min.X), whole(r.Max.X+lanes-1)
	return window{r}
}

// stride is the distance between rows. One vector of border keeps rows aligned,
// and serves both the row before it and the row after it.
func (w window) stride() int { return w.Dx() + lanes }

func (w window) size() int { return (w.Dy()+2)*w.stride() + lanes }

func (w window) index(i, j int) int { return (j-w.Min.Y+1)*w.stride() + lanes + i - w.Min.X }

// eachRun calls visit for each run of TileSide nodes, with its index in w and in a field on g.
func (w window) eachRun(g Grid, visit func(inWindow, inField int)) {
	for j := w.Min.Y; j < w.Max.Y; j++ {
		inWindow, inField := w.index(w.Min.X, j), g.Index(Node{w.Min.X, j})
		for range w.Dx() / TileSide {
			visit(inWindow, inField)
			inWindow, inField = inWindow+TileSide, inField+TileNodes
		}
	}
}

// A slab holds a value for each node of a window. Its border is Far.
type slab struct {
	window
	values []float32
}

// newSlab returns a slab of Far that starts skip values into its allocation.
func newSlab(w window, skip int) slab {
	s := slab{w, allocate(skip + w.size())[skip:]}
	Fill(s.values, Far)
	return s
}

// crop returns a copy of the part of s in w, which lies within s. It uses room for that if it is large enough.
func (s slab) crop(w window, room []float32) slab {
	if s.values == nil {
		return slab{window: w}
	}
	c := dirtySlab(w, room)
	for j := w.Min.Y; j < w.Max.Y; j++ {
		copy(c.row(j, w.Min.X, w.Max.X), s.row(j, w.Min.X, w.Max.X))
	}
	return c
}

// dirtySlab returns a slab whose values are arbitrary within its border.
func dirtySlab(w window, room []float32) slab {
	if cap(room) < w.size() {
		room = allocate(w.size())
	}
	s := slab{w, room[:w.size()]}
	Fill(s.values[:w.stride()], Far)
	Fill(s.values[w.size()-w.stride():], Far)
	for at := w.stride(); at < w.size()-w.stride(); at += w.stride() {
		*(*[lanes]float32)(s.values[at:]) = [lanes]float32(s.values)
	}
	return s
}

func (s slab) row(j, from, to int) []float32 { return s.values[s.index(from, j):s.index(to, j)] }

func (s slab) around(n Node) *neighbourhood {
	at, v := s.index(n.I, n.J), s.values
	return &neighbourhood{v[at], v[at-1], v[at+1], v[at-s.stride()], v[at+s.stride()]}
}
