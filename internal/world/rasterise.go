package world

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// A block of nodes is the unit of parallel work. Its width bounds a formula's
// buffers, and its height spreads the cost of the terms in x alone.
const blockWidth, blockHeight = 2048, 256

// rasterise samples speed and cost at every node, and blocks the nodes inside obstacles.
func rasterise(ctx context.Context, s *Site, kernel solver.Kernel, each Each) error {
	across, down := (s.W+blockWidth-1)/blockWidth, (s.H+blockHeight-1)/blockHeight
	return each(ctx, across*down, func(k int) error {
		left, bottom := k%across*blockWidth, k/across*blockHeight
		b := newBlock(s, kernel, left, min(blockWidth, s.W-left))
		for j := bottom; j < min(bottom+blockHeight, s.H); j++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := b.fill(j); err != nil {
				return err
			}
		}
		return nil
	})
}

// block rasterises the rows of a range of columns.
type block struct {
	*Site
	kernel             solver.Kernel
	left               int
	rows               map[*quantity]func(j int) []float64
	speed, cost        []float64 // of one medium
	slowest            []float64
	meanCost           []float64
	stepTime, stepCost []float32
}

func newBlock(s *Site, kernel solver.Kernel, left, width int) *block {
	row := func() []float64 { return make([]float64, width) }
	return &block{
		Site: s, kernel: kernel, left: left, rows: map[*quantity]func(int) []float64{},
		speed: row(), cost: row(), slowest: row(), meanCost: row(),
		stepTime: make([]float32, width), stepCost: make([]float32, width),
	}
}

func (b *block) fill(j int) error {
	speed, cost := b.blend(j)
	if !b.kernel.StepCosts(b.stepTime, b.Cell, speed) {
		if err := b.blockInvalid(j, speed, nil); err != nil {
			return err
		}
	}
	if !b.standstill.Load() && slices.Contains(b.stepTime, solver.Blocked) {
		b.standstill.Store(true)
	}
	b.blockSolids(j)
	if b.Cost != b.Time {
		if !b.fillCosts(cost) {
			if err := b.blockInvalid(j, speed, cost); err != nil {
				return err
			}
			b.fillCosts(cost)
		}
		b.Cost.SetRow(solver.Node{I: b.left, J: j}, b.stepCost)
	}
	b.Time.SetRow(solver.Node{I: b.left, J: j}, b.stepTime)
	return nil
}

// blend returns the slowest speed and the mean cost of the media along row j.
func (b *block) blend(j int) (speed, cost []float64) {
	if len(b.media) == 1 {
		return b.sample(&b.media[0], j)
	}
	clear(b.meanCost)
	for i := range b.media {
		speed, cost = b.sample(&b.media[i], j)
		if i == 0 {
			copy(b.slowest, speed)
		}
		for k, v := range speed {
			b.slowest[k] = min(b.slowest[k], v)
		}
		floats.AddScaled(b.meanCost, b.media[i].weight, cost)
	}
	return b.slowest, b.meanCost
}

func (b *block) sample(m *medium, j int) (speed, cost []float64) {
	speed, cost = b.row(m.base.speed, j), b.row(m.base.cost, j)
	if len(m.zones) == 0 {
		return speed, cost
	}
	copy(b.speed, speed)
	copy(b.cost, cost)
	for zone, s := range m.index.intervals(b.offBoundary(Vec{0, float64(j)}).Y) {
		first, last := b.columns(s)
		for k, t := first, m.zones[zone]; k <= last; k++ {
			p := Vec{float64(b.left + k), float64(j)}
			if t.speed != nil {
				b.speed[k] = t.speed.at(p)
			}
			if t.cost != nil {
				b.cost[k] = t.cost.at(p)
			}
		}
	}
	return b.speed, b.cost
}

func (b *block) row(q *quantity, j int) []float64 {
	if b.rows[q] == nil {
		b.rows[q] = q.rows(b.left, len(b.stepTime))
	}
	return b.rows[q](j)
}

// columns returns the first and last of the block's nodes in an interval, by the rule of terrainsAt.
func (b *block) columns(s interval) (first, last int) {
	first, last = integersIn(s.lo-1-float64(b.left), s.hi+1-float64(b.left), len(b.stepTime))
	x := func(k int) float64 { return b.offBoundary(Vec{float64(b.left + k), 0}).X }
	for first <= last && x(first) < s.lo {
		first++
	}
	for first <= last && x(last) >= s.hi {
		last--
	}
	return first, last
}

func (b *block) blockSolids(j int) {
	for _, s := range b.walls.polygons.intervals(float64(j)) {
		for k, last := b.columns(s); k <= last; k++ {
			b.stepTime[k] = solver.Blocked
		}
	}
	for _, m := range b.walls.maps {
		if m.isGrid(b.Grid) {
			for k, v := range m.Cells[j*m.Width+b.left:][:len(b.stepTime)] {
				if v != Free && m.blocks(v) {
					b.stepTime[k] = solver.Blocked
				}
			}
			continue
		}
		for k := range b.stepTime {
			if m.contains(Vec{float64(b.left + k), float64(j)}) {
				b.stepTime[k] = solver.Blocked
			}
		}
	}
}

// fillCosts turns step times into step costs, and reports whether all were valid.
func (b *block) fillCosts(cost []float64) bool {
	ok := true
	for k, time := range b.stepTime {
		step := time * float32(cost[k])
		switch {
		case time == solver.Blocked || step > solver.MaxCost:
			b.stepTime[k], step = solver.Blocked, solver.Blocked
		case !(step >= solver.MinCost):
			ok = false
		}
		b.stepCost[k] = step
	}
	return ok
}

// blockInvalid redoes a row that holds an invalid speed or cost. Such a value is
// harmless inside an obstacle or where a raster has no data, and an error elsewhere.
func (b *block) blockInvalid(j int, speed, cost []float64) error {
	for k := range b.stepTime {
		time := b.Cell / math.Abs(speed[k])
		valid := speed[k] >= 0 && time >= float64(solver.MinCost)
		if cost != nil {
			valid = b.stepTime[k] == solver.Blocked || b.stepTime[k]*float32(cost[k]) >= solver.MinCost
		} else if b.stepTime[k] = float32(time); time > maxStep {
			b.stepTime[k] = solver.Blocked
		}
		if valid {
			continue
		}
		b.stepTime[k] = solver.Blocked
		if p := (Vec{float64(b.left + k), float64(j)}); !b.walls.contains(p) {
			if err := b.checkAt(p); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkAt returns an error that names the quantity that is invalid at p, if one is.
func (b *block) checkAt(p Vec) error {
	for _, t := range b.terrainsAt(nil, p) {
		speed, cost := t.speed.at(p), t.cost.at(p)
		switch time := b.Cell / speed; {
		case speed == 0:
		case !(speed > 0):
			return t.speed.refuse("speed", p, "it must be a number and not negative", "max(0, …)")
		case time < float64(solver.MinCost):
			return t.speed.refuse("speed", p, "that is too high to compute with, so cap it or change units", "min(100, …)")
		case !(cost > 0):
			return t.cost.refuse("cost", p, "it must be positive everywhere", "max(0.01, …)")
		case time*cost < 2*float64(solver.MinCost):
			return t.cost.refuse("cost", p, "that is too low to compute with, so raise it or change units", "max(0.01, …)")
		}
	}
	return nil
}
