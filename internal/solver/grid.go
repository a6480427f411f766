package solver

// Fields are stored as square tiles, row by row, with a border of one tile all
// round so that no kernel needs a bounds test.
const (
	TileSide  = 16
	TileNodes = TileSide * TileSide
)

// Large finite numbers stand in for infinity, so that no update makes a NaN.
const (
	// Far is the value of a node that no path reaches.
	Far float32 = 1e17
	// Blocked is the cost of a node that no path may enter. An update through
	// it exceeds Far, and twice its square is still finite.
	Blocked float32 = 1e18
	// MinCost and MaxCost bound the cost of an open node: its square is a
	// normal float32, and ten million steps stay below Far.
	MinCost, MaxCost float32 = 1e-15, 1e9
)

// Node is a point of the grid: column I, row J.
type Node struct{ I, J int }

// Grid is a W×H lattice of nodes one unit apart.
type Grid struct{ W, H int }

// Nodes counts the nodes, padding left out.
func (g Grid) Nodes() int { return g.W * g.H }

// Contains reports whether n is a node of the grid.
func (g Grid) Contains(n Node) bool { return uint(n.I) < uint(g.W) && uint(n.J) < uint(g.H) }

// TilesAcross counts the tiles of one row of tiles, border included.
func (g Grid) TilesAcross() int { return (g.W+TileSide-1)/TileSide + 2 }

// Tiles counts all tiles, border included.
func (g Grid) Tiles() int { return g.TilesAcross() * ((g.H+TileSide-1)/TileSide + 2) }

// Index is the place of n in a field's values. n may lie up to a tile outside the grid.
func (g Grid) Index(n Node) int {
	i, j := uint(n.I+TileSide), uint(n.J+TileSide)
	tile := j/TileSide*uint(g.TilesAcross()) + i/TileSide
	return int(tile*TileNodes + j%TileSide*TileSide + i%TileSide)
}

// NodeAt is the inverse of Index.
func (g Grid) NodeAt(index int) Node {
	tile, within := index/TileNodes, index%TileNodes
	across := g.TilesAcross()
	return Node{
		I: (tile%across-1)*TileSide + within%TileSide,
		J: (tile/across-1)*TileSide + within/TileSide,
	}
}

// Field holds one float32 for each node. Its padding is Blocked in a field of
// costs and Far in a field of values.
type Field struct {
	Grid
	Values []float32
}

// NewField returns a field that holds fill everywhere, padding included.
func NewField(g Grid, fill float32) *Field {
	values := make([]float32, g.Tiles()*TileNodes)
	values[0] = fill
	for n := 1; n < len(values); n *= 2 {
		copy(values[n:], values[:n])
	}
	return &Field{Grid: g, Values: values}
}

// At returns the value at n.
func (f *Field) At(n Node) float32 { return f.Values[f.Index(n)] }

// Set stores the value at n.
func (f *Field) Set(n Node, v float32) { f.Values[f.Index(n)] = v }

// Tile returns the values of tile t, row by row.
func (f *Field) Tile(t int) *[TileNodes]float32 {
	return (*[TileNodes]float32)(f.Values[t*TileNodes:])
}

// SetRow stores the W values of row j.
func (f *Field) SetRow(j int, row []float32) {
	at := f.Index(Node{0, j})
	for i := 0; i < f.W; i, at = i+TileSide, at+TileNodes {
		copy(f.Values[at:at+TileSide], row[i:f.W])
	}
}

// Bytes is the memory that the field holds.
func (f *Field) Bytes() int { return 4 * len(f.Values) }
