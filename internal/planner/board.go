package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// board is the fleet's problem on the grid: choose a node in each vehicle's reach
// to minimise Σ pᵢ minᵥ uᵢ(xᵥ). It is a p-median problem, so it is searched
// locally, one vehicle's best answer at a time, and shaken out of local minima.
type board struct {
	*fleet
	// nearest[v][n] is the least cost that vehicle v could have for member n: a bound, by tiles.
	nearest [][]float64
	// costs[v][n] is that cost from where v is now.
	costs [][]float64
	// scale exceeds every cost that matters, and stands in for the cost of no vehicle at all.
	scale float64
}

func (f *fleet) newBoard() *board {
	b := &board{fleet: f}
	for _, u := range f.units {
		costs := f.read(f.odds.members, u.start.Vec)
		nearest := slices.Clone(costs)
		for t, earliest := range u.reach.minima {
			for n := 0; float64(earliest) <= f.until && n < len(nearest); n++ {
				if !math.IsInf(costs[n], 1) {
					nearest[n] = min(nearest[n], float64(f.goals[f.odds.members[n]].minima[t]))
				}
			}
		}
		for _, c := range costs {
			if !math.IsInf(c, 1) {
				b.scale = max(b.scale, 4*c)
			}
		}
		b.costs, b.nearest = append(b.costs, costs), append(b.nearest, nearest)
	}
	return b
}

// served returns each outcome's cost with the given vehicles away.
func (b *board) served(away ...int) []float64 {
	served := slices.Repeat([]float64{b.scale}, len(b.odds.p))
	for v, costs := range b.costs {
		if !slices.Contains(away, v) {
			for n, c := range costs {
				served[n] = min(served[n], c)
			}
		}
	}
	return served
}

func (b *board) value() float64 { return mean(b.odds.p, b.served()) }

// share is the landscape Σ pᵢ min(uᵢ, capᵢ) of the outcomes whose cap one vehicle could beat.
type share struct {
	kernel  solver.Kernel
	charts  []*chart
	p, caps []float32
	// rest is what the other outcomes cost.
	rest        float64
	out, capped tile
}

func (b *board) share(v int, caps []float64) *share {
	s := &share{kernel: b.Kernel}
	for n, p := range b.odds.p {
		if p > 0 && b.nearest[v][n] < caps[n] {
			s.charts, s.p, s.caps = append(s.charts, b.goals[b.odds.members[n]].chart), append(s.p, float32(p)), append(s.caps, float32(caps[n]))
		} else {
			s.rest += p * caps[n]
		}
	}
	return s
}

func (s *share) floor(t int) (sum float32) {
	for n, c := range s.charts {
		if least := c.minima[t]; least < s.caps[n] {
			sum += s.p[n] * least
		} else {
			sum += s.p[n] * s.caps[n]
		}
	}
	return sum
}

func (s *share) tile(t int) *tile {
	var flat float32
	for n, c := range s.charts {
		if c.minima[t] >= s.caps[n] {
			flat += s.p[n] * s.caps[n]
		}
	}
	fill(&s.out, flat)
	for n, c := range s.charts {
		if c.minima[t] < s.caps[n] {
			fill(&s.capped, s.caps[n])
			s.kernel.Min(s.capped[:], c.Tile(t)[:])
			s.kernel.AddScaled(s.out[:], s.p[n], s.capped[:])
		}
	}
	return &s.out
}

func fill(t *tile, v float32) {
	t[0] = v
	for n := 1; n < len(t); n *= 2 {
		copy(t[n:], t[:n])
	}
}

// answer returns vehicle v's costs from its best node, given each outcome's cap, and the value there.
func (b *board) answer(v int, caps []float64) (costs []float64, value float64) {
	s := b.share(v, caps)
	if len(s.charts) > 0 {
		if best, ok := (scan{land: s, reach: b.units[v].reach, limit: b.until}).lowest(); ok {
			for _, i := range b.odds.members {
				costs = append(costs, float64(b.goals[i].At(best.Node)))
			}
			return costs, s.rest + best.value
		}
	}
	for n, c := range b.costs[v] {
		value += b.odds.p[n] * min(c, caps[n])
	}
	return b.costs[v], value
}

// settle lets the restless vehicles answer in turn, until none can gain. A
// vehicle is restless again when a move changes a cost that it could beat.
func (b *board) settle(restless []int) {
	for len(restless) > 0 {
		v := restless[0]
		restless = restless[1:]
		before, others := b.served(), b.served(v)
		if costs, value := b.answer(v, others); value < mean(b.odds.p, before)*(1-10*tie) {
			b.costs[v] = costs
			restless = b.disturbed(restless, before, v)
		}
	}
}

