package fleet

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
)

// Solver improves lineups, and keeps its memory from one call to the next. It is not safe for concurrent use.
type Solver struct {
	drives drives
	rules  rules
	table  table
	search search
}

// start prepares a search from a lineup, with a continuous reveal time in some parts.
func (s *Solver) start(ctx context.Context, p *Problem, from Lineup, parts int) error {
	if err := s.drives.load(ctx, p); err != nil {
		return err
	}
	from, err := s.drives.complete(from)
	if err != nil {
		return err
	}
	moments := Moments(p.Schedule, s.drives.horizon, parts)
	if s.drives.blocks, err = newBlocks(ctx, &s.drives, moments); err != nil {
		return err
	}
	if err := cmp.Or(s.rules.load(ctx, &s.drives), s.table.fill(ctx, &s.drives, moments, atMeanTime)); err != nil {
		return err
	}
	s.search.reset(&s.table, from)
	s.search.meanShare = 0
	return nil
}

// Improve returns a lineup that no vehicle can better by itself, found quickly from one
// that is nearly as good. That may be nil, or lack some spots. The error may be a *NoRoomError.
func (s *Solver) Improve(ctx context.Context, p *Problem, from Lineup) (Lineup, error) {
	const parts = 3
	if err := s.start(ctx, p, from, parts); err != nil {
		return nil, err
	}
	s.search.descend(ctx, Stay)
	l, err := s.rules.apply(ctx, s.search.lineup)
	return l, cmp.Or(err, ctx.Err())
}

// Solution answers a Problem.
type Solution struct {
	// Lineups are the best that were found, in order. A site's costs and the
	// moments are approximate, so the first is the best only until all have been priced.
	Lineups []Lineup
	// LowerBound is a value that no lineup beats. Multipliers prove it, or a lower one.
	LowerBound  float64
	Multipliers *Multipliers
}

// Effort limits the work of Solve, in costs read. A core reads about 10⁹ a second.
type Effort struct {
	Search, Bound float64
	// Multipliers asks for them even where all lineups are tried.
	Multipliers bool
	// Unruled lets vehicles trade places and leave their spots for any gain. The caller then uses Admit.
	Unruled bool
}

// FullEffort is that of Solve.
var FullEffort = Effort{Search: 2e8, Bound: 3e8}

// Solve searches thoroughly, from a lineup that may be nil. The error may be a *NoRoomError.
func Solve(ctx context.Context, p *Problem, from Lineup) (*Solution, error) {
	return FullEffort.Solve(ctx, p, from)
}

// parts returns into how many a continuous reveal time is cut, for the search and for the bound.
func (e Effort) parts(vehicles, spots, outcomes int) (search, bound int) {
	const passes, sharing = 100, 3 // About so many pairs share a state.
	layer := float64(vehicles*spots) * float64(outcomes+8) / sharing
	return int(min(max(e.Search/(10*passes*layer), 4), 64)), int(min(max(e.Bound/(passes*layer), 8), 64))
}

// Solve is like the function, within the effort.
func (e Effort) Solve(ctx context.Context, p *Problem, from Lineup) (*Solution, error) {
	s := &thorough{Effort: e}
	searchParts, boundParts := e.parts(len(p.Vehicles), len(p.Capacity), len(p.Schedule.Odds().P))
	if err := s.start(ctx, p, from, searchParts); err != nil {
		return nil, err
	}
	if err := s.optimistic.fill(ctx, &s.drives, Moments(p.Schedule, s.drives.horizon, boundParts), atLeastCost); err != nil {
		return nil, err
	}
	progress.Advance(ctx, 0.1)
	solve := s.iterate
	if max(s.table.enumerationWork(), s.optimistic.enumerationWork()) <= e.Search/8 {
		solve = s.enumerate
	}
	if err := cmp.Or(solve(ctx), ctx.Err()); err != nil {
		return nil, err
	}
	const doubt = 0.01 // by which a value can be off
	if best := s.finalists[0]; !e.Multipliers && s.LowerBound < best.value*(1-doubt) {
		var err error
		s.LowerBound = max(s.LowerBound, s.optimistic.tailBound(ctx, best.Lineup, best.value, e.Bound, func(l Lineup) { err = cmp.Or(err, s.finish(ctx, l)) }))
		if err != nil {
			return nil, err
		}
	}
	for _, f := range s.finalists {
		if f.value <= s.finalists[0].value*(1+doubt) {
			s.Lineups = append(s.Lineups, f.Lineup)
		}
	}
	s.LowerBound = max(s.LowerBound, 0)
	return &s.Solution, ctx.Err()
}

// thorough is the state of one Solve.
type thorough struct {
	Solver
	Effort
	Solution
	// optimistic has no cost above a true one, so what bounds it bounds the problem.
	optimistic table
	// finalists are the best lineups that keep the rules, in order.
	finalists []finalist
}

type finalist struct {
	Lineup
	value float64
}

// offer keeps what the rules make of a lineup, if that is among the best.
func (s *thorough) offer(ctx context.Context, l Lineup, value float64) error {
	const most = 4
	if len(s.finalists) == most && value >= s.finalists[most-1].value {
		return nil
	}
	kept, err := slices.Clone(l), error(nil)
	if !s.Unruled {
		kept, err = s.rules.apply(ctx, l)
	}
	if err != nil || slices.ContainsFunc(s.finalists, func(f finalist) bool { return slices.Equal(f.Lineup, kept) }) {
		return err
	}
	if !slices.Equal(kept, l) {
		var other search
		other.reset(&s.table, kept)
		value = other.value()
	}
	s.finalists = append(s.finalists, finalist{kept, value})
	slices.SortStableFunc(s.finalists, func(a, b finalist) int { return cmp.Compare(a.value, b.value) })
	s.finalists = s.finalists[:min(len(s.finalists), most)]
	return nil
}

