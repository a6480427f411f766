package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/hedgeway/hedgeway/internal/world"
)

func at(x, y float64) world.Point { return world.Point{X: x, Y: y} }

func graphOf(t *testing.T, layout *world.Layout) *Graph {
	t.Helper()
	g, err := New(layout, 2)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// randomGraph has parallel lanes, closures, and whole times that often tie.
func randomGraph(t *testing.T, random *rand.Rand) *Graph {
	layout := new(world.Layout)
	for k := range 25 {
		layout.Nodes = append(layout.Nodes, world.Node{ID: strconv.Itoa(k), At: at(50*random.Float64(), 50*random.Float64()), Closed: random.IntN(15) == 0})
	}
	for range 70 {
		from := random.IntN(25)
		layout.Lanes = append(layout.Lanes, world.Lane{
			From: from, To: (from + 1 + random.IntN(24)) % 25, Time: float64(1 + random.IntN(3)), TwoWay: random.IntN(3) == 0, Closed: random.IntN(15) == 0,
		})
	}
	return graphOf(t, layout)
}

func reference(l *world.Layout) path.AllShortest {
	g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for _, lane := range l.Lanes {
		for k, ends := range [][2]int64{{int64(lane.From), int64(lane.To)}, {int64(lane.To), int64(lane.From)}} {
			known, _ := g.Weight(ends[0], ends[1])
			if (k == 0 || lane.TwoWay) && !lane.Closed && !l.Nodes[lane.From].Closed && !l.Nodes[lane.To].Closed && lane.Time < known {
				g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(ends[0]), simple.Node(ends[1]), lane.Time))
			}
		}
	}
	return path.DijkstraAllPaths(g)
}

func TestTimesMatchTheReferenceFromBothEnds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		g := randomGraph(t, random)
		want := reference(g.Layout)
		h, err := g.Contract(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for a := range g.Layout.Nodes {
			from, to := g.From(Node(a)), g.To(Node(a))
			if got := h.To(g, Node(a)).times; !slices.Equal(got, to.times) {
				t.Fatalf("to %d, the hierarchy gives %v, not %v", a, got, to.times)
			}
			for b := range g.Layout.Nodes {
				if a != b && (from.Time(Node(b)).Seconds() != want.Weight(int64(a), int64(b)) || to.Time(Node(b)).Seconds() != want.Weight(int64(b), int64(a))) {
					t.Fatalf("between %d and %d: %v there and %v back", a, b, from.Time(Node(b)), to.Time(Node(b)))
				}
			}
		}
	}
}

func TestWaysCanBeDrivenAndContinueThemselves(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		g := randomGraph(t, random)
		place := func() Place { return g.Join(at(50*random.Float64(), 50*random.Float64()), "", 100)[0].Place }
		from, to := place(), place()
		way, back := g.From(from).Way(to), g.To(to).Time(from)
		if way == nil {
			if back != Never || g.Obstruction(from, to) == "" {
				t.Fatalf("no way, but %v backwards", back)
			}
			continue
		}
		var sum float64
		for k, stop := range way[1:] {
			lane := g.Layout.Lanes[stop.Step.Lane]
			if sum += lane.Time * (stop.Step.End - stop.Step.Begin); lane.Closed || stop.Step.Reverse && !lane.TwoWay {
				t.Fatalf("%+v cannot be driven", stop.Step)
			}
			rest := g.From(stop.Place).Way(to)
			if !slices.EqualFunc(rest[1:], way[k+2:], func(a, b Stop) bool { return a.Step == b.Step }) {
				t.Fatalf("from stop %d the way is %v, not the rest of %v", k+1, rest, way)
			}
		}
		if way.End().Time != back || math.Abs(sum-back.Seconds()) > 1e-8 {
			t.Fatalf("the way takes %v, its steps %v, and backwards %v", way.End().Time, sum, back)
		}
	}
}

// twoLevels has a one-way curve from a to b, two opposite lanes between b and c, and a lift from c to d.
func twoLevels() *world.Layout {
	return &world.Layout{
		Nodes: []world.Node{
			{ID: "a", At: at(0, 0), Level: "L1"}, {ID: "b", At: at(3, 4), Level: "L1"}, {ID: "c", At: at(13, 4), Level: "L1"},
			{ID: "d", At: at(13, 4), Level: "L2"}, {ID: "e", At: at(30, 4), Level: "L2"},
		},
		Lanes: []world.Lane{
			{ID: "curve", From: 0, To: 1, Via: []world.Point{at(3, 0)}, Speed: 1},
			{From: 1, To: 2}, {From: 2, To: 1, SpeedShare: .5}, {ID: "lift", From: 2, To: 3, Time: 20},
		},
		Stations: []world.Station{{ID: "dock", Nodes: []int{2, 1}}},
	}
}

func TestCurvesStationsAndPointsBetweenNodes(t *testing.T) {
	g := graphOf(t, twoLevels())
	on := func(x, y float64) Place { return g.Join(at(x, y), "L1", 0)[0].Place }
	dock, _ := g.Named("dock")
	for _, c := range []struct {
		from, to Place
		want     float64
	}{
		{Node(0), Node(3), 7 + 5 + 20}, {Node(0), dock, 7}, {on(1, 0), on(3, 1), 3}, {on(3, 1), on(1, 0), math.Inf(1)},
		{on(5, 4), Node(1), 2}, {on(5, 4), Node(2), 4}, {on(7, 4), on(5, 4), 2}, {on(5, 4), on(5, 4), 0},
	} {
		if got := g.From(c.from).Time(c.to).Seconds(); got != c.want {
			t.Errorf("from %s to %s takes %v, want %v", g.Describe(c.from), g.Describe(c.to), got, c.want)
		}
	}
	var traced [][3]float64
	g.Trace(g.From(on(1, 0)).Way(dock), func(p world.Point, t Time) {
		traced = append(traced, [3]float64{p.X, p.Y, t.Seconds()})
	})
	if want := [][3]float64{{1, 0, 0}, {3, 0, 2}, {3, 4, 6}}; !slices.Equal(traced, want) {
		t.Errorf("the points are %v, want %v", traced, want)
	}
	if joined := g.Join(at(12, 4.5), "", 2); len(joined) != 2 || joined[0].Distance != .5 || joined[1].Place != Node(3) {
		t.Errorf("beside the lift, the nearest places are %+v", joined)
	}
}

func TestObstructionSaysWhereTheWayEnds(t *testing.T) {
	g := graphOf(t, twoLevels())
	for want, got := range map[string]string{
		`ends at node "b", because lane "curve" is one-way`:            g.Obstruction(Node(2), Node(0)),
		`ends at node "d", a dead end, because lane "lift" is one-way`: g.Obstruction(Node(3), Node(1)),
		`ends at node "c", because lane "lift" is closed`:              g.Close(nil, []int{3}).Obstruction(Node(0), Node(3)),
		`ends before node "b", which is closed`:                        g.Close([]int{1}, nil).Obstruction(Node(0), Node(3)),
		`no lane or lift joins`:                                        g.Obstruction(Node(0), Node(4)),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
