package hjb

import (
	"cmp"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// tie is the relative difference that float32 rounding can make between equally good nodes.
const tie = 1e-5

// scan looks for the lowest nodes of a function within reach.
type scan struct {
	cost  tiled
	reach *travel.Field
	limit float64
}

// minimum is a node that a scan settled on.
type minimum struct {
	solver.Node
	value, time float64
}

// below prefers the lower node, and of two equally low the one that is reached first.
func (m minimum) below(other minimum) bool {
	return m.value < other.value*(1-tie) || m.value <= other.value*(1+tie) && m.time < other.time
}

// blockSide is the side of the squares that each put up their lowest node: up to half a tile, and about a sixtieth of the world.
func blockSide(f *world.Frame) (side int) {
	for side = solver.TileSide / 2; side > 1 && float64(side) > f.Diagonal()/56; {
		side /= 2
	}
	return side
}

// lowest returns the best node.
func (s scan) lowest() (best minimum, ok bool) {
	for _, m := range s.blocks(func(least float64) float64 { return least * tie }) {
		if !ok || m.below(best) {
			best, ok = m, true
		}
	}
	return best, ok
}

// blocks returns the lowest node of each block that comes within a slack of the lowest of all.
// It reads tiles in the order of their floors, and stops at the first that cannot.
func (s scan) blocks(slack func(least float64) float64) (found []minimum) {
	type ranked struct {
		tile  int32
		floor float32
	}
	tiles := make([]ranked, 0, len(s.reach.Minima))
	for t, earliest := range s.reach.Minima {
		if float64(earliest) <= s.limit && earliest < solver.Far {
			if floor := s.cost.floor(t); floor < solver.Far {
				tiles = append(tiles, ranked{int32(t), floor})
			}
		}
	}
	if len(tiles) == 0 {
		return nil
	}
	most := math.Inf(1)
	read := func(t ranked) {
		first := len(found)
		found = s.appendBlocks(found, int(t.tile), most)
		for _, m := range found[first:] {
			most = min(most, m.value+slack(m.value))
		}
	}
	byFloor := func(a, b ranked) int { return cmp.Or(cmp.Compare(a.floor, b.floor), int(a.tile-b.tile)) }
	likeliest := slices.MinFunc(tiles, byFloor)
	read(likeliest)
	tiles = slices.DeleteFunc(tiles, func(t ranked) bool { return t == likeliest || float64(t.floor) > most })
	slices.SortFunc(tiles, byFloor)
	for _, t := range tiles {
		if float64(t.floor) <= most {
			read(t)
		}
	}
	return slices.DeleteFunc(found, func(m minimum) bool { return m.value > most })
}

func (s scan) appendBlocks(found []minimum, t int, most float64) []minimum {
	values, times, limit := s.cost.tile(t), s.reach.Tile(t), float32(min(s.limit, float64(solver.Far/2)))
	side := blockSide(s.reach.Site.Frame)
	across := solver.TileSide / side
	for block := range across * across {
		corner := side * (block/across*solver.TileSide + block%across)
		best, least := -1, float32(min(most, float64(solver.Far/2)))
		for row := corner; row < corner+side*solver.TileSide; row += solver.TileSide {
			for n := row; n < row+side; n++ {
				if v := values[n]; v <= least && times[n] <= limit && (best < 0 || v < least || times[n] < times[best]) {
					best, least = n, v
				}
			}
		}
		if best >= 0 {
			found = append(found, minimum{s.reach.NodeAt(t*solver.TileNodes + best), float64(least), float64(times[best])})
		}
	}
	return found
}

// basins returns at most n local minima that come within a slack of the lowest, the lowest first.
func (s scan) basins(n int, slack func(least float64) float64) (basins []minimum) {
	found := s.blocks(slack)
	side := blockSide(s.reach.Site.Frame)
	blockOf := func(m minimum) solver.Node { return solver.Node{I: m.I / side, J: m.J / side} }
	byBlock := make(map[solver.Node]minimum, len(found))
	for _, m := range found {
		byBlock[blockOf(m)] = m
	}
	site := s.reach.Site
	found = slices.DeleteFunc(found, func(m minimum) bool {
		for k := range 9 {
			block := blockOf(m)
			other, ok := byBlock[solver.Node{I: block.I + k%3 - 1, J: block.J + k/3 - 1}]
			if ok && other.value < m.value && site.Clear(site.FreePoint(m.Node), site.FreePoint(other.Node)) && s.convexBetween(m, other) {
				return true
			}
		}
		return false
	})
	slices.SortFunc(found, func(a, b minimum) int {
		return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.time, b.time), a.I-b.I, a.J-b.J)
	})
	for _, m := range found {
		same := func(other minimum) bool {
			return site.Clear(site.FreePoint(m.Node), site.FreePoint(other.Node)) && s.convexBetween(m, other)
		}
		if len(basins) < n && !slices.ContainsFunc(basins, same) {
			basins = append(basins, m)
		}
	}
	return basins
}

// convexBetween reports whether no ridge rises between two nodes, beyond what rounding a point to a node explains.
func (s scan) convexBetween(a, b minimum) bool {
	const looks = 4
	site := s.reach.Site
	for k := 1.0; k < looks; k++ {
		p := world.NodeVec(a.Node).Lerp(world.NodeVec(b.Node), k/looks)
		at := site.Index(p.Node())
		off := p.Dist(world.NodeVec(p.Node()))
		value := float64(s.cost.tile(at / solver.TileNodes)[at%solver.TileNodes])
		if site.Open(p.Node()) && (value > a.value+(b.value-a.value)*k/looks+off*float64(site.Cost.Values[at])+tie*value ||
			float64(s.reach.Values[at]-site.Time.Values[at]) > s.limit) {
			return false
		}
	}
	return true
}
