package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/hedgeway/hedgeway/bench/terrain"
)

// The measures of a warehouse, in metres. Its racks stand in two blocks, with a margin round them.
const margin, rackPitch, rackDepth, crossAisle = 10, 4, 1.2, 4

// A warehouse is a generated floor, in metres. Each pallet juts out of a rack, and so adds two corners.
type warehouse struct {
	width, height, resolution float64
	pallets                   int
}

var (
	// usualWarehouse has as many cells, and about as many corners, as Nav2's sample.
	usualWarehouse = warehouse{84, 50, 0.05, 500}
	largeWarehouse = warehouse{200, 100, 0.05, 0}
)

func (w warehouse) racks() int { return int((w.width - 2*margin) / rackPitch) }

func (w warehouse) terrain() terrain.Terrain {
	across, down := int(w.width/w.resolution), int(w.height/w.resolution)
	blocked := make([]bool, across*down)
	block := func(x, y, width, height float64) {
		for j := int(y / w.resolution); j < int((y+height)/w.resolution); j++ {
			for i := int(x / w.resolution); i < int((x+width)/w.resolution); i++ {
				blocked[j*across+i] = true
			}
		}
	}
	length := (w.height - 2*margin - crossAisle) / 2
	rack := func(k int) (x, y float64) {
		return margin + rackPitch*float64(k/2), margin + (length+crossAisle)*float64(k%2)
	}
	for k := range 2 * w.racks() {
		x, y := rack(k)
		block(x, y, rackDepth, length)
	}
	random := seeded()
	for range w.pallets {
		x, y := rack(random.IntN(2 * w.racks()))
		block(x-0.6+1.6*random.Float64(), y+(length-0.4)*random.Float64(), 0.8, 0.4)
	}
	return terrain.Sample(fmt.Sprint("warehouse ", w), across, down, func(i, j int) float64 {
		if blocked[j*across+i] {
			return 0
		}
		return 1
	})
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// file is the floor as a Moving AI map.
func (w warehouse) file() []byte {
	t := w.terrain()
	file := fmt.Appendf(nil, "type octile\nheight %d\nwidth %d\nmap\n", t.H, t.W)
	for j := t.H - 1; j >= 0; j-- {
		for _, speed := range t.Speed[j*t.W:][:t.W] {
			file = append(file, "@."[int(speed)])
		}
		file = append(file, '\n')
	}
	return file
}

// pickFace is a random point in the middle of an aisle.
func (w warehouse) pickFace(random *rand.Rand) []float64 {
	return []float64{margin + (rackDepth+rackPitch)/2 + rackPitch*float64(random.IntN(w.racks()-1)), margin + (w.height-2*margin)*random.Float64()}
}

// A site is a warehouse on a server, and the source of random requests about it.
type site struct {
	warehouse
	*server
	id     string
	random *rand.Rand
}

func (s *server) site(ctx context.Context, w warehouse) (*site, error) {
	id, err := s.upload(ctx, fmt.Sprint("resolution=", w.resolution), w.file())
	return &site{w, s, id, seeded()}, err
}

func (s *site) world() object { return object{"map": s.id, "speed": 1.5, "clearance": 0.4} }

// freshWorld has a clearance that differs just enough to miss every cache.
func (s *site) freshWorld() object {
	world := s.world()
	world["clearance"] = 0.4 + 1e-5*float64(worldsMade.Add(1))
	return world
}

func (s *site) pickFaces(n int) (faces [][]float64) {
	for range n {
		faces = append(faces, s.pickFace(s.random))
	}
	return faces
}

// scenario has n outcomes, of which a few are much likelier than the rest.
func (s *site) scenario(n int, reveal object) object {
	var outcomes []object
	for _, face := range s.pickFaces(n) {
		outcomes = append(outcomes, object{"target": face, "probability": math.Pow(s.random.Float64(), 3)})
	}
	return object{"world": s.world(), "outcomes": outcomes, "reveal": reveal}
}

// planning is a contender that plans a scenario from a new start each time.
func (s *site) planning(ctx context.Context, scenario object) contender {
	return s.asking(ctx, "/v1/plans", func() object { return with(scenario, object{"start": s.pickFace(s.random)}) })
}

// staging is a contender that plans a fleet from new starts each time. A third of it is busy, and its spots line two walls.
func (s *site) staging(ctx context.Context, scenario object, vehicles, spots int) contender {
	const aRow = 100
	var bays []object
	for k := range spots {
		fromWall := 1 + 0.3*float64(k/2/aRow)
		bays = append(bays, object{"at": []float64{margin + (s.width-2*margin)*float64(k/2%aRow)/aRow, []float64{fromWall, s.height - fromWall}[k%2]}})
	}
	return s.asking(ctx, "/v1/fleet-plans", func() object {
		var fleet []object
		for k, start := range s.pickFaces(vehicles) {
			fleet = append(fleet, object{"start": start, "free_in": 20 * (k % 3 / 2)})
		}
		return with(scenario, object{"vehicles": fleet, "waiting": object{"spots": bays}, "move_cost": 0.05})
	})
}

func gamma(mean float64) object {
	return object{"type": "distribution", "name": "gamma", "shape": 3, "rate": 3 / mean}
}

// stages is a reveal at one of n times, which are equally likely and evenly spaced up to 90 s.
func stages(n int) object {
	var all []object
	for k := range n {
		all = append(all, object{"time": 90 * float64(k+1) / float64(n), "probability": 1 / float64(n)})
	}
	return object{"type": "discrete", "stages": all}
}
