package groundfleet

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// polisher moves a fleet's destinations within their areas, one at a time. It is a trust-region
// method: a compass search lowers a model made of cones, and real paths confirm each step.
type polisher struct {
	*Driver
	moments  []fleet.Moment
	measures []func([]float64) float64
	headings []*heading
	// ownShare is the weight of a vehicle's own outcomes. Under a worst case, most vehicles would otherwise have nothing to gain.
	ownShare float64
	scratch  []float64
}

// heading is a vehicle's drive to a point, and what each moment finds.
type heading struct {
	path   route.Path
	time   travel.Cone
	stands []stand
}

// stand is a vehicle at one moment. Costs include the wait for it, and cones are those of the outcomes that it contests.
type stand struct {
	at        world.Vec
	wait      float64
	costs     []float64
	contested []int
	cones     []travel.Cone
}

// polish returns a lineup near another, and its value.
func (s *areaSearch) polish(ctx context.Context, l fleet.Lineup) (fleet.Lineup, float64, error) {
	const ownShare = 0.05
	p := &polisher{Driver: s.Driver, headings: make([]*heading, len(l))}
	horizon := 0.0
	for v, spot := range l {
		path, err := s.path(ctx, v, s.site.Spots[spot])
		if err != nil {
			return nil, 0, err
		}
		p.headings[v], horizon = &heading{path: path}, max(horizon, s.Delays[v]+path.End().Time)
	}
	p.moments = fleet.Moments(s.Schedule, horizon, s.Effort.parts(len(l))/4)
	for _, m := range p.moments {
		p.measures = append(p.measures, s.Objective.Measure(m.Odds.P))
	}
	for v, h := range p.headings {
		p.read(v, h)
	}
	areas := make([]*world.Area, len(l))
	for v, spot := range l {
		if spot >= len(s.Spots) {
			areas[v] = s.Areas[s.owners[spot-len(s.Spots)]]
		}
	}
	if _, mean := s.Objective.(risk.Expected); !mean {
		p.ownShare = ownShare
		if err := p.sweep(ctx, areas); err != nil {
			return nil, 0, err
		}
		p.ownShare = 0
	}
	if err := p.sweep(ctx, areas); err != nil {
		return nil, 0, err
	}
	l = slices.Clone(l)
	for v, h := range p.headings {
		if areas[v] == nil {
			continue
		}
		// Driving on after the last reveal gains nothing.
		if end, _ := p.found(v, h.path, s.last); areas[v].Contains(end) && p.hasRoom(v, end) {
			h.path = h.path.Until(s.Ground.Site, max(s.last-s.Delays[v], 0))
			h.path[len(h.path)-1].Vec = end
			s.paths[[2]world.Vec{s.Starts[v].Vec, end}] = h.path
		}
		l[v] = s.spot(s.owners[l[v]-len(s.Spots)], h.path.End().Vec)
	}
	return l, p.total(), nil
}

// sweep gives the vehicles that are in areas their turns, until none gains.
func (p *polisher) sweep(ctx context.Context, areas []*world.Area) error {
	const mostSweeps = 6
	// settled holds the caps under which each vehicle last found no gain.
	settled := make([][][]float64, len(areas))
	for sweep, again := 0, true; again && sweep < mostSweeps; sweep++ {
		again = false
		for v, area := range areas {
			if area == nil {
				continue
			}
			caps := p.caps(v)
			if p.ownShare == 0 && p.unchanged(v, settled[v], caps) {
				continue
			}
			moved, err := p.improve(ctx, v, area, caps)
			if err != nil {
				return err
			}
			settled[v], again = caps, again || moved
		}
	}
	return nil
}

// unchanged reports whether a vehicle answers the same outcomes under two sets of caps, so that the mean gives it no reason to move.
func (p *polisher) unchanged(v int, before, now [][]float64) bool {
	if _, mean := p.Objective.(risk.Expected); !mean || before == nil {
		return false
	}
	for m, st := range p.headings[v].stands {
		for i, c := range st.costs {
			if (c < before[m][i]) != (c < now[m][i]) {
				return false
			}
		}
	}
	return true
}

