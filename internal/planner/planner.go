// Package planner decides where to go before the outcome is known.
//
// A plan is three independent choices. The outcomes give one field each, the
// cost to its target. An Objective folds those into one terminal field. A
// Reveal model turns the terminal field into motion.
package planner

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Sized is a value that knows how much memory it holds.
type Sized = interface{ Bytes() int }

// Cache keeps rasters and fields between requests.
type Cache interface {
	// Get returns the value under key, calling load at most once however many
	// ask at the same time. cached is false for the caller whose load ran.
	Get(ctx context.Context, key [32]byte, load func(context.Context) (Sized, error)) (v Sized, cached bool, err error)
}

// Runner spreads a request's work over whatever workers are idle.
type Runner interface {
	// Each calls do(0) to do(n-1), some of them on the calling goroutine, and
	// returns the error of the lowest index that failed. Calls may nest.
	Each(ctx context.Context, n int, do func(i int) error) error
}

// Limits bound what one request may ask for. Errors name the flag in brackets.
type Limits struct {
	world.Limits       // [--max-nodes, --max-vertices, --max-formula-bytes]
	Outcomes     int   // also stages, vehicles, representatives and a matrix's smaller side [--max-outcomes]
	Samples      int   // simulated, of demand or of a reveal time, and a matrix's entries [--max-samples]
	Work         int64 // see Estimate [--max-work]
}

// DefaultLimits admit a 5001² grid.
var DefaultLimits = Limits{
	Limits:   world.Limits{Nodes: 26_000_000, Vertices: 200_000, FormulaBytes: 2000},
	Outcomes: 256,
	Samples:  1_000_000,
	Work:     4_000_000_000,
}

// Planner answers queries. All its fields must be set. It is safe for concurrent use.
type Planner struct {
	Kernel solver.Kernel
	Cache  Cache
	Runner Runner
	Limits Limits
}

// Query is a *Scenario, *FrontQuery, *FieldQuery, *SimulationQuery, *MatrixQuery or *FleetQuery.
type Query interface {
	// Model names the reveal model, for metrics: route, fixed, discrete,
	// inspections, exponential, distribution, matrix or fleet.
	Model() string
}

// Estimate is what answering a query will take, at most.
type Estimate struct {
	Bytes int64
	// Work is in units of one node of one field.
	Work int64
}

type progressKey struct{}

// WithProgress returns a context under which the planner reports the share of
// its work that is done. The shares never fall, and calls do not overlap.
func WithProgress(ctx context.Context, report func(share float64)) context.Context {
	return context.WithValue(ctx, progressKey{}, report)
}
