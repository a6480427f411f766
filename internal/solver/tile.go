package solver

// A block is a square of nodes within a tile, seen from the corner at which a sweep starts.
type block struct {
	equation
	u []float32
	// corner is the index of the first node; beside and behind are those of
	// its upwind neighbours along x and y, outside the block.
	corner, beside, behind int
	// dx and dy are the steps in index to the next column, ±1, and row, ±TileSide.
	dx, dy int
	// soon holds the first indices of two tiles worth loading into the cache meanwhile.
	soon [2]int
}

// sweepBlock updates each node of a whole tile once, in order from b's corner,
// from its two neighbours on that side. This solves the tile outright if all its
// characteristics run away from that corner.
func sweepBlock(b *block) {
	var behind [TileSide]float32
	u := b.u
	for i := range behind {
		behind[i] = u[b.behind+i*b.dx]
	}
	for j := range TileSide {
		beside, at := u[b.beside+j*b.dy], b.corner+j*b.dy
		for i := range behind {
			v := u[at]
			if beside < v || behind[i] < v {
				v = min(v, b.update(at, beside, behind[i]))
			}
			u[at], beside, behind[i] = v, v, v
			at += b.dx
		}
	}
}

// rowOrder takes the even rows of a tile and then the odd ones, so that no row waits for the one before.
var rowOrder = [TileSide]int{0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15}

// relaxTile updates each node of the tile that starts at origin once, from all
// four neighbours. It counts the nodes that fell by more than rounding, and
// those of them whose lower neighbour is to the east and to the north.
func relaxTile(b *block, origin, up int) (fell, westward, southward int) {
	for _, j := range rowOrder {
		first := origin + j*TileSide
		w, _, s, n := neighbours(first, up)
		below, above := (*[TileSide]float32)(b.u[s:]), (*[TileSide]float32)(b.u[n:])
		var row [TileSide + 2]float32 // With a neighbour at each end.
		row[0], row[TileSide+1] = b.u[w], b.u[first+TileNodes]
		*(*[TileSide]float32)(row[1:]) = [TileSide]float32(b.u[first:])
		for i := range TileSide {
			old, alongX, alongY := row[i+1], min(row[i], row[i+2]), min(below[i], above[i])
			if alongX >= old && alongY >= old {
				continue
			}
			v := b.update(first+i, alongX, alongY)
			b.u[first+i] = min(old, v)
			if v < old*(1-rounding) {
				fell++
				westward += oneIf(row[i+2] < row[i])
				southward += oneIf(above[i] < below[i])
			}
		}
	}
	return fell, westward, southward
}
