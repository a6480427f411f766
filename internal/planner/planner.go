// Package planner answers the service's questions. It takes a query, checks it,
// estimates its work and memory, chooses a model, and returns the answer in the
// caller's coordinates. The mathematics is in the packages below it.
//
// A plan is three independent choices (paper 3). The outcomes give the cost to
// each target. An objective turns those into one number for each place. A
// reveal turns that into motion.
package planner

import (
	"context"
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Limits bound what one request may ask for. Errors name the flag in brackets.
type Limits struct {
	world.Limits       // [--max-nodes, --max-vertices, --max-formula-bytes]
	Outcomes     int   // also stages, spots, vehicles, representatives and a matrix's smaller side [--max-outcomes]
	Samples      int   // simulated, of demand or of a reveal time, and a matrix's entries [--max-samples]
	Work         int64 // in units of one node of one field [--max-work]
}

// DefaultLimits admit a 5001² grid.
var DefaultLimits = Limits{
	Limits:   world.Limits{Nodes: 26_000_000, Vertices: 200_000, FormulaBytes: 2000},
	Outcomes: 20_000,
	Samples:  1_000_000,
	Work:     4_000_000_000,
}

// Planner answers queries. All its fields must be set. It is safe for concurrent use.
type Planner struct {
	Kernel solver.Kernel
	Cache  travel.Cache
	Runner travel.Runner
	Limits Limits
}

// Task is a query that has been checked against its limits. Making one allocates no grid.
type Task[Answer any] struct {
	// Model names the reveal model, for metrics: route, fixed, discrete,
	// inspections, exponential, distribution, matrix, fleet or replay.
	Model string
	// Bytes is the most memory that Solve takes.
	Bytes int64
	// Solve answers the query, and may be called once. Errors that the caller can mend are *fault.Error.
	Solve func(ctx context.Context) (Answer, error)
}

// estimate is the work and the memory of some part of a task.
type estimate struct {
	work  float64
	bytes int64
}

func (e estimate) plus(work float64, bytes int64) estimate {
	return estimate{e.work + work, e.bytes + bytes}
}

// newTask refuses work over the limit.
func newTask[Answer any](pl *Planner, model string, e estimate, solve func(context.Context) (Answer, error)) (*Task[Answer], error) {
	if err := fault.TooMuchWork(e.work, pl.Limits.Work); err != nil {
		return nil, err
	}
	return &Task[Answer]{model, e.bytes, solve}, nil
}

func (pl *Planner) loader(highAccuracy bool) *travel.Loader {
	return &travel.Loader{Kernel: pl.Kernel, Cache: pl.Cache, Runner: pl.Runner, HighAccuracy: highAccuracy}
}

// warnings are the sentences that an answer's caller should read.
type warnings []string

func (w *warnings) warn(format string, args ...any) { *w = append(*w, fmt.Sprintf(format, args...)) }

// note adds a warning, unless it is empty.
func (w *warnings) note(warning string) {
	if warning != "" {
		*w = append(*w, warning)
	}
}

// warnOf says, once, how the grid may limit answers on a ground.
func (w *warnings) warnOf(g *travel.Ground) {
	for _, warning := range g.Warnings() {
		if !slices.Contains(*w, warning) {
			*w = append(*w, warning)
		}
	}
}

func (w *warnings) report(g *travel.Ground) Report { return w.reportOf(g.Loader, g.Nodes()) }

// reportOf leaves out the warnings that nobody would read to the end.
func (w *warnings) reportOf(l *travel.Loader, nodes int) Report {
	const most = 300
	solved, cached := l.Counts()
	shown := *w
	if len(shown) > most {
		shown = append(shown[:most:most], fmt.Sprintf("%d more warnings are left out", len(shown)-most))
	}
	return Report{Warnings: shown, Nodes: nodes, FieldsSolved: solved, FieldsCached: cached}
}
