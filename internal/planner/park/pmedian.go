package park

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
)

// tie is the relative difference that rounding can make between equally good lineups.
const tie = 1e-5

// Vehicle is a vehicle and the waypoints in its reach. Costs and caps have an entry for each outcome.
type Vehicle interface {
	// Costs are the remaining costs from the start.
	Costs() []float64
	// LeastCosts are lower bounds on the remaining costs from any waypoint.
	LeastCosts() []float64
	// BestResponse minimises Σ pᵢ min(uᵢ, capᵢ) over the waypoints, and returns
	// the costs uᵢ there and the sum. It fails if the vehicle can beat no cap.
	BestResponse(caps []float64) (costs []float64, value float64, ok bool)
}

// PMedian chooses a waypoint xᵥ for each vehicle, to minimise Σ pᵢ minᵥ uᵢ(xᵥ).
type PMedian struct {
	vehicles []Vehicle
	p        []float64
	// least[v][n] bounds from below the cost that vehicle v could have for outcome n.
	least [][]float64
	// costs[v][n] is that cost from where v is now.
	costs [][]float64
	// scale exceeds every cost that matters, and stands in for the cost of no vehicle at all.
	scale float64
	// responses counts the turns that vehicles have had.
	responses int
}

// NewPMedian returns the lineup in which every vehicle stays, for outcomes of the probabilities p.
func NewPMedian(vehicles []Vehicle, p []float64) *PMedian {
	b := &PMedian{vehicles: vehicles, p: p}
	for _, v := range vehicles {
		for _, c := range v.Costs() {
			if !math.IsInf(c, 1) {
				b.scale = max(b.scale, 4*c)
			}
		}
		b.costs, b.least = append(b.costs, v.Costs()), append(b.least, v.LeastCosts())
	}
	return b
}

// costsWithout returns each outcome's cost with the given vehicles away.
func (b *PMedian) costsWithout(away ...int) []float64 {
	served := b.Uncapped()
	for v, costs := range b.costs {
		if !slices.Contains(away, v) {
			for n, c := range costs {
				served[n] = min(served[n], c)
			}
		}
	}
	return served
}

// Value is the mean cost of the best-placed vehicle.
func (b *PMedian) Value() float64 { return risk.Mean(b.p, b.costsWithout()) }

// bestResponse returns vehicle v's costs from its best waypoint, given each outcome's cap, and the value there.
func (b *PMedian) bestResponse(v int, caps []float64) (costs []float64, value float64) {
	if costs, value, ok := b.vehicles[v].BestResponse(caps); ok {
		return costs, value
	}
	for n, c := range b.costs[v] {
		value += b.p[n] * min(c, caps[n])
	}
	return b.costs[v], value
}

// descend lets the pending vehicles respond in turn, until none can gain. A
// vehicle is pending again when a move changes a cost that it could beat.
func (b *PMedian) descend(ctx context.Context, pending []int) {
	for len(pending) > 0 && ctx.Err() == nil {
		v := pending[0]
		pending, b.responses = pending[1:], b.responses+1
		before, others := b.costsWithout(), b.costsWithout(v)
		if costs, value := b.bestResponse(v, others); value < risk.Mean(b.p, before)*(1-10*tie) {
			b.costs[v] = costs
			pending = b.affected(pending, before, v)
		}
	}
}

func (b *PMedian) affected(pending []int, before []float64, mover int) []int {
	after := b.costsWithout()
	for v, least := range b.least {
		if v == mover || slices.Contains(pending, v) {
			continue
		}
		for n := range after {
			if before[n] != after[n] && least[n] < max(before[n], after[n]) {
				pending = append(pending, v)
				break
			}
		}
	}
	return pending
}

// only returns caps under which a vehicle cares for the chosen outcomes alone.
func (b *PMedian) only(chosen func(n int) bool) []float64 {
	caps := make([]float64, len(b.p))
	for n := range caps {
		if chosen(n) {
			caps[n] = b.scale
		}
	}
	return caps
}