// read finds the stands of a heading, without their cones.
func (p *polisher) read(v int, h *heading) {
	var row []float64
	for m := range p.moments {
		st := stand{}
		if st.at, st.wait = p.found(v, h.path, p.moments[m].Time); m == 0 || st.at != h.stands[m-1].at {
			row = p.site.read(st.at)
		}
		st.costs = slices.Clone(p.moments[m].Select(row))
		for i := range st.costs {
			st.costs[i] += st.wait
		}
		h.stands = append(h.stands, st)
	}
}

// model adds the cones of the outcomes that a heading answers or nearly so. Their costs replace those that were read.
func (p *polisher) model(ctx context.Context, v int, h *heading, caps [][]float64) (err error) {
	nearly := 1.0
	if p.site.exact { // There a cone costs little.
		nearly = 1.5
	}
	h.time = travel.ConeOf(p.Ground.Site, route.Fastest, h.path.Reversed())
	if fastest := p.site.places[p.Choice.Vehicles[v].Place].ways.fastest; fastest.Field() == nil && len(h.path) > 1 {
		if h.time, err = fastest.Cone(ctx, h.path.End().Vec); err != nil {
			return err
		}
	}
	for m := range h.stands {
		st := &h.stands[m]
		var outcomes []int
		st.contested = nil
		for i, c := range st.costs {
			if c < nearly*caps[m][i]+p.site.fieldError(c) {
				st.contested, outcomes = append(st.contested, i), append(outcomes, p.site.outcomes[p.moments[m].Odds.Outcomes[i]])
			}
		}
		cones, err := p.Targets.Cones(ctx, outcomes, st.at)
		if err != nil {
			return err
		}
		st.cones = cones[0]
		for k, i := range st.contested {
			st.costs[i] = st.wait + st.cones[k].Cost
		}
	}
	return ctx.Err()
}

// caps returns, for each moment, the outcomes' costs without one vehicle.
func (p *polisher) caps(v int) [][]float64 {
	caps := make([][]float64, len(p.moments))
	for m := range caps {
		caps[m] = slices.Repeat([]float64{fleet.Far}, len(p.moments[m].Odds.P))
		for u, h := range p.headings {
			for i := 0; u != v && i < len(caps[m]); i++ {
				caps[m][i] = min(caps[m][i], h.stands[m].costs[i])
			}
		}
	}
	return caps
}

// total is the value of the headings.
func (p *polisher) total() (value float64) {
	for m, costs := range p.caps(fleet.Stay) {
		value += p.moments[m].Chance * p.measures[m](costs)
	}
	for _, h := range p.headings {
		value += (p.MoveCost + fleet.LeastPrice) * h.path.End().Time
	}
	return value
}

// trailing is where the model has a vehicle at time t after setting off for a point, as far as it is past the last corner.
func (h *heading) trailing(to world.Vec, t float64) world.Vec {
	left, back := h.time.Near(to)-t, h.time.Apex.Sub(to)
	if left <= 0 || back == (world.Vec{}) {
		return to
	}
	return to.Add(back.Scale(min(left/h.time.Rate/back.Len(), 1)))
}

// value is the model's value of heading for a point, less the price of the others' driving. It is exact at the heading's own end.
func (p *polisher) value(v int, h *heading, caps [][]float64, to world.Vec) float64 {
	value, end := (p.MoveCost+fleet.LeastPrice)*h.time.Near(to), h.path.End().Vec
	for m := range h.stands {
		st, moment := &h.stands[m], &p.moments[m]
		t := moment.Time - p.Delays[v]
		at := st.at.Add(h.trailing(to, t)).Sub(h.trailing(end, t))
		p.scratch = append(p.scratch[:0], caps[m]...)
		for k, i := range st.contested {
			p.scratch[i] = min(caps[m][i], st.wait+st.cones[k].Near(at))
		}
		if value += moment.Chance * p.measures[m](p.scratch); p.ownShare > 0 {
			for i, c := range p.headings[v].stands[m].costs {
				if c >= caps[m][i] {
					p.scratch[i] = 0
				}
			}
			value += p.ownShare * moment.Chance * p.measures[m](p.scratch)
		}
	}
	return value
}