func (b *board) disturbed(restless []int, before []float64, mover int) []int {
	after := b.served()
	for v, nearest := range b.nearest {
		for n := 0; n < len(after) && v != mover && !slices.Contains(restless, v); n++ {
			if before[n] != after[n] && nearest[n] < max(before[n], after[n]) {
				restless = append(restless, v)
			}
		}
	}
	return restless
}

// only returns caps under which a vehicle cares for the chosen outcomes alone.
func (b *board) only(chosen func(n int) bool) []float64 {
	caps := make([]float64, len(b.odds.p))
	for n := range caps {
		if chosen(n) {
			caps[n] = b.scale
		}
	}
	return caps
}

// search places the vehicles, starting from where each would go alone. It
// reports whether going alone is as good, as far as the grid can tell.
func (b *board) search(ctx context.Context) (aloneMayWin bool, err error) {
	const shakes = 60
	everything, home := b.only(func(int) bool { return true }), slices.Clone(b.costs)
	err = b.Runner.Each(ctx, len(b.units), func(v int) error {
		b.costs[v], _ = b.answer(v, everything)
		return nil
	})
	apart, all := b.value(), make([]int, len(b.units))
	for v := range all {
		all[v] = v
	}
	b.settle(all)
	random := seeded(0)
	for shake := 0; shake < shakes && len(b.units) > 1 && err == nil; shake++ {
		kept, value := slices.Clone(b.costs), b.value()
		b.shake(random.Float64(), random.Float64())
		if b.value() >= value*(1-tie) {
			b.costs = kept
		}
		err = ctx.Err()
	}
	for v, costs := range b.costs { // A vehicle that gains nothing by moving stays at home.
		value := b.value()
		if b.costs[v] = home[v]; b.value() > value*(1+tie) {
			b.costs[v] = costs
		}
	}
	return apart <= b.value()+b.gridSlack(apart), err
}

// shake sends some vehicle to serve some outcome alone, and lets the others
// answer first. The two numbers in [0, 1) choose them: a costly outcome, and a vehicle that could be near it.
func (b *board) shake(whichOutcome, whichVehicle float64) {
	before := b.served()
	shares, total := make([]float64, len(before)), 0.0
	for n, p := range b.odds.p {
		shares[n] = p * (before[n] + b.value())
		total += shares[n]
	}
	n := pick(shares, whichOutcome*total)
	var rivals []int
	for v := range b.units {
		if b.nearest[v][n] < b.scale {
			rivals = append(rivals, v)
		}
	}
	if len(rivals) == 0 {
		return
	}
	const nearestFew = 4
	slices.SortStableFunc(rivals, func(v, w int) int { return cmp.Compare(b.nearest[v][n], b.nearest[w][n]) })
	v := rivals[int(whichVehicle*float64(min(len(rivals), nearestFew)))]
	b.costs[v], _ = b.answer(v, b.only(func(k int) bool { return k == n }))
	b.settle(append(b.disturbed(nil, before, v), v))
}

// duty is the landscape of the outcomes that vehicle v serves.
func (b *board) duty(v int) *share {
	served := b.served()
	return b.share(v, b.only(func(n int) bool {
		return slices.IndexFunc(b.costs, func(costs []float64) bool { return costs[n] == served[n] }) == v
	}))
}

// lowerBound is a Lagrangian bound: whatever cap each outcome has, no lineup beats the
// mean cap less what each vehicle could save below the caps if it had them all to itself.
// Subgradient steps raise the caps that no vehicle beats, and lower those that several do.
func (b *board) lowerBound() (best float64) {
	const steps = 20
	caps, goal := b.served(), b.value()
	for n := range caps {
		least := caps[n]
		for v := range b.units {
			least = min(least, b.nearest[v][n])
		}
		best += b.odds.p[n] * least
	}
	if len(b.units) == 1 {
		return goal
	}
	for pace, step := 1.0, 0; step < steps && best < goal*(1-gridError/10); step++ {
		level := mean(b.odds.p, caps)
		bound, slope := level, slices.Repeat([]float64{1}, len(caps))
		for v := range b.units {
			costs, value := b.answer(v, caps)
			bound -= level - value
			for n, c := range costs {
				if c < caps[n] {
					slope[n]--
				}
			}
		}
		if bound <= best {
			pace *= 0.8
		}
		best = max(best, bound)
		norm := 0.0
		for n, s := range slope {
			norm += b.odds.p[n] * s * s
		}
		for n := 0; n < len(caps) && norm > 0; n++ {
			caps[n] = max(caps[n]+pace*(goal-bound)/norm*slope[n], 0)
		}
	}
	return best
}
