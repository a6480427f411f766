package planner

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/hedgeway/hedgeway/internal/formula"
	"github.com/hedgeway/hedgeway/internal/world"
)

// terrain is a world of boxes and formulas, read without package world so that it can check it.
type terrain struct {
	boxes     []world.Shape
	clearance float64
	step      float64
	speed     func(world.Point) float64
	cost      func(world.Point) float64
}

func inBox(r *world.Rect, p world.Point) bool {
	return p.X >= r.Min.X && p.X <= r.Max.X && p.Y >= r.Min.Y && p.Y <= r.Max.Y
}

func evaluator(t *testing.T, base *world.Quantity, zones []world.Zone, of func(world.Zone) *world.Quantity) func(world.Point) float64 {
	t.Helper()
	value := func(world.Point) float64 { return cmp.Or(base, number(1)).Number }
	if base != nil && base.Formula != "" {
		f := must(formula.Parse(base.Formula))(t)
		value = func(p world.Point) float64 { return f.At(p.X, p.Y) }
	}
	return func(p world.Point) float64 {
		for _, z := range slices.Backward(zones) {
			if of(z) != nil && inBox(z.Rect, p) {
				return of(z).Number
			}
		}
		return value(p)
	}
}

func terrainOf(t *testing.T, w world.Spec, c *world.Changes) terrain {
	t.Helper()
	c = cmp.Or(c, new(world.Changes))
	zones := slices.Concat(w.Zones, c.Zones)
	return terrain{
		boxes: slices.Concat(w.Obstacles, c.Obstacles), clearance: w.Clearance, step: w.Resolution / 8,
		speed: evaluator(t, cmp.Or(c.Speed, w.Speed), zones, func(z world.Zone) *world.Quantity { return z.Speed }),
		cost:  evaluator(t, cmp.Or(c.Cost, w.Cost), zones, func(z world.Zone) *world.Quantity { return z.Cost }),
	}
}

// follow returns the cost of a path, after checking that it is clear and takes the time that it says.
func (g terrain) follow(t *testing.T, path []TimedPoint) (cost float64) {
	t.Helper()
	needed, moving := 0.0, 0.0
	for k := 1; k < len(path); k++ {
		a, b := path[k-1], path[k]
		if b.Time < a.Time {
			t.Fatalf("time runs backwards at %v", b)
		}
		if a.Point == b.Point {
			cost += (b.Time - a.Time) * g.cost(a.Point)
			continue
		}
		length := distance(a.Point, b.Point)
		n := math.Ceil(length / g.step)
		for i := .5; i < n; i++ {
			p := at(a.X+(b.X-a.X)*i/n, a.Y+(b.Y-a.Y)*i/n)
			for _, shape := range g.boxes {
				r := shape.Rect
				dx, dy := max(r.Min.X-p.X, p.X-r.Max.X), max(r.Min.Y-p.Y, p.Y-r.Max.Y)
				const rounding = 1e-7 // Answers round by 16 Epsilon.
				if max(dx, dy) < -rounding || math.Hypot(max(dx, 0), max(dy, 0)) < g.clearance-rounding {
					t.Fatalf("%v to %v runs into %v", a, b, *r)
				}
			}
			needed, cost = needed+length/n/g.speed(p), cost+length/n/g.speed(p)*g.cost(p)
		}
		moving += b.Time - a.Time
	}
	near(t, "the time of a path", moving, needed, g.tolerance(needed))
	return cost
}

// tolerance allows for the checker's own sampling across zones.
func (g terrain) tolerance(x float64) float64 { return 1e-3*x + 4*g.step }

// drive checks that a plan's paths join up, can be driven, and cost what the plan says.
func drive(t *testing.T, s *Scenario, p *Plan) {
	t.Helper()
	layered := func(q *world.Quantity) bool { return q != nil && q.Layer != nil }
	if layered(s.World.Speed) || layered(s.World.Cost) || s.World.Map != nil || s.World.WGS84 || s.Demand != nil || s.Snap > 0 || s.World.KeepOut != nil {
		return
	}
	outcomes, grounds := map[string]Outcome{}, map[string]terrain{}
	before, weights := terrainOf(t, s.World, nil), 0.0
	for i, o := range s.Outcomes {
		if id := cmp.Or(o.ID, strconv.Itoa(i)); !slices.Contains(s.RuledOut, id) {
			o.Probability = cmp.Or(o.Probability, new(1.0))
			outcomes[id], grounds[id] = o, terrainOf(t, s.World, o.Changes)
			before.boxes, weights = append(before.boxes, grounds[id].boxes[len(s.World.Obstacles):]...), weights+*o.Probability
		}
	}
	before.speed = func(p world.Point) float64 {
		speed := math.Inf(1)
		for _, g := range grounds {
			speed = min(speed, g.speed(p))
		}
		return speed
	}
	before.cost = func(p world.Point) (sum float64) {
		for id, g := range grounds {
			sum += *outcomes[id].Probability / weights * g.cost(p)
		}
		return sum
	}

	var total, shares float64
	risks, timed := make([]float64, len(s.Constraints.Chance)), true
	for _, strategy := range p.Strategies {
		here, spent, mass := TimedPoint{Point: s.Start}, 0.0, 0.0
		for _, leg := range strategy.Legs {
			first, last := leg.Path[0], leg.Path[len(leg.Path)-1]
			if first != here || last != (TimedPoint{Point: leg.Waypoint, Time: leg.Arrive}) {
				t.Fatalf("a leg from %v to %v has the path %v", here, leg.Waypoint, leg.Path)
			}
			if here, timed = last, leg.Until != nil; timed {
				if here.Time = *leg.Until; leg.Arrive > here.Time {
					t.Fatalf("arrives at %v, after the reveal at %v", leg.Arrive, here.Time)
				}
			}
			spent += before.follow(t, append(slices.Clip(leg.Path), here))
			for _, b := range leg.Branches {
				if b.Path[0] != here || b.Path[len(b.Path)-1].Point != outcomes[b.Outcome].Target {
					t.Fatalf("the branch from %v to %s has the path %v", here, b.Outcome, b.Path)
				}
				near(t, "a remaining cost", b.Remaining, grounds[b.Outcome].follow(t, b.Path), before.tolerance(b.Remaining))
				if b.Remaining > p.WorstRemaining {
					t.Errorf("a branch costs %v, more than the worst, %v", b.Remaining, p.WorstRemaining)
				}
				share := strategy.Probability * b.Probability
				total, mass = total+share*(spent+b.Remaining), mass+b.Probability
				for k, c := range s.Constraints.Chance {
					if b.Remaining > c.Limit {
						risks[k] += share
					}
				}
			}
		}
		near(t, "the branches' probability", mass, 1, 1e-9)
		shares += strategy.Probability
	}
	near(t, "the strategies' probability", shares, 1, 1e-9)
	if timed {
		near(t, "the expected total", p.ExpectedTotal, total, before.tolerance(total))
	}
	if c := s.Constraints.MaxRemaining; c != nil && p.WorstRemaining > *c {
		t.Errorf("the worst remaining cost is %v, over %v", p.WorstRemaining, *c)
	}
	for k, c := range s.Constraints.Chance {
		if timed {
			near(t, "a risk", p.Risks[k], risks[k], 1e-9)
		}
		if p.Risks[k] > c.Probability+2e-9 {
			t.Errorf("risk %d is %v, over %v", k, p.Risks[k], c.Probability)
		}
	}
	if len(p.Strategies) > len(risks)+1 {
		t.Errorf("%d strategies for %d chance constraints", len(p.Strategies), len(risks))
	}
}
