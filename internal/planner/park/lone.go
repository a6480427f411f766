package park

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// ErrNoSpot says that no spot can be reached with every outcome still in reach.
var ErrNoSpot = errors.New("no spot is in reach")

// WorthMoving is the share by which a place must be better at rest for a parked vehicle to leave for it.
const WorthMoving = 0.001

// Problem is a lone vehicle's choice among spots.
type Problem[P comparable] struct {
	Terms
	Site  Site[P]
	Start P
	Spots []P
	// MaxPositions bounds the positions from which the vehicle chooses again, in all stages together.
	MaxPositions int
}

// Strategy is the index of the spot to head for in each stage. The last holds for all further stages.
type Strategy struct {
	Spots []int
	Figures
}

// Lottery is strategies with the probabilities of taking them.
type Lottery = lottery.Lottery[*Strategy]

// Option offers the strategy to a lottery.
func (s *Strategy) Option() lottery.Option[*Strategy] {
	return lottery.Option[*Strategy]{Choice: s, Value: s.Value, Risks: s.Risks}
}

// Choice answers a Problem.
type Choice struct {
	Best Lottery
	// Ranking has, for each spot, the best strategy that heads there first and
	// keeps the constraints by itself, if there is one. The best is first.
	Ranking []*Strategy
	// Truncated is set if the stages could end in more than MaxPositions positions, so that a better change of spots may exist.
	Truncated bool
}

// Choose finds the best strategies.
func (p *Problem[P]) Choose(ctx context.Context) (*Choice, error) {
	o, err := p.options(ctx)
	if err != nil {
		return nil, err
	}
	c, err := o.choose(ctx)
	if err != nil {
		return nil, err
	}
	return c, p.settle(ctx, c, o.direct)
}

// Heading returns the figures of heading for each of some places, and never choosing again.
func (p *Problem[P]) Heading(ctx context.Context, to ...P) (figures []Figures, err error) {
	if staged, ok := p.Schedule.(*reveal.Staged); ok {
		figures, err = p.headingInStages(ctx, staged, to)
	} else {
		figures, err = p.Site.Integrate(ctx, p.Start, to)
	}
	for k := range figures {
		if f := &figures[k]; f.Possible() {
			f.Value += p.MoveCost * f.Driving
			*f = f.Plus(p.nothing())
		}
	}
	return figures, err
}

// nothing is the figures of no drive at all, with their risks spelt out.
func (t *Terms) nothing() Figures {
	return Figures{Risks: t.Risks(func(float64) float64 { return 0 })}
}

func (p *Problem[P]) headingInStages(ctx context.Context, staged *reveal.Staged, to []P) ([]Figures, error) {
	figures := make([]Figures, len(to))
	for _, stage := range staged.Stages {
		moves, err := p.Site.Moves(ctx, p.Start, to, stage.Until)
		if err != nil {
			return nil, err
		}
		var ends distinct[P]
		index := make([]int, len(moves))
		for k, m := range moves {
			if !math.IsInf(m.Drive, 1) {
				index[k] = ends.add(m.End)
			}
		}
		remaining, err := p.Site.Remaining(ctx, ends.items, stage.Odds)
		if err != nil {
			return nil, err
		}
		for k, m := range moves {
			if math.IsInf(m.Drive, 1) {
				figures[k] = Impossible
				continue
			}
			figures[k] = figures[k].Plus(remaining[index[k]].Plus(Figures{Value: m.Cost, Before: m.Cost}).Times(stage.Chance))
			figures[k].Driving = m.Drive
		}
	}
	return figures, nil
}

// distinct numbers the items that it is given, in order.
type distinct[T comparable] struct {
	items []T
	index map[T]int
}

func (d *distinct[T]) add(item T) int {
	k, known := d.index[item]
	if !known {
		if d.index == nil {
			d.index = map[T]int{}
		}
		k, d.index[item], d.items = len(d.items), len(d.items), append(d.items, item)
	}
	return k
}