// hasRoom reports whether a point keeps its distance from the given spots and from the other vehicles' destinations.
func (p *polisher) hasRoom(v int, at world.Vec) bool {
	_, crowded := p.neighbour(v, at)
	return !crowded
}

func (p *polisher) neighbour(v int, at world.Vec) (world.Vec, bool) {
	if p.Spacing == 0 {
		return at, false
	}
	for u, h := range p.headings {
		if end := h.path.End().Vec; u != v && !p.apart(at, end) {
			return end, true
		}
	}
	for _, s := range p.Spots {
		if !p.apart(at, s.Vec) {
			return s.Vec, true
		}
	}
	return at, false
}

// improve moves one vehicle's destination while that gains, and reports whether it did.
func (p *polisher) improve(ctx context.Context, v int, area *world.Area, caps [][]float64) (moved bool, _ error) {
	const mostSteps, shrink = 8, 4
	h := p.headings[v]
	if err := p.model(ctx, v, h, caps); err != nil {
		return false, route.IgnoreNoWay(err)
	}
	worthwhile, radius := 1e-7, p.Ground.Diagonal()/4
	if !p.site.exact {
		worthwhile = travel.TracedError
	}
	for range mostSteps {
		end := h.path.End().Vec
		now := p.value(v, h, caps, end)
		to, promised := p.lowest(v, h, caps, area, radius)
		if now-promised <= worthwhile*now/float64(len(p.headings)) {
			break
		}
		path, err := p.path(ctx, v, to)
		next := &heading{path: path}
		if err == nil {
			p.read(v, next)
			err = p.model(ctx, v, next, caps)
		}
		if route.IgnoreNoWay(err) != nil {
			return false, err
		}
		if err == nil && p.value(v, next, caps, to) < now {
			h, p.headings[v], moved = next, next, true
		} else {
			radius = to.Dist(end) / shrink
		}
	}
	return moved, nil
}

// lowest searches the model within a radius of a heading's end, and in sight of it.
func (p *polisher) lowest(v int, h *heading, caps [][]float64, area *world.Area, radius float64) (best world.Vec, least float64) {
	const directions, finest, mostMoves, golden = 8, 1e-3, 200, 0.618
	end := h.path.End().Vec
	best, least = end, p.value(v, h, caps, end)
	try := func(to world.Vec) bool {
		if other, crowded := p.neighbour(v, to); crowded && other != to {
			to = other.Add(to.Sub(other).Unit().Scale(p.Spacing))
		}
		if to = area.Nearest(to); to.Dist(end) > radius {
			return false
		}
		value := p.value(v, h, caps, to)
		if value >= least || !p.hasRoom(v, to) || !p.Ground.Free(to) || !p.Ground.Clear(end, to) {
			return false
		}
		best, least = to, value
		return true
	}
	// The lowest point is often the tip of a cone, or as near to one as the vehicle gets.
	if last := &h.stands[len(h.stands)-1]; len(last.cones) <= 4*directions {
		for _, cone := range last.cones {
			try(cone.Apex)
		}
	}
	turn := 0.0
	for step, moves := radius/2, 0; step > finest && moves < mostMoves; moves++ {
		// Steps go round the last corner and away from it, since the edge of the vehicle's reach is a ridge.
		from, out, gained := best, best.Sub(h.time.Apex), false
		for k := range directions {
			d := world.Vec{X: step}.Turn(2 * math.Pi * (float64(k) + turn*float64(k%2)) / directions)
			to := from.Add(d)
			if length := out.Len(); length > step {
				to = h.time.Apex.Add(out.Scale(1 + d.X/length).Turn(d.Y / length))
			}
			gained = try(to) || gained
		}
		if turn = math.Mod(turn+1+2*golden, 2) - 1; !gained {
			step /= 2
		}
	}
	return best, least
}
