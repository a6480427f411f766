package park

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// stageGraph holds every way of choosing a spot anew after each stage. Layer 0
// is the start, and layer j+1 the positions in which stage j can end.
type stageGraph struct {
	*Terms
	layers    [][]position
	truncated bool
}

type position struct {
	// Figures are those of a reveal that finds the vehicle here, times its chance.
	Figures
	edges []edge
}

// edge is a stage spent heading for a spot.
type edge struct {
	spot, to               int32
	value, before, driving float64
}

func (e *edge) figures() Figures {
	return Figures{Value: e.value, Before: e.before, Driving: e.driving}
}

// survival returns the chance that no reveal comes before each stage, and then 0.
func survival(staged *reveal.Staged) []float64 {
	alive := make([]float64, len(staged.Stages)+1)
	for j, stage := range slices.Backward(staged.Stages) {
		alive[j] = alive[j+1] + stage.Chance
	}
	return alive
}

// newEdge prices a move, given the survival from its stage on. The whole way
// is paid for if the reveal comes at its end, and otherwise the part that is driven.
func (p *Problem[P]) newEdge(m Move[P], span float64, alive []float64) edge {
	e := edge{before: alive[0] * m.Cost, driving: m.Drive}
	if len(alive) > 2 {
		e.driving = min(m.Drive, span)
	}
	e.value = e.before + p.MoveCost*((alive[0]-alive[1])*m.Drive+alive[1]*e.driving)
	return e
}

// Follow returns the figures of heading for one place in each stage of a staged reveal.
func (p *Problem[P]) Follow(ctx context.Context, to []P) (Figures, error) {
	staged := p.Schedule.(*reveal.Staged)
	at, sum, alive := p.Start, p.nothing(), survival(staged)
	for j, stage := range staged.Stages {
		moves, err := p.Site.Moves(ctx, at, to[j:j+1], staged.Span(j))
		if err != nil || math.IsInf(moves[0].Drive, 1) {
			return Impossible, err
		}
		at = moves[0].End
		remaining, err := p.Site.Remaining(ctx, []P{at}, stage.Odds)
		if err != nil {
			return Impossible, err
		}
		e := p.newEdge(moves[0], staged.Span(j), alive[j:])
		sum = sum.Plus(e.figures()).Plus(remaining[0].Times(stage.Chance))
	}
	return sum, nil
}

func newStageGraph[P comparable](ctx context.Context, p *Problem[P], staged *reveal.Staged) (*stageGraph, error) {
	g := &stageGraph{Terms: &p.Terms, layers: [][]position{{{}}}}
	alive := survival(staged)
	at, chosen, spent, left := []P{p.Start}, []int{0}, []float64{0}, p.MaxPositions
	for j, stage := range staged.Stages {
		var ends distinct[P]
		var reaching []float64 // the least value with which each end is reached
		span := staged.Span(j)
		for _, i := range chosen {
			moves, err := p.Site.Moves(ctx, at[i], p.Spots, span)
			if err != nil {
				return nil, err
			}
			from := &g.layers[j][i]
			for spot, m := range moves {
				if math.IsInf(m.Drive, 1) {
					continue
				}
				e := p.newEdge(m, span, alive[j:])
				e.spot, e.to = int32(spot), int32(ends.add(m.End))
				if from.edges = append(from.edges, e); int(e.to) == len(reaching) {
					reaching = append(reaching, math.Inf(1))
				}
				reaching[e.to] = min(reaching[e.to], spent[i]+e.value)
			}
		}
		remaining, err := p.Site.Remaining(ctx, ends.items, stage.Odds)
		if err != nil {
			return nil, err
		}
		layer := make([]position, len(remaining))
		for i, f := range remaining {
			layer[i].Figures = f.Times(stage.Chance)
			reaching[i] += layer[i].Value
		}
		g.layers, at, spent = append(g.layers, layer), ends.items, reaching
		if later := len(staged.Stages) - 1 - j; later > 0 {
			chosen = g.promising(layer, max(left/later, 1), func(i int) float64 { return spent[i] + remaining[i].Times(alive[j+1]).Value })
			left -= len(chosen)
		}
		progress.Advance(ctx, 1/float64(len(staged.Stages)+1))
	}
	return g, nil
}

// promising returns the positions of a layer to go on from: all, or else the n
// that keep max_remaining and have the lowest guess (a beam search).
func (g *stageGraph) promising(layer []position, n int, guess func(i int) float64) (chosen []int) {
	for i := range layer {
		if layer[i].Possible() {
			chosen = append(chosen, i)
		}
	}
	if len(chosen) <= n {
		return chosen
	}
	excess := func(i int) float64 { return max(layer[i].Worst, g.MaxRemaining) }
	slices.SortStableFunc(chosen, func(a, b int) int { return cmp.Or(cmp.Compare(excess(a), excess(b)), cmp.Compare(guess(a), guess(b))) })
	g.truncated = true
	return chosen[:n]
}

// backwards gives each position a value, from those of the next layer, and returns the values by layer.
// The positions of the last layer are given no next layer, and the start gets no value.
func backwards[T any](g *stageGraph, value func(p *position, next []T) T) [][]T {
	values := make([][]T, len(g.layers)+1)
	for j := len(g.layers) - 1; j > 0; j-- {
		values[j] = make([]T, len(g.layers[j]))
		for i := range values[j] {
			values[j][i] = value(&g.layers[j][i], values[j+1])
		}
	}
	return values
}

// cheapest returns, for each first spot, the strategy that keeps max_remaining at the least linear price.
func (g *stageGraph) cheapest(price func(Figures) float64) (strategies []*Strategy) {
	// onward is the best way on from a position. Its Value is its price.
	type onward struct {
		Figures
		first *edge
	}
	best := backwards(g, func(p *position, next []onward) onward {
		o := onward{Figures: Impossible}
		if !p.Possible() || p.Worst > g.MaxRemaining {
			return o
		}
		if next == nil {
			o.Figures = Figures{}
		}
		for k := range p.edges {
			e := &p.edges[k]
			if f := next[e.to].Plus(Figures{Value: price(e.figures()), Driving: e.driving}); f.Possible() && (o.first == nil || f.Better(o.Figures)) {
				o = onward{f, e}
			}
		}
		o.Value, o.Remaining = o.Value+price(p.Figures), o.Remaining+p.Remaining
		return o
	})
	for k := range g.layers[0][0].edges {
		e := &g.layers[0][0].edges[k]
		if !best[1][e.to].Possible() {
			continue
		}
		s := &Strategy{Figures: g.nothing()}
		for j := 1; e != nil; j++ {
			s.Spots, s.Figures = append(s.Spots, int(e.spot)), s.Plus(e.figures()).Plus(g.layers[j][e.to].Figures)
			e = best[j][e.to].first
		}
		strategies = append(strategies, s)
	}
	return strategies
}

// safest returns the least worst case of any strategy.
func (g *stageGraph) safest() float64 {
	onward := func(p *position, next []float64) float64 {
		least := math.Inf(1)
		if next == nil && p.Possible() {
			least = 0
		}
		for _, e := range p.edges {
			least = min(least, next[e.to])
		}
		return max(least, p.Worst)
	}
	return onward(&g.layers[0][0], backwards(g, onward)[1])
}
