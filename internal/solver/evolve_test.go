package solver

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/bench/terrain"
)

// stepped is the scheme as Evolution states it, in float64.
func stepped(p Evolution) *Field {
	g := p.Time.Grid
	open := slices.DeleteFunc(slices.Collect(nodes(g)), func(n Node) bool { return p.Time.At(n) >= Far || p.Terminal.At(n) >= Far })
	v := slices.Repeat([]float64{float64(Far)}, len(p.Time.Values))
	for _, n := range open {
		v[g.Index(n)] = float64(p.Terminal.At(n))
	}
	for step := p.Steps - 1; step >= 0; step-- {
		for _, n := range open {
			if p.Stop != nil {
				v[g.Index(n)] += float64(p.Stop[step]) * (float64(p.Payoff.At(n)) - v[g.Index(n)])
			}
		}
		next := slices.Clone(v)
		for _, n := range open {
			fall := func(di, dj int) float64 {
				return max(next[g.Index(n)]-min(next[g.Index(Node{n.I - di, n.J - dj})], next[g.Index(Node{n.I + di, n.J + dj})]), 0)
			}
			v[g.Index(n)] -= p.Dt * math.Hypot(fall(1, 0), fall(0, 1)) / float64(p.Time.At(n))
			if p.Running != nil {
				v[g.Index(n)] += p.Dt * float64(p.Running.At(n))
			}
		}
	}
	return fieldOf(g, Far, func(x, y float64) float64 { return v[g.Index(Node{int(x), int(y)})] })
}

func randomEvolution(seed uint64) Evolution {
	time := randomProblem(seed).Cost
	p := Evolution{Time: time, Terminal: bumpy(time.Grid, 0), Dt: StableStep(time), Steps: int(seed * 7 % 45)}
	if seed&1 != 0 {
		p.Running = fieldOf(time.Grid, 0, func(x, y float64) float64 { return 0.1 + math.Abs(math.Sin(x+y/3))/20 })
	}
	if seed&2 != 0 {
		p.Payoff, p.Stop = fieldOf(time.Grid, Far, func(x, y float64) float64 { return 1 + math.Hypot(x-9, y-30)/10 }), []float32{}
		for n := range p.Steps {
			p.Stop = append(p.Stop, min(float32(n%5)/50+float32(oneIf(n == 30)), 1))
		}
	}
	return p
}

func TestEveryKernelTakesTheStatedSteps(t *testing.T) {
	for seed := range uint64(24) {
		p := randomEvolution(seed)
		want := stepped(p)
		for _, k := range Available() {
			got := must(k.Evolve(t.Context(), p))
			checkSame(t, []any{k, seed}, got, want, 1e-5)
			history := must(k.Record(t.Context(), p))
			checkSame(t, []any{k, seed, "recorded"}, history.Initial(), got, 0)
			if from := (Node{got.W / 2, got.H / 2}); got.At(from) < Far {
				walk := must(history.Trace(t.Context(), from))
				checkWalk(t, walk, from, p.Time)
				if end := walk[len(walk)-1].Time; end != float64(p.Steps)*p.Dt {
					t.Errorf("%v, %d: the walk ends at time %g", k, seed, end)
				}
			}
		}
	}
}

func TestTheConeChangesNothingWithinReach(t *testing.T) {
	for _, w := range []terrain.Terrain{terrain.Paper(201, 201), terrain.Shelving(201, 201), terrain.Streets(201, 201)} {
		e := problemOf(w)
		// The terminal falls away from the source, so the vehicle presses against the cone.
		reach := must(Fastest().Solve(t.Context(), e))
		terminal := fieldOf(reach.Grid, Far, func(x, y float64) float64 { return 3 - float64(min(reach.At(Node{int(x), int(y)}), 2)) })
		late := Evolution{Time: e.Cost, Terminal: terminal, Dt: StableStep(e.Cost), Steps: 90}
		twoStages := func(k Kernel, reach *Field) *Field {
			late.Reach, late.Start = reach, 25*late.Dt
			return must(k.Evolve(t.Context(), Evolution{Time: e.Cost, Terminal: must(k.Evolve(t.Context(), late)), Dt: late.Dt, Steps: 25, Reach: reach}))
		}
		want := twoStages(Fastest(), nil)
		for _, k := range Available()[1:] {
			got := twoStages(k, reach)
			if source := e.Seeds[0].Node; abs(got.At(source)-want.At(source)) > 1e-6 || got.At(Node{200, 200}) != Far {
				t.Errorf("%v on %s: v = %g, want %g; and %g out of reach", k, w.Name, got.At(source), want.At(source), got.At(Node{200, 200}))
			}
			for at, v := range got.Values {
				if v < want.Values[at]-1e-6 {
					t.Fatalf("%v on %s: %g at %v is below the truth, %g", k, w.Name, v, got.NodeAt(at), want.Values[at])
				}
			}
		}
	}
}

