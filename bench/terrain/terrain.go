// Package terrain generates the worlds that the solver is tested and timed on.
// Each is the same on every run.
package terrain

import (
	"math"
	"math/rand/v2"
)

// Terrain is a grid of speeds whose longer side is one unit, with a source on an open node.
type Terrain struct {
	Name string
	W, H int
	// Speed holds a value for each node, row by row. Zero blocks.
	Speed            []float64
	SourceI, SourceJ int
}

// Spacing is the distance between nodes.
func (t Terrain) Spacing() float64 { return 1 / float64(max(t.W, t.H, 2)-1) }

// All returns one terrain of each kind, of w×h nodes.
func All(w, h int) []Terrain {
	return []Terrain{Paper(w, h), Shelving(w, h), Streets(w, h), Maze(w, h), Serpentine(w, h), Blocks(w, h), Contrast(w, h)}
}

// Rough returns the terrains on which tiles converge most slowly.
func Rough(w, h int) []Terrain {
	return []Terrain{LoopedMaze(w, h), WideMaze(w, h), Noise(w, h)}
}

// Sample returns the terrain of speed, with its source at the first open node from 30% across and 20% up.
func Sample(name string, w, h int, speed func(i, j int) float64) Terrain {
	t := Terrain{Name: name, W: w, H: h, Speed: make([]float64, w*h)}
	for at := range t.Speed {
		t.Speed[at] = speed(at%w, at/w)
	}
	at := (h-1)/5*w + (w-1)*3/10
	for at < len(t.Speed)-1 && t.Speed[at] == 0 {
		at++
	}
	t.SourceI, t.SourceJ = at%w, at/w
	return t
}

func openIf(open bool) float64 {
	if open {
		return 1
	}
	return 0
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// PaperSpeed is the speed of the paper's world outside its obstacle.
func PaperSpeed(x, y float64) float64 { return 1.4 + 0.6*math.Cos(2*math.Pi*x)*math.Sin(2*math.Pi*y) }

// Paper is the paper's world: a smooth speed and one tall rectangle, whose outline is open.
func Paper(w, h int) Terrain {
	const slack = 1e-9
	return Sample("paper's world", w, h, func(i, j int) float64 {
		x, y := float64(i)/float64(max(w-1, 1)), float64(j)/float64(max(h-1, 1))
		return PaperSpeed(x, y) * openIf(math.Abs(x-0.5) > 0.05-slack || math.Abs(y-0.5) > 0.35-slack)
	})
}

// Shelving is a warehouse: racks of 100×20 nodes, with aisles of 20 and cross aisles of 25.
func Shelving(w, h int) Terrain {
	return Sample("shelving", w, h, func(i, j int) float64 { return openIf(i%125 < 25 || j%40 < 20) })
}

// Streets is a town: a bent and tilted grid of streets 7 nodes wide, with
// faster avenues and some slow parks.
func Streets(w, h int) Terrain {
	const pitch, street, avenueEvery, parkEvery = 47, 7, 5, 11
	return Sample("street map", w, h, func(i, j int) float64 {
		x, y := float64(i), float64(j)
		along := int(0.94*x + 0.34*y + 25*math.Sin(y/90) + 100)
		across := int(0.94*y - 0.34*x + 25*math.Sin(x/130) + 100 + float64(w))
		switch {
		case along%(avenueEvery*pitch) < 2*street || across%(avenueEvery*pitch) < 2*street:
			return 2
		case along%pitch < street || across%pitch < street:
			return 1
		}
		return 0.3 * openIf((along/pitch*7+across/pitch*3)%parkEvery == 0)
	})
}

// Maze is a perfect maze, dug depth first, whose passages and walls are one node wide.
func Maze(w, h int) Terrain {
	random, open := seeded(), make([]bool, w*h)
	open[0] = true
	for trail := [][2]int{{0, 0}}; len(trail) > 0; {
		i, j := trail[len(trail)-1][0], trail[len(trail)-1][1]
		var ways [][2]int
		for _, to := range [][2]int{{i - 2, j}, {i + 2, j}, {i, j - 2}, {i, j + 2}} {
			if to[0] >= 0 && to[0] < w && to[1] >= 0 && to[1] < h && !open[to[1]*w+to[0]] {
				ways = append(ways, to)
			}
		}
		if len(ways) == 0 {
			trail = trail[:len(trail)-1]
			continue
		}
		to := ways[random.IntN(len(ways))]
		open[to[1]*w+to[0]], open[(j+to[1])/2*w+(i+to[0])/2] = true, true
		trail = append(trail, to)
	}
	return Sample("one-cell maze", w, h, func(i, j int) float64 { return openIf(open[j*w+i]) })
}

// Serpentine is one passage, a node wide, that winds through every second row.
func Serpentine(w, h int) Terrain {
	return Sample("one-cell serpentine", w, h, func(i, j int) float64 {
		return openIf(j%2 == 0 || j%4 == 1 && i == w-1 || j%4 == 3 && i == 0)
	})
}

// Blocks has 15% of its nodes blocked, each on its own.
func Blocks(w, h int) Terrain {
	random := seeded()
	return Sample("random blocks", w, h, func(_, _ int) float64 { return openIf(random.Float64() >= 0.15) })
}

// Contrast is a patchwork of squares of 25 nodes, three in ten of them a thousand times slower.
func Contrast(w, h int) Terrain {
	const patch = 25
	random, across := seeded(), w/patch+1
	speeds := make([]float64, across*(h/patch+1))
	for at := range speeds {
		speeds[at] = max(openIf(random.Float64() >= 0.3), 0.001)
	}
	return Sample("1000:1 contrast", w, h, func(i, j int) float64 { return speeds[j/patch*across+i/patch] })
}

// LoopedMaze is a Maze that has lost one in ten of its walls.
func LoopedMaze(w, h int) Terrain {
	random, maze := seeded(), Maze(w, h)
	return Sample("maze with loops", w, h, func(i, j int) float64 {
		return openIf(maze.Speed[j*w+i] > 0 || (i+j)%2 == 1 && random.Float64() < 0.1)
	})
}

// WideMaze is a Maze whose passages and walls are two nodes wide.
func WideMaze(w, h int) Terrain {
	maze := Maze((w+1)/2, (h+1)/2)
	return Sample("two-cell maze", w, h, func(i, j int) float64 { return maze.Speed[j/2*maze.W+i/2] })
}

// Noise has a speed of its own at each node, from 0.001 to 1.
func Noise(w, h int) Terrain {
	random := seeded()
	return Sample("noise", w, h, func(_, _ int) float64 { return math.Pow(0.001, random.Float64()) })
}
