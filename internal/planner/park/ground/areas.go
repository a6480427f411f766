package ground

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// leastPrice of driving moves a search across level ground to where the driving is least, and changes no value that matters.
const leastPrice = 1e-6

// Search adds points of some areas to the spots of a problem, so that the choice among those is the choice in the areas.
type Search struct {
	Site    *Site
	Problem *park.Problem[world.Vec]
	Areas   []*world.Area
	// Budget is about at how many points the remaining costs may be found, beyond the least that a search needs.
	Budget int
	// Owners holds, for each of the problem's spots, the index of its area or −1.
	Owners []int

	// tried holds, for each area, the points whose figures are known.
	tried [][]point
	// spacing is that of each area's first points.
	spacing []float64
}

type point struct {
	world.Vec
	park.Figures
}

// goal is what a search lowers.
type goal func(park.Figures) float64

// priced is the value with some prices on the risks, and a barrier at a bound on the worst case.
func priced(prices []float64, bound float64) goal {
	return func(f park.Figures) float64 {
		if !f.Possible() {
			return f.Value
		}
		g := f.Value + leastPrice*f.Driving + floats.Dot(prices, f.Risks[:len(prices)])
		if f.Worst > bound {
			g += 1e-4*f.Remaining + 1e3*(f.Worst-bound)
		}
		return g
	}
}

func worst(f park.Figures) float64 { return f.Worst + leastPrice*f.Remaining }

// Survey tries points all over the areas: the valleys of the grid, given the field ρ and the time from the start, and a lattice.
func (s *Search) Survey(ctx context.Context, terminal, reach *solver.Field) error {
	const valleysEach, fewest, most = 16, 9, 400
	p := s.Problem
	l, err := s.Site.newLandscape(ctx, p.Start, terminal, reach)
	if err != nil {
		return err
	}
	s.Owners, s.tried = slices.Repeat([]int{-1}, len(p.Spots)), make([][]point, len(s.Areas))
	forStages := PointsForStages(p.Schedule, s.Budget)
	n := float64(min(max(s.Budget/(4*len(s.Areas)*strategy.Points(p.Schedule)), fewest), most))
	for k, area := range s.Areas {
		size := area.Max.Sub(area.Min)
		spacing := max(math.Sqrt(size.X*size.Y/n), (size.X+size.Y)/n, s.Site.Ground.Epsilon)
		seeds := []world.Vec{p.Start, s.Site.Targets[p.Schedule.Odds().Likeliest()].Vec}
		for _, node := range l.valleys(area, valleysEach) {
			seeds = append(seeds, s.Site.Ground.FreePoint(node))
		}
		columns, rows := math.Ceil(size.X/spacing), math.Ceil(size.Y/spacing)
		for j := range int(rows) + 1 {
			for i := range int(columns) + 1 {
				seeds = append(seeds, area.Min.Add(world.Vec{X: size.X * float64(i) / max(columns, 1), Y: size.Y * float64(j) / max(rows, 1)}))
			}
		}
		var free []world.Vec
		for _, seed := range seeds {
			if at, ok := Allowed(s.Site.Ground, area, seed, 2); ok && !slices.Contains(free, at) {
				free = append(free, at)
			}
		}
		if _, err := s.try(ctx, k, free...); err != nil {
			return err
		}
		if s.spacing = append(s.spacing, spacing); area.Contains(p.Start) {
			s.keep(k, p.Start)
		}
	}
	s.addForStages(forStages)
	progress.Advance(ctx, 0.3)
	return nil
}

// Empty returns the areas in which no point was found that a way leads to.
func (s *Search) Empty() (areas []int) {
	for k, points := range s.tried {
		if len(points) == 0 {
			areas = append(areas, k)
		}
	}
	return areas
}

// try finds the figures of heading for some points of an area.
func (s *Search) try(ctx context.Context, area int, at ...world.Vec) ([]park.Figures, error) {
	figures, err := s.Problem.Heading(ctx, at...)
	for k, f := range figures {
		if f.Possible() {
			s.tried[area] = append(s.tried[area], point{at[k], f})
		}
	}
	s.Budget -= len(at) * strategy.Points(s.Problem.Schedule)
	return figures, err
}

// keep makes a point a spot.
func (s *Search) keep(area int, at world.Vec) {
	for k, spot := range s.Problem.Spots {
		if spot == at && s.Owners[k] == area {
			return
		}
	}
	s.Problem.Spots, s.Owners = append(s.Problem.Spots, at), append(s.Owners, area)
}

func (s *Search) keepPoint(area int, at point) { s.keep(area, at.Vec) }

