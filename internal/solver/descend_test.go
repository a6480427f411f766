package solver

import (
	"math"
	"testing"

	"github.com/hedgeway/hedgeway/bench/terrain"
)

func TestDescentFollowsTheCharacteristic(t *testing.T) {
	g := Grid{200, 200}
	for _, direction := range []vec{{1, 0}, {0.96, 0.28}, {0.6, 0.8}, {-0.28, 0.96}, {-0.8, -0.6}} {
		u := fieldOf(g, Far, func(x, y float64) float64 { return 500 - direction.dot(vec{x, y}) })
		for _, s := range Descend(u, Node{100, 100})[:90] {
			if aside := direction.cross(vec{s.X - 100, s.Y - 100}); math.Abs(aside) > 0.01 {
				t.Fatalf("heading %v: %+v is %g off the line", direction, s, aside)
			}
		}
	}
}

func TestDescentLeavesARidgeToTheWest(t *testing.T) {
	u := fieldOf(Grid{9, 1}, Far, func(x, _ float64) float64 { return 5 - math.Abs(x-4) })
	if walk := Descend(u, Node{4, 0}); len(walk) != 5 || walk[4].I != 0 {
		t.Errorf("walked %v", walk)
	}
}

func TestDescentHasNoCapOnSteps(t *testing.T) {
	p := problemOf(terrain.Serpentine(101, 101))
	p.Seeds = []Seed{{}}
	if got, want := len(Descend(must(Fastest().Solve(t.Context(), p)), Node{100, 100})), 51*101+50; got != want {
		t.Errorf("%d steps, want %d", got, want)
	}
}

func TestDescentFromNowhereStays(t *testing.T) {
	for _, from := range []Node{{1, 1}, {-100, 900}} {
		if walk := Descend(NewField(Grid{3, 3}, Far), from); len(walk) != 1 || walk[0].Node != from {
			t.Errorf("from %v: walked %v", from, walk)
		}
	}
}

func BenchmarkDescend(b *testing.B) {
	u, steps := must(Fastest().Solve(b.Context(), problemOf(terrain.Paper(1001, 1001)))), 0
	for b.Loop() {
		steps += len(Descend(u, Node{900, 500}))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(steps), "ns/step")
}
