package solver

import "iter"

// Field holds one float32 for each node. Its padding is Blocked in a field of
// costs and Far in a field of values.
type Field struct {
	Grid
	Values []float32
}

// NewField returns a field that holds fill everywhere, padding included.
func NewField(g Grid, fill float32) *Field {
	f := newDirtyField(g)
	Fill(f.Values, fill)
	return f
}

// newDirtyField returns a field whose values are arbitrary.
func newDirtyField(g Grid) *Field {
	return &Field{Grid: g, Values: spares.take(g.Tiles() * TileNodes)}
}

// Clone returns a copy that shares nothing with f.
func (f *Field) Clone() *Field {
	c := newDirtyField(f.Grid)
	copy(c.Values, f.Values)
	return c
}

// Release offers the memory of f, which nobody may use any more, to later fields.
// It is optional, and does nothing to a nil or released field.
func (f *Field) Release() {
	if f != nil {
		spares.give(f.Values)
		f.Values = nil
	}
}

// At returns the value at n.
func (f *Field) At(n Node) float32 { return f.Values[f.Index(n)] }

// Set stores the value at n.
func (f *Field) Set(n Node, v float32) { f.Values[f.Index(n)] = v }

// Tile returns the values of tile t, row by row.
func (f *Field) Tile(t int) *[TileNodes]float32 {
	return (*[TileNodes]float32)(f.Values[t*TileNodes:])
}

// SetRow stores values from a node eastwards. The node must begin a row of its tile.
func (f *Field) SetRow(from Node, row []float32) {
	at := f.Index(from)
	for ; len(row) >= TileSide; row, at = row[TileSide:], at+TileNodes {
		*(*[TileSide]float32)(f.Values[at:]) = [TileSide]float32(row)
	}
	copy(f.Values[at:], row)
}

// FillRow stores v at the nodes from ≤ i < to of row j.
func (f *Field) FillRow(j, from, to int, v float32) {
	for from < to {
		n := min(TileSide-from%TileSide, to-from)
		row := f.Values[f.Index(Node{from, j}):][:n]
		for k := range row {
			row[k] = v
		}
		from += n
	}
}

// readRow fills row with the values from a node eastwards. It may start and end in the padding.
func (f *Field) readRow(from Node, row []float32) {
	for n := from; len(row) > 0; {
		at := f.Index(n)
		copied := copy(row, f.Values[at:whole(at)+TileSide])
		row, n.I = row[copied:], n.I+copied
	}
}

// RunsBelow yields the stretches from ≤ i < to of row j whose values are below a level, which the padding must not be.
func (f *Field) RunsBelow(level float32, j int) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		from, inside := 0, false
		for i, at := 0, f.Index(Node{0, j}); i <= f.W; i, at = i+TileSide, at+TileNodes {
			for k, v := range (*[TileSide]float32)(f.Values[at:]) {
				if v < level == inside {
					continue
				}
				if inside && !yield(from, i+k) {
					return
				}
				from, inside = i+k, !inside
			}
		}
	}
}

// Bytes is the memory that the field holds.
func (f *Field) Bytes() int { return 4 * len(f.Values) }