// lower finds the best point of each area for a goal, and passes it on. It descends from the best
// points so far that lie apart, as long as the budget lasts.
func (s *Search) lower(ctx context.Context, g goal, found func(area int, at point)) error {
	const mostDescents = 4
	for k := range s.Areas {
		byGoal := func(a, b point) int { return cmp.Compare(g(a.Figures), g(b.Figures)) }
		var begun []world.Vec
		for _, from := range slices.SortedStableFunc(slices.Values(s.tried[k]), byGoal) {
			if slices.ContainsFunc(begun, func(p world.Vec) bool { return p.Dist(from.Vec) < 1.5*s.spacing[k] }) {
				continue
			}
			if len(begun) == mostDescents || len(begun) > 0 && s.Budget <= 0 {
				break
			}
			d := descent{site: s.Site, areas: s.Areas[k : k+1], best: []world.Vec{from.Vec}, size: s.spacing[k] / 2, scale: from.Remaining}
			d.f = func(at []world.Vec) (float64, error) {
				figures, err := s.try(ctx, k, at...)
				if err != nil {
					return 0, err
				}
				return g(figures[0]), nil
			}
			if err := d.run(ctx); err != nil {
				return err
			}
			begun = append(begun, from.Vec)
		}
		if len(begun) > 0 {
			found(k, slices.MinFunc(s.tried[k], byGoal))
		}
	}
	progress.Advance(ctx, 0.1)
	return nil
}

// ForPlan adds the points that the best plan, and the best plan for each area, head for.
//
// What it adds before it knows that a constraint can be met does not depend on that
// constraint's bound. The nearest bound that an error names is therefore met when it is asked for.
func (s *Search) ForPlan(ctx context.Context) error {
	p := s.Problem
	if !math.IsInf(p.MaxRemaining, 1) {
		if err := s.lowerUntilMet(ctx, worst, len(p.Chances)); err != nil {
			return unlessRefused(err)
		}
	}
	if err := s.lower(ctx, priced(nil, p.MaxRemaining), s.keepPoint); err != nil {
		return err
	}
	for k := range p.Chances {
		prices := make([]float64, len(p.Chances))
		prices[k] = 1e4 * s.scale()
		if err := s.lowerUntilMet(ctx, priced(prices, p.MaxRemaining), len(p.Chances)-1-k); unlessRefused(err) != nil {
			return err
		}
	}
	return unlessRefused(s.improve(ctx))
}

// lowerUntilMet adds the best points for a goal that stands for a constraint. If the problem, without its last
// few chance constraints, then has no solution, it improves the sequences that come nearest, and returns what is still amiss.
func (s *Search) lowerUntilMet(ctx context.Context, g goal, without int) error {
	if err := s.lower(ctx, g, s.keepPoint); err != nil {
		return err
	}
	choose := func(relax func(*park.Terms)) (*park.Choice, error) {
		p := *s.Problem
		p.Chances = slices.Clone(p.Chances)
		for k := range without {
			p.Chances[len(p.Chances)-1-k].Probability = 1
		}
		relax(&p.Terms)
		return p.Choose(ctx)
	}
	_, err := choose(func(*park.Terms) {})
	missed, ok := errors.AsType[*fault.Error](err)
	if !ok || missed.NearestFeasible == nil {
		return err
	}
	nearest, err := choose(func(t *park.Terms) { t.Relax(missed) })
	for k := 0; err == nil && k < len(nearest.Best.Options); k++ {
		err = s.lowerInStages(ctx, nearest.Best.Options[k].Choice, g)
	}
	if err == nil {
		_, err = choose(func(*park.Terms) {})
	}
	return err
}

// improve generates columns: it searches at the prices of the best lottery, for as long as that makes a better one.
func (s *Search) improve(ctx context.Context) error {
	const mostRounds = 8
	p, before := s.Problem, math.Inf(1)
	for range mostRounds {
		c, err := p.Choose(ctx)
		if err != nil {
			return err
		}
		value := c.Best.Mean(func(s *park.Strategy) float64 { return s.Value })
		if before-value <= s.Site.worthwhile()*s.scale() {
			break
		}
		g, spots := priced(c.Best.Prices, p.MaxRemaining), len(p.Spots)
		if before = value; slices.ContainsFunc(c.Best.Prices, func(price float64) bool { return price > 0 }) {
			err = s.lower(ctx, g, s.keepPoint)
		}
		for k := 0; k < len(c.Best.Options) && err == nil; k++ {
			err = s.lowerInStages(ctx, c.Best.Options[k].Choice, g)
		}
		if err != nil || len(p.Spots) == spots {
			return err
		}
	}
	return nil
}

// unlessRefused leaves it to the final choice to say why there is none.
func unlessRefused(err error) error {
	if errors.Is(err, park.ErrNoSpot) || fault.Is(err, fault.Infeasible) {
		return nil
	}
	return err
}

// scale is a usual remaining cost.
func (s *Search) scale() (most float64) {
	for _, points := range s.tried {
		if len(points) > 0 {
			most = max(most, points[0].Remaining)
		}
	}
	return max(most, s.Site.Ground.Rate(s.Problem.Start).Cost)
}
