package planner

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/route"
)

// search gathers courses. The grid proposes drives, and only their exact
// figures decide which are allowed and which is best.
type search struct {
	*survey
	wait, mostLikely *course
	courses          []*course
	// allowance is how far the grid was seen to overstate the worst remaining cost.
	allowance float64
}

// appraiseAll returns the courses of the drives, less any that strays where the grid has no way on.
func (s *survey) appraiseAll(ctx context.Context, drives []route.Path) ([]*course, error) {
	courses := make([]*course, len(drives))
	err := s.Runner.Each(ctx, len(drives), func(k int) (err error) {
		if courses[k], err = s.problem.model.appraise(ctx, s, drives[k]); errors.Is(err, route.ErrNoWay) {
			return nil
		}
		return err
	})
	return slices.DeleteFunc(courses, func(c *course) bool { return c == nil }), err
}

// baselines appraises staying put, and heading for the likeliest target at once.
func (s *search) baselines(ctx context.Context) error {
	overall := s.live(s.problem.model.odds())
	likeliest := overall.members[floats.MaxIdx(overall.p)]
	drive, err := s.route(ctx, likeliest, s.start.Vec)
	if err != nil {
		return err
	}
	if s.goals[likeliest].site.key != s.ground.key {
		drive = drive.DrivenOn(s.ground.Site)
	}
	if s.wait, err = s.problem.model.appraise(ctx, s.survey, route.Stationary(s.start.Vec)); err != nil {
		return err
	}
	courses, err := s.appraiseAll(ctx, []route.Path{drive})
	s.mostLikely = append(courses, s.wait)[0]
	return err
}

// propose steers by the terms and appraises the result. If the exact paths break
// the ceiling where the grid kept it, it lowers the grid's ceiling and tries again.
func (s *survey) propose(ctx context.Context, t terms) (courses []*course, err error) {
	const attempts = 5
	ceiling, margin := t.ceiling, 0.0
	if t.bounded() {
		if t.ceiling, err = s.gridCeiling(ctx, ceiling); err != nil {
			return nil, err
		}
		t.ceiling = max(t.ceiling, ceiling+t.allowance)
	}
	for range attempts {
		drives, err := s.problem.model.steer(ctx, s, t)
		if err != nil && !errors.Is(err, route.ErrNoWay) {
			return nil, err
		}
		s.advance(ctx, 0.2)
		found, err := s.appraiseAll(ctx, drives)
		if courses = append(courses, found...); err != nil || len(found) == 0 || found[0].guard <= ceiling {
			return courses, err
		}
		margin = 2*margin + found[0].guard - ceiling + tie*ceiling
		t.ceiling -= margin
	}
	return courses, nil
}

// newSearch finds the best courses under max_remaining, without regard to chance constraints.
func (s *survey) newSearch(ctx context.Context) (*search, error) {
	f := &search{survey: s}
	var found []*course
	err := s.Runner.Each(ctx, 2, func(k int) (err error) {
		if k == 0 {
			found, err = s.propose(ctx, s.terms())
			return err
		}
		return f.baselines(ctx)
	})
	if err != nil {
		return nil, err
	}
	if f.admit(found...) == 0 && s.terms().bounded() {
		drives, err := s.problem.model.safest(ctx, s)
		if err != nil {
			return nil, err
		}
		if found, err = s.appraiseAll(ctx, drives); err != nil {
			return nil, err
		}
		f.admit(found...)
	}
	if f.admit(f.wait, f.mostLikely); len(f.courses) == 0 {
		return nil, s.errCeiling(append(found, f.wait, f.mostLikely))
	}
	return f, f.useUpCeiling(ctx)
}

func (s *survey) terms() terms {
	return terms{objective: s.problem.Objective, ceiling: s.problem.ceiling()}
}

// admit keeps the courses that respect max_remaining, and counts them.
func (s *search) admit(courses ...*course) (n int) {
	for _, c := range courses {
		if c.guard <= s.problem.ceiling() {
			s.courses, n = append(s.courses, c), n+1
		}
	}
	return n
}

// best returns the course of least value, or one as good that arrives much sooner.
func (s *survey) best(courses []*course) *course {
	// Paths are exact on even ground, and within about this share of the best elsewhere.
	asGood, muchSooner := 2e-5, 0.9
	if s.ground.SpeedVaries || s.ground.CostVaries {
		asGood = 1e-4
	}
	best := courses[0]
	for _, c := range courses[1:] {
		if c.value < best.value-1e-9*best.remaining {
			best = c
		}
	}
	enough := best.value + asGood*best.remaining
	for _, c := range courses {
		if c.value <= enough && c.arrival() < muchSooner*best.arrival() {
			best = c
		}
	}
	return best
}
