package planner

import (
	"cmp"
	"context"
	"math"
	"slices"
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
	// answers counts the turns that vehicles have had to settle.
	answers int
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
	served := b.everything()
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
func (b *board) settle(ctx context.Context, restless []int) {
	for len(restless) > 0 && ctx.Err() == nil {
		v := restless[0]
		restless, b.answers = restless[1:], b.answers+1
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
		if v == mover || slices.Contains(restless, v) {
			continue
		}
		for n := range after {
			if before[n] != after[n] && nearest[n] < max(before[n], after[n]) {
				restless = append(restless, v)
				break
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
	// A large fleet gets fewer shakes, so that searching takes about as long as its fields.
	const shakes, enoughAnswers = 60, 600
	everything, home := b.everything(), slices.Clone(b.costs)
	err = b.Runner.Each(ctx, len(b.units), func(v int) error {
		b.costs[v], _ = b.answer(v, everything)
		return nil
	})
	apart, all := b.value(), make([]int, len(b.units))
	for v := range all {
		all[v] = v
	}
	b.settle(ctx, all)
	random := seeded(0)
	for shake := 0; shake < shakes && b.answers < enoughAnswers && len(b.units) > 1 && err == nil; shake++ {
		kept, value := slices.Clone(b.costs), b.value()
		b.shake(ctx, random.Float64(), random.Float64())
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
func (b *board) shake(ctx context.Context, whichOutcome, whichVehicle float64) {
	before := b.served()
	shares, total, average := make([]float64, len(before)), 0.0, b.value()
	for n, p := range b.odds.p {
		shares[n] = p * (before[n] + average)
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
	b.settle(ctx, append(b.disturbed(nil, before, v), v))
}

// everything is caps under which a vehicle cares for every outcome, as if it were alone.
func (b *board) everything() []float64 { return slices.Repeat([]float64{b.scale}, len(b.odds.p)) }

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
func (b *board) lowerBound(ctx context.Context) (best float64) {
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
	for pace, step := 1.0, 0; step < steps && best < goal*(1-gridError/10) && ctx.Err() == nil; step++ {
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
