package planner

import "testing"

func BenchmarkPlan(b *testing.B) {
	s := paper(.001, Fixed{.4})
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