func TestManyStepsDoNotDrift(t *testing.T) {
	g := Grid{3, 3}
	p := Evolution{Time: fieldOf(g, Blocked, constant(1)), Terminal: fieldOf(g, Far, constant(1000)), Running: fieldOf(g, 0, constant(1)), Dt: 1e-4, Steps: 50_000}
	eachKernel(t, func(t *testing.T, k Kernel) {
		if v := must(k.Evolve(t.Context(), p)).At(Node{1, 1}); abs(v-1005) > 1e-4 {
			t.Errorf("v = %g, want 1005", v)
		}
	})
}

func TestTheWalkRunsStraightDownAConeAtFullSpeed(t *testing.T) {
	g, from, tip := Grid{70, 61}, Node{5, 8}, vec{60, 40}
	p := Evolution{Time: fieldOf(g, Blocked, constant(0.5)), Running: fieldOf(g, 0, constant(3)), Dt: 0.25, Steps: 60}
	p.Terminal = fieldOf(g, Far, func(x, y float64) float64 { return tip.minus(vec{x, y}).length() })
	p.Reach = must(Heap.Solve(t.Context(), Eikonal{Cost: p.Time, Seeds: []Seed{{from, 0}}}))
	left := tip.minus(vecOf(from)).length() - 30
	eachKernel(t, func(t *testing.T, k Kernel) {
		history := must(k.Record(t.Context(), p))
		if got := float64(history.Initial().At(from)); math.Abs(got-(left+45)) > 0.5 {
			t.Errorf("v = %g, want %g", got, left+45)
		}
		walk := must(history.Trace(t.Context(), from))
		if end := walk[len(walk)-1]; math.Abs(tip.minus(vec{end.X, end.Y}).length()-left) > 1 {
			t.Errorf("the walk ends at %+v, want %g from the tip", end, left)
		}
		if !slices.Equal(walk, must(history.Trace(t.Context(), from))) {
			t.Error("a second trace differs")
		}
	})
}

// Waiting is cheap at x = 10 and the terminal is lowest at x = 90, so it pays to wait there and leave just in time.
func TestTheWalkWaitsWhereWaitingIsCheap(t *testing.T) {
	g := Grid{100, 5}
	p := Evolution{
		Time: fieldOf(g, Blocked, constant(1)), Dt: 0.5, Steps: 600,
		Running:  fieldOf(g, 0, func(x, _ float64) float64 { return min(0.1+math.Abs(x-10)/5, 1) }),
		Terminal: fieldOf(g, Far, func(x, _ float64) float64 { return 3 * math.Abs(x-90) }),
	}
	eachKernel(t, func(t *testing.T, k Kernel) {
		history := must(k.Record(t.Context(), p))
		walk := must(history.Trace(t.Context(), Node{30, 2}))
		var paid, waited float64
		for i, s := range walk[1:] {
			paid += (s.Time - walk[i].Time) * float64(p.Running.At(s.Node)+p.Running.At(walk[i].Node)) / 2
			waited += (s.Time - walk[i].Time) * float64(oneIf(s.Node == walk[i].Node && s.I == 10))
		}
		paid += float64(p.Terminal.At(walk[len(walk)-1].Node))
		// The best is 100 of moving, less 6 for the cheap nodes passed, and 200 of waiting at a tenth.
		if v := float64(history.Initial().At(Node{30, 2})); waited < 190 || paid < 113 || paid > v {
			t.Errorf("waited %g and paid %g, where v = %g", waited, paid, v)
		}
	})
}

func TestHistoryStaysWithinItsBound(t *testing.T) {
	e := problemOf(terrain.Paper(201, 201))
	p := Evolution{Time: e.Cost, Terminal: bumpy(e.Cost.Grid, 0), Running: bumpy(e.Cost.Grid, 1), Dt: StableStep(e.Cost), Steps: 400}
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := live()
	history := must(Fastest().Record(t.Context(), p))
	if held, bound := live()-before, HistoryBytes(e.Cost.Grid, p.Steps); held > bound || bound > 2*held {
		t.Errorf("holds %d bytes of a bound of %d", held, bound)
	}
	if large := (Grid{1001, 1001}); HistoryBytes(large, p.Steps) > int64(20*4*large.Tiles()*TileNodes) {
		t.Errorf("on a large grid the bound is %d bytes, over 20 fields", HistoryBytes(large, p.Steps))
	}
	runtime.KeepAlive(history)
	runtime.KeepAlive(p)
}
