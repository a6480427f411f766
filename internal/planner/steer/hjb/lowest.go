package hjb

import (
	"cmp"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Tie is the relative difference that float32 rounding can make between equally good nodes.
const Tie = 1e-5

// scan looks for the lowest node of a function within reach.
type scan struct {
	cost  tiled
	reach *travel.Field
	limit float64
	// tilt is added for each unit of time that it takes to reach a node.
	tilt float64
	// With a positive radius, only nodes that near to center count.
	center world.Vec
	radius float64
}

// minimum is a node that a scan settled on.
type minimum struct {
	solver.Node
	value, time float64
}

type rankedTile struct {
	tile  int32
	least float32
}

func (t rankedTile) index() int { return int(t.tile) }

// lowest returns the best node; among equally good ones, the one reached first.
// It reads tiles in the order of their floors, and stops at the first that cannot win.
func (s scan) lowest() (minimum, bool) {
	tiles := s.candidates()
	if len(tiles) == 0 {
		return minimum{}, false
	}
	byFloor := func(a, b rankedTile) int { return cmp.Or(cmp.Compare(a.least, b.least), int(a.tile-b.tile)) }
	best := s.least(slices.MinFunc(tiles, byFloor).index())
	tiles = slices.DeleteFunc(tiles, func(t rankedTile) bool { return t.least > best*(1+Tie) })
	slices.SortFunc(tiles, byFloor)
	for k := range tiles {
		if tiles[k].least > best*(1+Tie) {
			break
		}
		tiles[k].least = s.least(tiles[k].index())
		best = min(best, tiles[k].least)
	}
	if best >= solver.Far {
		return minimum{}, false
	}
	first := minimum{time: math.Inf(1)}
	for _, t := range tiles {
		if t.least > best*(1+Tie) {
			continue
		}
		values, times := s.cost.tile(t.index()), s.reach.Tile(t.index())
		for n, time := range times {
			if float64(time) < first.time && s.height(values[n], time) <= best*(1+Tie) && s.admits(t.index(), n) {
				first = minimum{s.reach.NodeAt(t.index()*solver.TileNodes + n), float64(values[n]), float64(time)}
			}
		}
	}
	return first, true
}

func (s scan) candidates() (tiles []rankedTile) {
	const halfTile = solver.TileSide / 2
	if s.radius <= 0 {
		tiles = make([]rankedTile, 0, len(s.reach.Minima))
	}
	for t, earliest := range s.reach.Minima {
		if float64(earliest) > s.limit || earliest >= solver.Far {
			continue
		}
		if s.radius > 0 {
			middle := world.NodeVec(s.reach.NodeAt(t * solver.TileNodes)).Add(world.Vec{X: halfTile, Y: halfTile})
			if middle.Dist(s.center) > s.radius+halfTile*math.Sqrt2 {
				continue
			}
		}
		if floor := s.height(s.cost.floor(t), earliest); floor < solver.Far {
			tiles = append(tiles, rankedTile{int32(t), floor})
		}
	}
	return tiles
}

func (s scan) height(value, time float32) float32 { return value + float32(s.tilt)*time }

// admits reports whether node n of tile t may be chosen.
func (s scan) admits(t, n int) bool {
	at := t*solver.TileNodes + n
	time := s.reach.Values[at]
	return float64(time) <= s.limit && time < solver.Far &&
		(s.radius <= 0 || world.NodeVec(s.reach.NodeAt(at)).Dist(s.center) <= s.radius)
}

func (s scan) least(t int) float32 {
	least, limit, tilt := solver.Far, float32(s.limit), float32(s.tilt)
	values := s.cost.tile(t)
	for n, time := range s.reach.Tile(t) {
		if height := values[n] + tilt*time; height < least && time <= limit && s.admits(t, n) {
			least = height
		}
	}
	return least
}

// heights reads a function node by node.
func heights(cost tiled, g solver.Grid) func(solver.Node) float32 {
	return func(n solver.Node) float32 {
		at := g.Index(n)
		return cost.tile(at / solver.TileNodes)[at%solver.TileNodes]
	}
}
