package world

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// A block of nodes is the unit of parallel work. Its width bounds a formula's
// buffers, and its height spreads the cost of the terms in x alone.
const blockWidth, blockHeight = 2048, 256

// rasterise samples speed and cost at every node, and blocks the nodes inside obstacles.
func (s *Site) rasterise(ctx context.Context, kernel solver.Kernel, each Each) error {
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
	kernel      solver.Kernel
	left        int
	rows        map[*quantity]func(j int) []float64
	speed, cost []float64 // of one medium
	slowest     []float64
	meanCost    []float64
	time, toll  []float32
}

func newBlock(s *Site, kernel solver.Kernel, left, width int) *block {
	row := func() []float64 { return make([]float64, width) }
	return &block{
		Site: s, kernel: kernel, left: left, rows: map[*quantity]func(int) []float64{},
		speed: row(), cost: row(), slowest: row(), meanCost: row(),
		time: make([]float32, width), toll: make([]float32, width),
	}
}

func (b *block) fill(j int) error {
	speed, cost := b.blend(j)
	if !b.kernel.StepCosts(b.time, b.Cell, speed) {
		if err := b.excuse(j, speed, nil); err != nil {
			return err
		}
	}
	b.blockSolids(j)
	if b.Cost != b.Time {
		if !b.price(cost) {
			if err := b.excuse(j, speed, cost); err != nil {
				return err
			}
			b.price(cost)
		}
		b.Cost.SetRow(solver.Node{I: b.left, J: j}, b.toll)
	}
	b.Time.SetRow(solver.Node{I: b.left, J: j}, b.time)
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
	for zone, s := range m.areas.stretches(b.inland(Vec{0, float64(j)}).Y) {
		first, last := b.columns(s)
		for k, g := first, m.zones[zone]; k <= last; k++ {
			p := Vec{float64(b.left + k), float64(j)}
			if g.speed != nil {
				b.speed[k] = g.speed.at(p)
			}
			if g.cost != nil {
				b.cost[k] = g.cost.at(p)
			}
		}
	}
	return b.speed, b.cost
}

func (b *block) row(q *quantity, j int) []float64 {
	if b.rows[q] == nil {
		b.rows[q] = q.rows(b.left, len(b.time))
	}
	return b.rows[q](j)
}

// columns returns the first and last of the block's nodes in a stretch, by the rule of goingsAt.
func (b *block) columns(s stretch) (first, last int) {
	first, last = integersIn(s.lo-1-float64(b.left), s.hi+1-float64(b.left), len(b.time))
	x := func(k int) float64 { return b.inland(Vec{float64(b.left + k), 0}).X }
	for first <= last && x(first) < s.lo {
		first++
	}
	for first <= last && x(last) >= s.hi {
		last--
	}
	return first, last
}

func (b *block) blockSolids(j int) {
	for _, s := range b.walls.polygons.stretches(float64(j)) {
		for k, last := b.columns(s); k <= last; k++ {
			b.time[k] = solver.Blocked
		}
	}
	for _, m := range b.walls.maps {
		for k := range b.time {
			if m.holds(Vec{float64(b.left + k), float64(j)}) {
				b.time[k] = solver.Blocked
			}
		}
	}
}

// price turns times into costs, and reports whether all were valid.
func (b *block) price(cost []float64) bool {
	ok := true
	for k, time := range b.time {
		toll := time * float32(cost[k])
		switch {
		case time == solver.Blocked || toll > solver.MaxCost:
			b.time[k], toll = solver.Blocked, solver.Blocked
		case !(toll >= solver.MinCost):
			ok = false
		}
		b.toll[k] = toll
	}
	return ok
}

// excuse redoes a row that holds an invalid speed or cost. Such a value is
// harmless inside an obstacle or where a raster has no data, and an error elsewhere.
func (b *block) excuse(j int, speed, cost []float64) error {
	for k := range b.time {
		time := b.Cell / math.Abs(speed[k])
		valid := speed[k] >= 0 && time >= float64(solver.MinCost)
		if cost != nil {
			valid = b.time[k] == solver.Blocked || b.time[k]*float32(cost[k]) >= solver.MinCost
		} else if b.time[k] = float32(time); time > maxStep {
			b.time[k] = solver.Blocked
		}
		if valid {
			continue
		}
		b.time[k] = solver.Blocked
		if p := (Vec{float64(b.left + k), float64(j)}); !b.walls.hold(p) {
			if err := b.blame(p); err != nil {
				return err
			}
		}
	}
	return nil
}

// blame names the quantity that is invalid at p.
func (s *Site) blame(p Vec) error {
	at := s.Point(p)
	for _, g := range s.goingsAt(nil, p) {
		speed, cost := g.speed.at(p), g.cost.at(p)
		switch time := s.Cell / speed; {
		case speed == 0:
		case !(speed > 0):
			return fault.Invalid(g.speed.pointer, "the speed is %g at [%g, %g]; it must be a number and not negative, as in max(0, …)", speed, at.X, at.Y)
		case time < float64(solver.MinCost):
			return fault.Invalid(g.speed.pointer, "the speed is %g at [%g, %g], too high to compute with; cap it, as in min(100, …), or change units", speed, at.X, at.Y)
		case !(cost > 0):
			return fault.Invalid(g.cost.pointer, "the cost is %g at [%g, %g]; it must be positive everywhere, as in max(0.01, …)", cost, at.X, at.Y)
		case time*cost < 2*float64(solver.MinCost):
			return fault.Invalid(g.cost.pointer, "the cost is %g at [%g, %g], too low to compute with; raise it, or change units", cost, at.X, at.Y)
		}
	}
	return nil
}
