package layout

import (
	"context"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// direct keeps nothing, and does one thing at a time.
type direct struct{}

func (direct) Get(ctx context.Context, _ [32]byte, load func(context.Context) (travel.Sized, error)) (travel.Sized, bool, error) {
	v, err := load(ctx)
	return v, false, err
}

func (direct) Each(_ context.Context, n int, do func(int) error) (err error) {
	for i := 0; i < n && err == nil; i++ {
		err = do(i)
	}
	return err
}

func TestMergedTablesMatchSearchesFromEachNode(t *testing.T) {
	const nodes, outcomes = 40, 300
	random, layout := rand.New(rand.NewPCG(1, 2)), new(world.Layout)
	for k := range nodes {
		layout.Nodes = append(layout.Nodes, world.Node{ID: strconv.Itoa(k)})
		if k < nodes-1 { // The last node is a dead end, and none leads to the first.
			layout.Lanes = append(layout.Lanes, world.Lane{From: k, To: k + 1, Time: 1 + random.Float64()}, world.Lane{From: k, To: 1 + random.IntN(max(k, 1)), Time: 3})
		}
	}
	spec := &Spec{World: check(travel.NewLayout(&world.Spec{Layout: layout}))(t), MaxWork: 1e9}
	prior := new(reveal.Prior)
	for k := range outcomes {
		node, p := 1+random.IntN(nodes-1), random.Float64()
		if k < 25 {
			node, p = k, 0
		}
		spec.Outcomes = append(spec.Outcomes, Outcome{Location: travel.Location{Name: strconv.Itoa(node)}})
		prior.Probabilities, prior.RuledOut = append(prior.Probabilities, p), append(prior.RuledOut, false)
	}
	schedule := check(reveal.Exponential{Rate: 1}.Schedule(prior))(t)
	odds := schedule.Odds()
	for _, objective := range []risk.Objective{risk.Expected{}, risk.WorstCase{}, risk.Sensitive{Beta: .4}} {
		terms := &park.Terms{Schedule: schedule, Objective: objective}
		s := check(spec.Load(t.Context(), &travel.Loader{Cache: direct{}, Runner: direct{}}, terms))(t)
		for node, got := range check(s.table(t.Context(), terms, tableKey(objective, odds), odds))(t) {
			want := summarise(terms.Measure(odds)(check(s.row(t.Context(), lanes.Node(node), 1, odds.Outcomes))(t)))
			near := func(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-10 }
			if !near(got.value, want.value) || !near(got.mean, want.mean) || got.worst != want.worst {
				t.Errorf("%T at node %d: got %v, want %v", objective, node, got, want)
			}
		}
	}
}

func check[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}