// Search places the vehicles, starting from where each would go alone. It returns the value of that start.
func (b *PMedian) Search(ctx context.Context, runner travel.Runner) (apart float64, err error) {
	// A large fleet gets fewer perturbations, so that searching takes about as long as its fields.
	const perturbations, enoughResponses = 60, 600
	uncapped, home := b.Uncapped(), slices.Clone(b.costs)
	err = runner.Each(ctx, len(b.vehicles), func(v int) error {
		b.costs[v], _ = b.bestResponse(v, uncapped)
		return nil
	})
	apart = b.Value()
	all := make([]int, len(b.vehicles))
	for v := range all {
		all[v] = v
	}
	b.descend(ctx, all)
	random := rand.New(rand.NewPCG(0, 0x9e3779b97f4a7c15))
	for round := 0; round < perturbations && b.responses < enoughResponses && len(b.vehicles) > 1 && err == nil; round++ {
		kept, value := slices.Clone(b.costs), b.Value()
		b.perturb(ctx, random.Float64(), random.Float64())
		if b.Value() >= value*(1-tie) {
			b.costs = kept
		}
		err = ctx.Err()
	}
	for v, costs := range b.costs { // A vehicle that gains nothing by moving stays at home.
		value := b.Value()
		if b.costs[v] = home[v]; b.Value() > value*(1+tie) {
			b.costs[v] = costs
		}
	}
	return apart, err
}

// perturb sends some vehicle to serve some outcome alone, and lets the others
// respond first. The two numbers in [0, 1) choose them: a costly outcome, and a vehicle that could be near it.
func (b *PMedian) perturb(ctx context.Context, whichOutcome, whichVehicle float64) {
	before := b.costsWithout()
	shares, total, average := make([]float64, len(before)), 0.0, b.Value()
	for n, p := range b.p {
		shares[n] = p * (before[n] + average)
		total += shares[n]
	}
	n := reveal.Pick(shares, whichOutcome*total)
	var candidates []int
	for v := range b.vehicles {
		if b.least[v][n] < b.scale {
			candidates = append(candidates, v)
		}
	}
	if len(candidates) == 0 {
		return
	}
	const nearestFew = 4
	slices.SortStableFunc(candidates, func(v, w int) int { return cmp.Compare(b.least[v][n], b.least[w][n]) })
	v := candidates[int(whichVehicle*float64(min(len(candidates), nearestFew)))]
	b.costs[v], _ = b.bestResponse(v, b.only(func(k int) bool { return k == n }))
	b.descend(ctx, append(b.affected(nil, before, v), v))
}

// Uncapped is caps under which a vehicle cares for every outcome, as if it were alone.
func (b *PMedian) Uncapped() []float64 { return slices.Repeat([]float64{b.scale}, len(b.p)) }

// Served is caps under which vehicle v cares for the outcomes that it serves.
func (b *PMedian) Served(v int) []float64 {
	served := b.costsWithout()
	return b.only(func(n int) bool {
		return slices.IndexFunc(b.costs, func(costs []float64) bool { return costs[n] == served[n] }) == v
	})
}

// LowerBound is a Lagrangian bound: whatever cap each outcome has, no lineup beats the
// mean cap less what each vehicle could save below the caps if it had them all to itself.
// Subgradient steps raise the caps that no vehicle beats, and lower those that several do.
func (b *PMedian) LowerBound(ctx context.Context) (best float64) {
	const steps, nearEnough = 20, 0.003
	caps, goal := b.costsWithout(), b.Value()
	for n := range caps {
		least := caps[n]
		for v := range b.vehicles {
			least = min(least, b.least[v][n])
		}
		best += b.p[n] * least
	}
	if len(b.vehicles) == 1 {
		return goal
	}
	for stepSize, step := 1.0, 0; step < steps && best < goal*(1-nearEnough) && ctx.Err() == nil; step++ {
		level := risk.Mean(b.p, caps)
		bound, slope := level, slices.Repeat([]float64{1}, len(caps))
		for v := range b.vehicles {
			costs, value := b.bestResponse(v, caps)
			bound -= level - value
			for n, c := range costs {
				if c < caps[n] {
					slope[n]--
				}
			}
		}
		if bound <= best {
			stepSize *= 0.8
		}
		best = max(best, bound)
		norm := 0.0
		for n, s := range slope {
			norm += b.p[n] * s * s
		}
		for n := 0; n < len(caps) && norm > 0; n++ {
			caps[n] = max(caps[n]+stepSize*(goal-bound)/norm*slope[n], 0)
		}
	}
	return best
}
