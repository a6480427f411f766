package planner

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// Reveal is how the outcome becomes known: Fixed, Discrete, Inspections,
// Exponential or Distribution.
type Reveal interface {
	name() string
	// model checks the reveal, and conditions it on the time elapsed and the outcomes ruled out.
	model(p *problem, limits Limits) (model, error)
}

// A model turns terminal costs into motion. There are two: staged, for a reveal
// at one of some known times, and continuous, for a reveal at any time.
//
// A drive is the vehicle's timed path for as long as nothing is revealed.
type model interface {
	// odds is the distribution of outcomes, whenever the reveal comes.
	odds() odds
	// soonest is the first time at which the reveal can come, with the odds then.
	soonest() (time float64, then odds)
	// meanTime is the mean time of the reveal.
	meanTime() float64
	// draw samples a reveal.
	draw(random *rand.Rand) (time float64, outcome int)

	// horizon is how far steer needs the time from the start solved: 0, some time, or +Inf.
	horizon(p *problem) float64
	// steer returns drives that are best on the grid, or none if no drive keeps the ceiling.
	steer(ctx context.Context, s *survey, t terms) ([]route.Path, error)
	// safest returns drives with the least worst remaining cost on the grid.
	safest(ctx context.Context, s *survey) ([]route.Path, error)
	// appraise finds the figures of a drive from exact paths.
	appraise(ctx context.Context, s *survey, drive route.Path) (*course, error)
	// value returns the plan's value from every start, less a constant offset.
	value(ctx context.Context, s *survey, t terms) (v *solver.Field, offset float64, err error)
	// effort estimates the work of one steer and appraisal, and the memory that it holds.
	effort(p *problem) (work float64, bytes int64)
}

// odds is a distribution over some of the outcomes. A member may have probability 0.
type odds struct {
	members []int
	p       []float64
}

// newOdds returns the odds of the members with the given weights, and the weights' sum.
// Where that is 0 the members count alike.
func newOdds(members []int, weight func(i int) float64) (odds, float64) {
	o := odds{members, make([]float64, len(members))}
	for k, i := range members {
		o.p[k] = weight(i)
	}
	sum := floats.Sum(o.p)
	for k := range o.p {
		if o.p[k] /= sum; sum == 0 {
			o.p[k] = 1 / float64(len(members))
		}
	}
	return o, sum
}

// among leaves out members, all of probability 0, that fail a test.
func (o odds) among(keep func(i int) bool) (kept odds) {
	for k, i := range o.members {
		if keep(i) {
			kept.members, kept.p = append(kept.members, i), append(kept.p, o.p[k])
		}
	}
	return kept
}

// pick returns the index at which the running sum of p passes u, a number in [0, 1).
func pick(p []float64, u float64) (index int) {
	for k, share := range p {
		if share > 0 {
			if index, u = k, u-share; u < 0 {
				break
			}
		}
	}
	return index
}

// possible lists the outcomes that are not ruled out.
func (p *problem) possible() (members []int) {
	for i, o := range p.outcomes {
		if !o.ruledOut {
			members = append(members, i)
		}
	}
	return members
}

func errNothingLeft() error {
	return fault.Invalid("/ruled_out", "every outcome with a chance has been ruled out or has passed; rule out fewer, or plan a route to the known target")
}

func errOverdue(elapsed float64) error {
	return fault.Invalid("/elapsed", "after %g the reveal has already come; give a smaller elapsed, or a later reveal", elapsed)
}
