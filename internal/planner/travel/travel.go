// Package travel answers what it costs to go from here to there, and by which
// path. It takes the variants of a world and points in them, and returns costs,
// paths and fields. It owns the keys under which those are cached.
//
// A field is the cost between one point and every node of the grid: the
// solution of the Eikonal equation (paper 2), found by Fast Marching. On a layout
// it has a value for each node, found by Dijkstra's algorithm.
package travel

import "context"

// Router gives the costs between places: the free points of a Ground, or the
// places of Lanes. It is safe for concurrent use.
type Router[Place any] interface {
	// Costs returns the cost from each source to each target, +Inf where there is no way.
	Costs(ctx context.Context, sources, targets []Place) ([][]float64, error)
}

// Sized is a value that knows how much memory it holds.
type Sized = interface{ Bytes() int }

// Cache keeps sites and fields between requests.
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
