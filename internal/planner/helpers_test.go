package planner

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

type mapCache struct{ entries sync.Map }

func (c *mapCache) Get(ctx context.Context, key [32]byte, load func(context.Context) (travel.Sized, error)) (travel.Sized, bool, error) {
	entry, cached := c.entries.LoadOrStore(key, sync.OnceValues(func() (travel.Sized, error) { return load(ctx) }))
	v, err := entry.(func() (travel.Sized, error))()
	return v, cached, err
}

type runner struct{ parallel bool }

func (r runner) Each(_ context.Context, n int, do func(int) error) error {
	errs := make([]error, n)
	var wg sync.WaitGroup
	for i := range n {
		if r.parallel {
			wg.Go(func() { errs[i] = do(i) })
		} else {
			errs[i] = do(i)
		}
	}
	wg.Wait()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// solving answers queries in one step.
type solving struct{ *Planner }

func solve[Query, Answer any](ctx context.Context, check func(Query) (*Task[Answer], error), q Query) (answer Answer, _ error) {
	task, err := check(q)
	if err != nil {
		return answer, err
	}
	return task.Solve(ctx)
}

func (s solving) Plan(ctx context.Context, q *Scenario) (*Plan, error) {
	return solve(ctx, s.Planner.Plan, q)
}

func (s solving) Front(ctx context.Context, q *FrontQuery) (*Front, error) {
	return solve(ctx, s.Planner.Front, q)
}

func (s solving) Field(ctx context.Context, q *FieldQuery) (*Field, error) {
	return solve(ctx, s.Planner.Field, q)
}

func (s solving) Simulate(ctx context.Context, q *SimulationQuery) (*Simulation, error) {
	return solve(ctx, s.Planner.Simulate, q)
}

func (s solving) Matrix(ctx context.Context, q *MatrixQuery) (*Matrix, error) {
	return solve(ctx, s.Planner.Matrix, q)
}

func (s solving) Fleet(ctx context.Context, q *FleetQuery) (*FleetPlan, error) {
	return solve(ctx, s.Planner.Fleet, q)
}

func newPlanner() solving {
	return solving{&Planner{Kernel: solver.Fastest(), Cache: new(mapCache), Runner: runner{}, Limits: DefaultLimits}}
}

// shared spares the tests solving the same fields again.
var shared = newPlanner()

func at(x, y float64) world.Point { return world.Point{X: x, Y: y} }

func rect(x0, y0, x1, y1 float64) *world.Rect { return &world.Rect{Min: at(x0, y0), Max: at(x1, y1)} }

func box(x0, y0, x1, y1 float64) world.Shape { return world.Shape{Rect: rect(x0, y0, x1, y1)} }

func number(v float64) *world.Quantity { return &world.Quantity{Number: v} }

func text(formula string) *world.Quantity { return &world.Quantity{Formula: formula} }

func distance(a, b world.Point) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

// field10 is an empty world of 10 × 10.
func field10(obstacles ...world.Shape) world.Spec {
	return world.Spec{Bounds: rect(0, 0, 10, 10), Resolution: .1, Obstacles: obstacles}
}

func targets(points ...world.Point) []Outcome {
	outcomes := make([]Outcome, len(points))
	for i, p := range points {
		outcomes[i].Target = p
	}
	return outcomes
}

func weighted(outcomes []Outcome, p ...float64) []Outcome {
	for i := range outcomes {
		outcomes[i].Probability = &p[i]
	}
	return outcomes
}

// paper is the paper's running example.
func paper(resolution float64, when reveal.Reveal) *Scenario {
	outcomes := weighted(targets(at(.5, .95), at(.9, .5), at(.5, .05), at(.1, .5)), .2, .3, .2, .3)
	for i, id := range []string{"north", "east", "south", "west"} {
		outcomes[i].ID = id
	}
	return &Scenario{
		World: world.Spec{
			Bounds: rect(0, 0, 1, 1), Resolution: resolution,
			Speed: text("1.4 + 0.6*cos(2*pi*x)*sin(2*pi*y)"), Obstacles: []world.Shape{box(.45, .15, .55, .85)},
		},
		Start: at(.3, .2), Outcomes: outcomes, Reveal: when, Seed: new(uint64(1)),
	}
}

func twoStages(p1 float64) reveal.Discrete {
	return reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: .08, Probability: p1}, {Time: .4, Probability: 1 - p1}}}
}

var drones = reveal.Inspections{Stages: []reveal.Inspection{{Time: .15, Outcomes: []string{"south"}}, {Time: .216333, Outcomes: []string{"west"}}, {Time: .402492, Outcomes: []string{"east"}}}}

func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

// plan plans and checks that the result can be driven.
func plan(t *testing.T, s *Scenario) *Plan {
	t.Helper()
	p := must(shared.Plan(t.Context(), s))(t)
	drive(t, s, p)
	return p
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %v, want %v within %g", what, got, want, within)
	}
}

func nearPoint(t *testing.T, what string, got, want world.Point, within float64) {
	t.Helper()
	if !(distance(got, want) <= within) {
		t.Errorf("%s is %v, want %v within %g", what, got, want, within)
	}
}

// refused checks an error, and returns the nearest feasible bound that it names.
func refused(t *testing.T, err error, code fault.Code, pointer, words string) *float64 {
	t.Helper()
	e, ok := errors.AsType[*fault.Error](err)
	if !ok || e.Code != code || e.Pointer != pointer || !strings.Contains(e.Detail, words) {
		t.Fatalf("got %#v, want %s at %q with %q", err, code, pointer, words)
	}
	return e.NearestFeasible
}

func warns(t *testing.T, r Report, words string) {
	t.Helper()
	if !strings.Contains(strings.Join(r.Warnings, "\n"), words) {
		t.Errorf("warnings are %q, want one with %q", r.Warnings, words)
	}
}

func (s solving) check(q *Scenario) (*scenario.Problem, error) {
	p := s.newProblem(*q, true)
	return p, p.Check()
}
