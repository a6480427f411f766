package polish

import (
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/world"
)

// chargeRunningCost charges each knot for the time that is spent near it, where that costs more in some places.
func chargeRunningCost(site *world.Site, schedule reveal.Schedule, knots []knot) {
	const step = 0.5 // cells
	for k := 0; k < len(knots) && site.CostVaries && !site.ImplicitJumps; k++ {
		kn := &knots[k]
		time := kn.onward * kn.leg.span / 2
		if k+1 < len(knots) {
			time += knots[k+1].onward * knots[k+1].leg.span / 2
		} else if continuous, ok := schedule.(*reveal.Continuous); ok {
			time += continuous.Excess(kn.Time)
		}
		here := site.RunningCost(kn.Vec)
		differences := func(d world.Vec) (slope, curvature float64) {
			a, b := kn.Sub(d), kn.Vec.Add(d)
			if len(site.Discontinuities(nil, a, b)) > 0 || !site.Rate(a).Passable() || !site.Rate(b).Passable() {
				return 0, 0
			}
			behind, ahead := site.RunningCost(a), site.RunningCost(b)
			return time * (ahead - behind) / (2 * step), time * max(ahead+behind-2*here, 0) / (step * step)
		}
		kn.slope.X, kn.bowl.X = differences(world.Vec{X: step})
		kn.slope.Y, kn.bowl.Y = differences(world.Vec{Y: step})
	}
}

// freeFromTheClock makes the legs up to an atom elastic if there is a long wait among them, where
// the running cost varies. Time that is not driven is waited there, so a leg costs only what it adds to that.
func freeFromTheClock(site *world.Site, knots []knot, long float64) {
	for first, k := 0, 0; k < len(knots) && site.CostVaries; k++ {
		if !knots[k].Atom {
			continue
		}
		stage, rest := knots[first:k+1], -1
		for i := range stage {
			if l := &stage[i].leg; len(l.path) == 1 && l.span > long && (rest < 0 || l.span > stage[rest].leg.span) {
				rest = i
			}
		}
		for i := 0; i < len(stage) && rest >= 0; i++ {
			l := &stage[i].leg
			if l.elastic, stage[i].rest = true, i == rest; len(l.path) > 1 {
				l.surcharge = max(l.path.End().Cost/l.path.End().Time-site.RunningCost(stage[rest].Vec), 0)
			}
		}
		first = k + 1
	}
}
