package planner

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

type mapCache struct{ entries sync.Map }

func (c *mapCache) Get(ctx context.Context, key [32]byte, load func(context.Context) (Sized, error)) (Sized, bool, error) {
	entry, cached := c.entries.LoadOrStore(key, sync.OnceValues(func() (Sized, error) { return load(ctx) }))
	v, err := entry.(func() (Sized, error))()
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

func newPlanner() *Planner {
	return &Planner{Kernel: solver.Fastest(), Cache: new(mapCache), Runner: runner{}, Limits: DefaultLimits}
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
func paper(resolution float64, reveal Reveal) *Scenario {
	outcomes := weighted(targets(at(.5, .95), at(.9, .5), at(.5, .05), at(.1, .5)), .2, .3, .2, .3)
	for i, id := range []string{"north", "east", "south", "west"} {
		outcomes[i].ID = id
	}
	return &Scenario{
		World: world.Spec{
			Bounds: rect(0, 0, 1, 1), Resolution: resolution,
			Speed: text("1.4 + 0.6*cos(2*pi*x)*sin(2*pi*y)"), Obstacles: []world.Shape{box(.45, .15, .55, .85)},
		},
		Start: at(.3, .2), Outcomes: outcomes, Reveal: reveal, Seed: new(uint64(1)),
	}
}

func twoStages(p1 float64) Discrete {
	return Discrete{[]DiscreteStage{{Time: .08, Probability: p1}, {Time: .4, Probability: 1 - p1}}}
}

var drones = Inspections{[]Inspection{{.15, []string{"south"}}, {.216333, []string{"west"}}, {.402492, []string{"east"}}}}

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