// settle keeps a vehicle that is parked where it is, unless it would be better off at rest
// elsewhere. It would otherwise leave for the sake of the way, and be sent back by the next plan.
func (p *Problem[P]) settle(ctx context.Context, c *Choice, direct []*Strategy) error {
	here := slices.IndexFunc(direct, func(s *Strategy) bool { return s.Driving == 0 && p.keeps(s) })
	if here < 0 {
		return nil
	}
	staying, err := p.atRest(ctx, direct[here])
	if err != nil {
		return err
	}
	for k := 0; ; k++ { // The ranking has a strategy that stays, so this ends.
		leaving, leaves := 0.0, false
		for i, o := range c.Best.Options {
			value, err := p.atRest(ctx, o.Choice)
			if err != nil {
				return err
			}
			leaving, leaves = leaving+c.Best.Shares[i]*value, leaves || o.Choice.Spots[0] != direct[here].Spots[0]
		}
		if !leaves || leaving <= (1-WorthMoving)*staying {
			return nil
		}
		c.Best = lottery.Certain(c.Ranking[k].Option())
	}
}

// atRest is the mean of the objective if each reveal were to find the vehicle at its spot.
func (p *Problem[P]) atRest(ctx context.Context, s *Strategy) (value float64, _ error) {
	for j, stage := range p.Schedule.AsStages() {
		f, err := p.Site.Remaining(ctx, []P{p.Spots[s.Spots[min(j, len(s.Spots)-1)]]}, stage.Odds)
		if err != nil {
			return 0, err
		}
		value += f[0].Times(stage.Chance).Value
	}
	return value, nil
}

// options is all the strategies of a problem.
type options struct {
	Terms
	spots int
	// direct holds the strategies that keep to one spot.
	direct []*Strategy
	// stages holds those that choose again. It is nil if there is only one stage.
	stages *stageGraph
}

func (p *Problem[P]) options(ctx context.Context) (*options, error) {
	figures, err := p.Heading(ctx, p.Spots...)
	if err != nil {
		return nil, err
	}
	o := &options{Terms: p.Terms, spots: len(p.Spots)}
	for k, f := range figures {
		if f.Possible() {
			o.direct = append(o.direct, &Strategy{[]int{k}, f})
		}
	}
	if staged, ok := p.Schedule.(*reveal.Staged); ok && len(staged.Stages) > 1 && len(p.Spots) > 1 {
		o.stages, err = newStageGraph(ctx, p, staged)
	}
	return o, err
}

// each returns strategies that keep max_remaining, among them the best for each first spot by a linear price.
func (o *options) each(price func(Figures) float64) []*Strategy {
	all := slices.DeleteFunc(slices.Clone(o.direct), func(s *Strategy) bool { return s.Worst > o.MaxRemaining })
	if o.stages != nil {
		all = append(all, o.stages.cheapest(price)...)
	}
	return all
}

// rank keeps the best strategy of each first spot, and sorts them.
func (o *options) rank(strategies []*Strategy) []*Strategy {
	ranking := make([]*Strategy, o.spots)
	for _, s := range strategies {
		if known := &ranking[s.Spots[0]]; o.keeps(s) && (*known == nil || s.Better((*known).Figures)) {
			*known = s
		}
	}
	ranking = slices.DeleteFunc(ranking, func(s *Strategy) bool { return s == nil })
	slices.SortStableFunc(ranking, func(a, b *Strategy) int { return cmp.Compare(a.Value, b.Value) })
	for rest := ranking; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[0].ties(rest[n].Figures) {
			n++
		}
		slices.SortStableFunc(rest[:n], func(a, b *Strategy) int { return cmp.Compare(a.Driving, b.Driving) })
		rest = rest[n:]
	}
	return ranking
}

// ties reports whether two values differ only by rounding: that of the costs, or that of a long wait.
func (f Figures) ties(g Figures) bool {
	return math.Abs(f.Value-g.Value) <= 2e-8*f.Remaining+1e-14*f.Value
}

// Better prefers the lower value, and among equal values the least driving.
func (f Figures) Better(g Figures) bool {
	if f.ties(g) {
		return f.Driving < g.Driving*(1-1e-8)
	}
	return f.Value < g.Value
}
