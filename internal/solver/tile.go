package solver

import "math/bits"

// A block is a square of nodes within a tile, seen from the corner at which a sweep starts.
type block struct {
	equation
	u  []float32
	up int // From a tile to the one north of it.
	// corner is the index of the first node; beside and behind are those of
	// its upwind neighbours along x and y, outside the block.
	corner, beside, behind int
	// dx and dy are the steps in index to the next column, ±1, and row, ±TileSide.
	dx, dy int
	// downwind and next are the first indices of tiles worth loading into the cache
	// meanwhile: the neighbour along dx, and the tile that will be visited next.
	downwind, next int
	// settled holds the nodes that a pass has updated since their neighbours last
	// fell. Skipping them is optional, and pays only one node at a time.
	settled nodeSet
}

// A nodeSet has a bit for each node of a tile, row by row, with a spare row at each end.
type nodeSet [TileSide + 2]uint16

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
				if lower := b.update(at, beside, behind[i]); lower < v {
					v = lower
				}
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
func relaxTile(b *block, origin int) (fell, westward, southward int) {
	for _, j := range rowOrder {
		due, fallen := ^b.settled[1+j], uint16(0)
		if due == 0 {
			continue
		}
		first := origin + j*TileSide
		w, _, s, n := neighbours(first, b.up)
		here, below, above := (*[TileSide]float32)(b.u[first:]), (*[TileSide]float32)(b.u[s:]), (*[TileSide]float32)(b.u[n:])
		var old [TileSide + 2]float32 // The row, with a neighbour at each end.
		old[0], *(*[TileSide]float32)(old[1:]), old[TileSide+1] = b.u[w], *here, b.u[first+TileNodes]
		for ; due != 0; due &= due - 1 {
			i := bits.TrailingZeros16(due) & (TileSide - 1)
			v := b.update(first+i, min(old[i], old[i+2]), min(below[i], above[i]))
			if v < here[i]*(1-rounding) {
				fallen |= 1 << i
				westward += oneIf(old[i+2] < old[i])
				southward += oneIf(above[i] < below[i])
			}
			here[i] = min(here[i], v)
		}
		fell += bits.OnesCount16(fallen)
		b.settled[j] &^= fallen
		b.settled[1+j] = ^(fallen<<1 | fallen>>1)
		b.settled[2+j] &^= fallen
	}
	return fell, westward, southward
}
