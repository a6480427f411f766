package planner

import "github.com/hedgeway/hedgeway/internal/solver"

// share is the landscape Σ pᵢ min(uᵢ, capᵢ) of the outcomes whose cap one vehicle could beat.
type share struct {
	kernel  solver.Kernel
	charts  []*chart
	p, caps []float32
	// rest is what the other outcomes cost.
	rest        float64
	floors      []float32
	out, capped tile
}

func (b *board) share(v int, caps []float64) *share {
	s := &share{kernel: b.Kernel, floors: make([]float32, b.frame.Tiles())}
	capped := make([]float32, len(s.floors))
	for n, p := range b.odds.p {
		if p == 0 || b.nearest[v][n] >= caps[n] {
			s.rest += p * caps[n]
			continue
		}
		s.charts, s.p, s.caps = append(s.charts, b.goals[b.odds.members[n]].chart), append(s.p, float32(p)), append(s.caps, float32(caps[n]))
		s.add(s.floors, len(s.charts)-1, s.charts[len(s.charts)-1].minima, capped)
	}
	return s
}

// add adds the capped costs of outcome n to sums.
func (s *share) add(sums []float32, n int, costs, scratch []float32) {
	solver.Fill(scratch, s.caps[n])
	s.kernel.Min(scratch, costs)
	s.kernel.AddScaled(sums, s.p[n], scratch)
}

func (s *share) floor(t int) float32 { return s.floors[t] }

func (s *share) tile(t int) *tile {
	var flat float32
	for n, c := range s.charts {
		if c.minima[t] >= s.caps[n] {
			flat += s.p[n] * s.caps[n]
		}
	}
	solver.Fill(s.out[:], flat)
	for n, c := range s.charts {
		if c.minima[t] < s.caps[n] {
			s.add(s.out[:], n, c.Tile(t)[:], s.capped[:])
		}
	}
	return &s.out
}
