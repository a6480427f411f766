package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/hedgeway/hedgeway/bench/terrain"
	"github.com/hedgeway/hedgeway/internal/mapfile"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// side is the number of nodes along the grid of most rows.
const side = 1001

// problemOf is the travel time from the source of w.
func problemOf(w terrain.Terrain) solver.Eikonal {
	cost, row := solver.NewField(solver.Grid{W: w.W, H: w.H}, solver.Blocked), make([]float32, w.W)
	for j := range w.H {
		solver.Go.StepCosts(row, w.Spacing(), w.Speed[j*w.W:])
		cost.SetRow(solver.Node{J: j}, row)
	}
	return solver.Eikonal{Cost: cost, Seeds: []solver.Seed{{Node: solver.Node{I: w.SourceI, J: w.SourceJ}}}}
}

// An entrant solves a field over and over. Like the server, it releases the one before.
type entrant struct {
	solve func() (*solver.Field, error)
	last  *solver.Field
}

func (e *entrant) run() (time.Duration, error) {
	e.last.Release()
	return timed(func() (err error) {
		e.last, err = e.solve()
		return err
	})()
}

func solving(ctx context.Context, k solver.Kernel, p solver.Eikonal) *entrant {
	return &entrant{solve: func() (*solver.Field, error) { return k.Solve(ctx, p) }}
}

// checkSame fails unless two answers differ by no more than float32 rounding builds up to.
func checkSame(what string, got, want, tolerance float64) error {
	if !(math.Abs(got-want) <= tolerance*want) {
		return fmt.Errorf("%s: the answers differ, %g and %g", what, got, want)
	}
	return nil
}

// farthest returns the reached node with the highest value.
func farthest(u *solver.Field) solver.Node {
	var best int
	var highest float32
	for at, v := range u.Values {
		if v > highest && v < solver.Far {
			best, highest = at, v
		}
	}
	return u.NodeAt(best)
}

// raceKernels times the kernels on w, and then scikit-fmm, and checks that they agree.
func raceKernels(ctx context.Context, b *bench, w terrain.Terrain, kernels ...solver.Kernel) (ours []timing, theirs timing, err error) {
	p := problemOf(w)
	u, err := b.kernel.Solve(ctx, p)
	if err != nil {
		return nil, theirs, err
	}
	probe := farthest(u)
	rival, err := b.peerField(ctx, w, 1, probe)
	if err != nil {
		return nil, theirs, err
	}
	entrants, contenders := []*entrant{}, []contender{rival.solve}
	for _, k := range kernels {
		e := solving(ctx, k, p)
		entrants, contenders = append(entrants, e), append(contenders, e.run)
	}
	times, err := race(b.rounds, contenders...)
	if err != nil {
		return nil, theirs, err
	}
	for _, e := range entrants {
		const tolerance = 5e-3 // A serpentine sums half a million steps in float32.
		if err := checkSame(w.Name, float64(e.last.At(probe)), rival.values[0], tolerance); err != nil {
			return nil, theirs, err
		}
	}
	return times[1:], times[0], nil
}

func paperField(ctx context.Context, b *bench) error {
	targets := map[solver.Kernel]float64{solver.AVX512: 60, solver.AVX2: 30, solver.Go: 6}
	kernels := solver.Available()
	ours, theirs, err := raceKernels(ctx, b, terrain.Paper(side, side), kernels...)
	for i, took := range slices.Backward(ours) {
		b.print(speedUp(fmt.Sprintf("One field, paper's world, `%v`", kernels[i]), took, "scikit-fmm", theirs, targets[kernels[i]]))
	}
	return err
}

func otherWorlds(ctx context.Context, b *bench) error {
	worlds := terrain.All(side, side)[1:]
	if b.mapFile != "" {
		w, err := readTerrain(b.mapFile)
		if err != nil {
			return err
		}
		worlds = append(worlds, w)
	}
	for _, w := range worlds {
		ours, theirs, err := raceKernels(ctx, b, w, b.kernel, solver.Heap)
		if err != nil {
			return err
		}
		b.print(speedUp("One field, "+w.Name, ours[0], "scikit-fmm", theirs, 20))
		b.print(speedUp("", ours[0], "our heap", ours[1], 1))
	}
	return nil
}

// roughWorlds holds the kernels that can be a default to the heap, where tiles converge most slowly.
func roughWorlds(ctx context.Context, b *bench) error {
	for _, w := range terrain.Rough(side, side) {
		kernels := slices.Compact([]solver.Kernel{solver.Heap, solver.Go, b.kernel})
		ours, _, err := raceKernels(ctx, b, w, kernels...)
		if err != nil {
			return err
		}
		for i, k := range kernels[1:] {
			b.print(slowDown(fmt.Sprintf("One field, %s, `%v`", w.Name, k), ours[i+1], "our heap", ours[0], 1.1))
		}
	}
	return nil
}

// readTerrain stretches an occupancy map until its longer side is as long as the other worlds'.
func readTerrain(path string) (terrain.Terrain, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return terrain.Terrain{}, err
	}
	file, err := mapfile.Read(data, mapfile.Options{Limits: mapfile.Limits{Cells: math.MaxInt32}})
	if err != nil {
		return terrain.Terrain{}, err
	}
	m := file.Map
	if m.Cells == nil {
		return terrain.Terrain{}, fmt.Errorf("%s is not an occupancy map", path)
	}
	longer := max(m.Width, m.Height)
	return terrain.Sample(filepath.Base(path), max(m.Width*side/longer, 1), max(m.Height*side/longer, 1), func(i, j int) float64 {
		if m.Cells[j*longer/side*m.Width+i*longer/side] == world.Free {
			return 1
		}
		return 0
	}), nil
}

func largeField(ctx context.Context, b *bench) error {
	const largeSide = 4001
	large, small := solving(ctx, b.kernel, problemOf(terrain.Paper(largeSide, largeSide))), solving(ctx, b.kernel, problemOf(terrain.Paper(side, side)))
	times, err := race(b.rounds, large.run, small.run)
	if err != nil {
		return err
	}
	scaled := times[1].times(1.0 * largeSide * largeSide / (side * side))
	b.print(slowDown("One field, 4001²", times[0], "as many nodes at the pace of 1001²", scaled, 1.3))
	return nil
}
