package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// ringOfGates joins a few open nodes in a ring, through one more vertex between each two.
func ringOfGates(cost *Field, random *rand.Rand) *Roadmap {
	m := new(Roadmap)
	for n := range nodes(cost.Grid) {
		if cost.At(n) < Far && random.IntN(100) == 0 {
			m.Gates = append(m.Gates, cost.Index(n))
		}
	}
	slices.Sort(m.Gates)
	n, step := int32(len(m.Gates)), 5*random.Float32()
	for v := range 2 * n {
		m.First, m.Cost = append(m.First, 2*v), append(m.Cost, step, step)
		if v < n {
			m.To = append(m.To, n+v, n+(v+n-1)%n)
		} else {
			m.To = append(m.To, v-n, (v+1)%n)
		}
	}
	m.First = append(m.First, 4*n)
	return m
}

func TestKernelsAgreeThroughARoadmap(t *testing.T) {
	eachKernel(t, func(t *testing.T, k Kernel) {
		for seed := range uint64(100) {
			p := randomProblem(seed)
			m := ringOfGates(p.Cost, rand.New(rand.NewPCG(seed, 1)))
			p.Roadmap = m.NewSolution()
			want := must(Heap.Solve(t.Context(), p))
			p.Roadmap = m.NewSolution()
			got := must(k.Solve(t.Context(), p))
			for at, v := range want.Values {
				if math.Abs(float64(got.Values[at]-v)) > 1e-4*float64(v) {
					t.Fatalf("problem %d: %v at %v, want %v", seed, got.Values[at], got.NodeAt(at), v)
				}
			}
			for v, gate := range m.Gates {
				if next := m.Gates[(v+1)%len(m.Gates)]; got.Values[next] > (got.Values[gate]+2*m.Cost[0])*(1+1e-6) {
					t.Fatalf("problem %d: the roadmap would lower %v", seed, got.NodeAt(next))
				}
			}
		}
	})
}
