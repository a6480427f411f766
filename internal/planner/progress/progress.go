// Package progress carries, in a context, how much of a query's work is done.
package progress

import (
	"context"
	"sync"
)

type key struct{}

type meter struct {
	mu     sync.Mutex
	done   float64
	report func(share float64)
}

// With returns a context under which one query reports the share of its work
// that is done. The shares never fall, and calls do not overlap.
func With(ctx context.Context, report func(share float64)) context.Context {
	return context.WithValue(ctx, key{}, &meter{report: report})
}

// Advance reports that a share of the work still to do is done. Later steps
// thus count for less, since nobody knows beforehand how many a search takes.
func Advance(ctx context.Context, share float64) {
	if m, ok := ctx.Value(key{}).(*meter); ok {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.done += share * (1 - m.done)
		m.report(m.done)
	}
}
