package layout

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// fewPlaces are searched from, even on the way: that is quick, and an answer has a few such searches anyway.
	fewPlaces = 8
	// tableParts are solved and cached one by one, so that a request that runs out of time leaves them to the next.
	tableParts = 16
	// mergedAtOnce is how many targets' fields a worker holds.
	mergedAtOnce = 8
)

// summary is the objective's measure, the mean and the largest of the remaining costs at one place.
type summary struct{ value, mean, worst float64 }

// Bytes implements travel.Sized.
func (summary) Bytes() int { return 24 }

func summarise(f park.Figures) summary { return summary{f.Value, f.Remaining, f.Worst} }

// table holds the summary at every node.
type table []summary

// Bytes implements travel.Sized.
func (t table) Bytes() int { return 24 * len(t) }

// query asks for the summaries at some places.
type query struct {
	places []lanes.Place
	// onTheWay is set if the places follow from the vehicle's start, so that the next plan will ask for others.
	onTheWay bool
	// visit, if it is set, is shown the costs at each place.
	visit func(k int, costs []float64)
}

// standing answers a query for some odds.
//
// It searches from the places or from the targets, whichever are fewer, with one
// exception: searches from the targets serve every later start, so they are preferred
// for places on the way. Where their fields would not fit, only a table is kept.
func (t *targets) standing(ctx context.Context, terms *park.Terms, q query, odds reveal.Odds) ([]summary, error) {
	key, n := tableKey(terms.Objective, odds), len(odds.Outcomes)
	forwards, backwards := t.searches(len(q.places), n)
	recurs := q.onTheWay && len(q.places) > fewPlaces && t.afford(n) == nil
	if q.visit == nil && t.tables[key] == nil && !t.base.FieldsFit(n) && merges(terms.Objective) && (recurs || n <= forwards) {
		merged, err := t.table(ctx, terms, key, odds)
		if err != nil {
			return nil, err
		}
		t.tables[key] = merged
	}
	summaries := make([]summary, len(q.places))
	switch fromTargets := backwards <= forwards || recurs && t.base.FieldsFit(n); {
	case q.visit != nil || fromTargets && t.tables[key] == nil:
		measure := terms.Measure(odds)
		return summaries, t.costs(ctx, q.places, odds.Outcomes, fromTargets, func(k int, costs []float64) {
			if summaries[k] = summarise(measure(costs)); q.visit != nil {
				q.visit(k, costs)
			}
		})
	case t.tables[key] == nil:
		if err := t.afford(forwards); err != nil {
			return nil, err
		}
	}
	var missing []int
	for k, p := range q.places {
		if node, ok := p.Node(); ok && t.tables[key] != nil {
			summaries[k] = t.tables[key][node]
		} else {
			missing = append(missing, k)
		}
	}
	return summaries, t.base.Runner.Each(ctx, len(missing), func(m int) (err error) {
		p := q.places[missing[m]]
		summaries[missing[m]], err = cached(ctx, t, p.AddTo(new(world.Digest).Include(key)), func(ctx context.Context) (summary, error) {
			costs, err := t.row(ctx, p, len(missing), odds.Outcomes)
			progress.Advance(ctx, 0.5/float64(len(missing)))
			return summarise(terms.Measure(odds)(costs)), err
		})
		return err
	})
}

// tableKey identifies an objective and odds. The last bits of a probability differ between stages that mean the same.
func tableKey(objective risk.Objective, odds reveal.Odds) world.Key {
	const lastBits = 1 << 12
	rounded := make([]float64, len(odds.P))
	for k, p := range odds.P {
		rounded[k] = math.Float64frombits((math.Float64bits(p) + lastBits/2) &^ (lastBits - 1))
	}
	return new(world.Digest).Text(fmt.Sprintf("%#v", objective)).Indices(odds.Outcomes...).Numbers(rounded...).Key()
}

// merges reports whether the measure of all outcomes is the measure of the measures of their groups.
func merges(objective risk.Objective) bool {
	switch objective.(type) {
	case risk.Expected, risk.WorstCase, risk.Sensitive:
		return true
	}
	return false
}

// table searches from every target, and merges the fields as they come. Its memory does not grow with their number.
func (t *targets) table(ctx context.Context, terms *park.Terms, key world.Key, odds reveal.Odds) (table, error) {
	if err := t.afford(len(odds.Outcomes)); err != nil {
		return nil, err
	}
	return cached(ctx, t, new(world.Digest).Include(key), func(ctx context.Context) (table, error) {
		if err := t.prepare(ctx, odds.Outcomes); err != nil {
			return nil, err
		}
		n := min(tableParts, len(odds.P))
		parts, weights := make([]table, n), make([]float64, n)
		err := t.base.Runner.Each(ctx, n, func(k int) (err error) {
			from, to := k*len(odds.P)/n, (k+1)*len(odds.P)/n
			defer progress.Advance(ctx, 1.0/tableParts)
			weights[k] = floats.Sum(odds.P[from:to])
			parts[k], err = cached(ctx, t, new(world.Digest).Text("part").Indices(k).Include(key), func(ctx context.Context) (table, error) {
				return t.part(ctx, terms, odds.Outcomes[from:to], odds.P[from:to])
			})
			return err
		})
		if err != nil {
			return nil, err
		}
		merged := make(table, len(parts[0]))
		merge(terms, merged, weights, func(node int, groups []summary) {
			for k, part := range parts {
				groups[k] = part[node]
			}
		})
		return merged, nil
	})
}

// part returns the table of some outcomes, given that one of them comes true.
func (t *targets) part(ctx context.Context, terms *park.Terms, outcomes []int, p []float64) (table, error) {
	merged := make(table, len(t.base.Layout.Nodes))
	for done := 0; done < len(outcomes); done += mergedAtOnce {
		var fields []*lanes.Field
		for _, i := range outcomes[done:min(done+mergedAtOnce, len(outcomes))] {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			fields = append(fields, t.Targets[i].Lanes.To(t.Targets[i].Place))
		}
		merge(terms, merged, append(slices.Clone(p[done:][:len(fields)]), floats.Sum(p[:done])), func(node int, groups []summary) {
			for k, f := range fields {
				cost := f.AtNode(node)
				groups[k] = summary{cost, cost, cost}
			}
			groups[len(fields)] = merged[node]
		})
	}
	return merged, nil
}

// merge fills a table from the summaries that list gives at each node, of groups of outcomes with the given weights.
func merge(terms *park.Terms, merged table, weights []float64, list func(node int, groups []summary)) {
	p := slices.Repeat([]float64{1 / float64(len(weights))}, len(weights))
	if sum := floats.Sum(weights); sum > 0 {
		floats.ScaleTo(p, 1/sum, weights)
	}
	measure, groups, values := terms.Measure(reveal.Odds{P: p}), make([]summary, len(p)), make([]float64, len(p))
	for node := range merged {
		var s summary
		list(node, groups)
		for k, g := range groups {
			if values[k] = g.value; p[k] > 0 {
				s.mean += p[k] * g.mean
			}
			if g.worst > s.worst {
				s.worst = g.worst
			}
		}
		switch terms.Objective.(type) { // This loop runs for every node and target, so it takes no measure twice.
		case risk.Expected:
			s.value = s.mean
		case risk.WorstCase:
			s.value = s.worst
		default:
			s.value = measure(values).Value
		}
		merged[node] = s
	}
}