func (s *thorough) enumerate(ctx context.Context) error {
	err := s.table.enumerate(ctx, func(l Lineup, value float64) error {
		return s.offer(ctx, l, value+s.search.price()*s.drives.driving(l))
	})
	if err != nil {
		return err
	}
	if s.Effort.Multipliers {
		s.relax(ctx, s.finalists[0].Lineup, func(Lineup) float64 { return s.finalists[0].value })
	}
	s.LowerBound = math.Inf(1)
	return s.optimistic.enumerate(ctx, func(l Lineup, value float64) error {
		s.LowerBound = min(s.LowerBound, value+s.drives.MoveCost*s.drives.driving(l))
		return nil
	})
}

// closeEnough is the gap to the bound at which a search ends.
const closeEnough = 5e-4

// relax finds the bound. Now and then it shows try the relaxed lineup, and is told the best value known.
func (s *thorough) relax(ctx context.Context, good Lineup, try func(Lineup) float64) {
	const fewest, most, every, leastStep, leastGain = 6, 300, 10, 0.01, 0.001
	r, goal := newRelaxation(&s.optimistic, good), try(good)
	steps, earlier := int(min(max(s.Bound/float64(s.optimistic.stepWork()), fewest), most)), math.Inf(-1)
	for r.steps < steps && r.bound < goal*(1-closeEnough) && r.stepSize > leastStep && ctx.Err() == nil {
		if l := r.step(ctx, goal); r.steps%every == 0 || r.steps == steps {
			goal = try(l)
		}
		if r.steps%(4*every) == 0 {
			if r.bound-earlier < leastGain*goal {
				break
			}
			earlier = r.bound
		}
	}
	s.LowerBound, s.Solution.Multipliers = r.bound, r.best
}

// iterate is iterated local search, which also starts from the relaxation's lineups.
func (s *thorough) iterate(ctx context.Context) (err error) {
	const meanShare, patienceEach, harder = 0.05, 12, 4
	search := &s.search
	if _, mean := s.drives.Objective.(risk.Expected); !mean {
		search.meanShare, s.Search = meanShare, harder*s.Search
	}
	best, least, goal := slices.Clone(search.lineup), math.Inf(1), math.Inf(1)
	// accept keeps the search's lineup if it is the best, and else returns to that.
	accept := func() (better bool) {
		value, share := search.value(), search.meanShare
		search.meanShare = 0
		own := search.value()
		search.meanShare, goal, err = share, min(goal, own), cmp.Or(err, s.offer(ctx, search.lineup, own))
		if better = value < least*(1-rounding); better {
			best, least = slices.Clone(search.lineup), value
		}
		search.become(best)
		clear(search.pending)
		return better
	}
	try := func(l Lineup) float64 {
		if float64(search.work) < s.Search/2 {
			search.become(l)
			search.descend(ctx, Stay)
			search.rematch(ctx)
			accept()
		}
		return goal
	}
	search.descend(ctx, Stay)
	accept()
	s.relax(ctx, best, try)
	progress.Advance(ctx, 0.1)
	random := rand.New(rand.NewPCG(1, 0x9e3779b97f4a7c15)) // Equal requests get equal answers.
	for idle := 0; idle < patienceEach*len(best) && float64(search.work) < s.Search && s.LowerBound < goal*(1-closeEnough) && err == nil; idle++ {
		if search.perturb(ctx, random); accept() {
			idle = 0
		}
		err = cmp.Or(err, ctx.Err())
	}
	if err != nil {
		return err
	}
	if first := s.finalists[0].Lineup; !slices.Equal(best, first) {
		err = s.finish(ctx, first)
	}
	return cmp.Or(err, s.finish(ctx, best))
}

// finish offers the local optimum that a lineup leads to under the objective itself.
func (s *thorough) finish(ctx context.Context, l Lineup) error {
	s.search.meanShare = 0
	s.search.reset(&s.table, l)
	s.search.descend(ctx, Stay)
	s.search.rematch(ctx)
	return s.offer(ctx, s.search.lineup, s.search.value())
}

// Estimate returns the work of Solve, in costs read, and its memory beside the site's. stages is 0 for a continuous reveal time.
func (e Effort) Estimate(vehicles, spots, outcomes, stages int) (work float64, bytes int64) {
	const passes, pairBytes, stateBytes, outcomeBytes = 8, 4, 48, 96
	search, bound := e.parts(vehicles, spots, outcomes)
	layers := search + bound + 2
	if stages > 0 {
		layers = 2 * stages
	}
	pairs, read := int64(vehicles)*int64(spots), outcomes
	if outcomes >= manyOutcomes { // Most blocks are passed over, and the sorted rows are copies.
		read, bytes = outcomes/4, 8*int64(spots)*int64(outcomes)
	}
	work = min(e.Search+e.Bound, 1e4*float64(pairs)*float64(layers*outcomes)) + passes*float64(pairs)*float64(layers)*float64(read)/4
	return work, bytes + pairs*(24+int64(layers)*(pairBytes+stateBytes/2)) + int64(layers)*int64(outcomes)*outcomeBytes
}
