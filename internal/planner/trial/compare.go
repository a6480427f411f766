package trial

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/planner/progress"
)

// Trial is futures to try policies against, and the bounds on the remaining cost to watch.
type Trial struct {
	Futures      []Future
	MaxRemaining *float64
	Limits       []float64
}

// Result is how one way of driving fared over all futures.
type Result struct {
	// ExpectedTotal is what the planner foretold.
	ExpectedTotal    float64
	Total, Remaining Summary
	// OverMaxRemaining is the share of futures that broke max_remaining, if it is set.
	OverMaxRemaining *float64
	// OverLimit is the share of futures above each of the limits.
	OverLimit []float64
}

// Results are those of a plan and its two baselines.
type Results struct{ Plan, Wait, MostLikely Result }

// Compare tries a plan and its baselines against the same futures.
func Compare[P comparable](ctx context.Context, t *Trial, respond Responder[P], plan, wait, mostLikely Policy[P]) (*Results, error) {
	all := new(Results)
	for result, policy := range map[*Result]Policy[P]{&all.Plan: plan, &all.Wait: wait, &all.MostLikely: mostLikely} {
		totals, remaining, err := Run(ctx, t.Futures, policy, respond)
		if err != nil {
			return nil, err
		}
		*result = Result{ExpectedTotal: policy.ExpectedTotal, Total: totals.Summary(), Remaining: remaining.Summary()}
		if t.MaxRemaining != nil {
			result.OverMaxRemaining = new(remaining.Over(*t.MaxRemaining))
		}
		for _, limit := range t.Limits {
			result.OverLimit = append(result.OverLimit, remaining.Over(limit))
		}
		progress.Advance(ctx, 0.5)
	}
	return all, nil
}
