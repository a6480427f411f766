package planner

import (
	"testing"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

func BenchmarkPlan(b *testing.B) {
	s := paper(.001, reveal.Fixed{Time: .4})
	b.Run("cold", func(b *testing.B) {
		for b.Loop() {
			must(newPlanner().Plan(b.Context(), s))(b)
		}
	})
	b.Run("cached", func(b *testing.B) {
		for b.Loop() {
			must(shared.Plan(b.Context(), s))(b)
		}
	})
}
