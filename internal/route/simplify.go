package route

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// maxDeviation, in cells, is how far a chord may deviate from the walk that it replaces.
	maxDeviation = 0.6
	// chordSlack is how much more than its walk a chord may cost: enough for
	// the grid's error, not for a short cut across slow ground.
	chordSlack = 1.1
	// deviationSamples is about how many steps of a long walk are measured against its chord.
	deviationSamples = 24
	// longestSplit bounds the quadratic worst case of splitting at the farthest step.
	longestSplit = 2048
)

// simplify appends few vertices for a walk, joined by clear segments (Douglas and
// Peucker's method). The last vertex so far must see the walk's first node.
// costTo gives the cost of the walk up to a step, plus any constant.
func (t *tightener) simplify(vertices []world.Vec, steps []solver.Step, costTo func(step int) float64) []world.Vec {
	s := simplifier{tightener: t, steps: steps, costTo: costTo, vertices: append(vertices, t.site.FreePoint(steps[0].Node))}
	s.split(0, len(steps)-1)
	return s.vertices
}

type simplifier struct {
	*tightener
	steps    []solver.Step
	costTo   func(step int) float64
	vertices []world.Vec
}

func offNode(s solver.Step) world.Vec { return world.Vec{X: s.X, Y: s.Y} }

func onNode(s solver.Step) world.Vec { return world.NodeVec(s.Node) }

// split appends the vertices after step i up to step j.
func (s *simplifier) split(i, j int) {
	if j-i <= 1 {
		s.vertices = append(s.vertices, s.site.FreePoint(s.steps[j].Node))
		return
	}
	middle := (i + j) / 2
	if j-i <= longestSplit {
		var deviation float64
		if middle, deviation = s.farthest(i, j, offNode); deviation <= maxDeviation {
			if s.chord(i, j) {
				s.vertices = append(s.vertices, s.site.FreePoint(s.steps[j].Node))
				return
			}
			middle, _ = s.farthest(i, j, onNode)
		}
	}
	s.split(i, middle)
	s.split(middle, j)
}

// farthest returns the step between i and j that deviates most from their chord.
func (s *simplifier) farthest(i, j int, place func(solver.Step) world.Vec) (at int, deviation float64) {
	a, b := place(s.steps[i]), place(s.steps[j])
	at = (i + j) / 2
	for k, stride := i+1, max((j-i)/deviationSamples, 1); k < j; k += stride {
		p := place(s.steps[k])
		if d := p.Sub(p.Nearest(a, b)); d.Dot(d) > deviation {
			at, deviation = k, d.Dot(d)
		}
	}
	return at, math.Sqrt(deviation)
}

func (s *simplifier) chord(i, j int) bool {
	a, b := s.site.FreePoint(s.steps[i].Node), s.site.FreePoint(s.steps[j].Node)
	if !s.site.Clear(a, b) {
		return false
	}
	if s.even {
		return true
	}
	// The nodes at the ends may lie up to a step further apart than the walk's own points.
	walked := s.costTo(j) - s.costTo(i)
	return s.segmentCost(a, b) <= walked*(chordSlack+1/float64(j-i))
}
