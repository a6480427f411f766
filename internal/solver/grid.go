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
	// MinCost is the least cost of an open node. Its square is a normal float32.
	MinCost float32 = 1e-15
	// MaxCost is the greatest cost of an open node. Ten million steps stay below Far.
	MaxCost float32 = 1e9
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

// neighbours returns the indices of the nodes west, east, south and north of the one at index.
// up is the distance between a tile and the next one to its north.
func neighbours(index, up int) (w, e, s, n int) {
	const last = TileSide - 1
	w, e, s, n = index-1, index+1, index-TileSide, index+TileSide
	if index&last == 0 {
		w -= TileNodes - TileSide
	}
	if index&last == last {
		e += TileNodes - TileSide
	}
	if index&(last*TileSide) == 0 {
		s -= up - TileNodes
	}
	if index&(last*TileSide) == last*TileSide {
		n += up - TileNodes
	}
	return w, e, s, n
}

// up is the distance in a field's values between a tile and the next one to its north.
func (g Grid) up() int { return g.TilesAcross() * TileNodes }
