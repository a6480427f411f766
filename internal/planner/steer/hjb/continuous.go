package hjb

import (
	"context"
	"errors"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
)

const (
	// earlyChance is the chance of a reveal so early that it is not planned for.
	earlyChance = 1e-6
	// tailChance is the chance of a reveal so late that an exponential time stands in for it.
	tailChance = 1e-3
	// drivingChance is the chance of a reveal during the longest drive below which only its end matters.
	drivingChance = 1e-4
	// leastLeg, in time steps, is the shortest time before the onset that is worth a leg of its own.
	leastLeg = 8
	// mostTraces bounds the paths that follow the stepped value. On a large grid each takes a good part of the stepping's time.
	mostTraces = 2
)

// Continuous is the model of a reveal that can come at any time. Its path has
// up to three parts: a plain leg while no reveal can come; time stepping with
// the hazard rate; and a tail that is taken as exponential (paper 3.3).
// An exponential time is all tail.
type Continuous struct {
	*Problem
	*reveal.Continuous
}

// Safest implements Model.
func (m *Continuous) Safest(ctx context.Context, _ risk.Objective) ([]route.Path, error) {
	return m.leastWorstCase(ctx, m.Continuous)
}

// phases are the times at which stepping with the hazard begins and ends.
func (m *Continuous) phases(t Terms) (onset, horizon float64) {
	if m.Memoryless {
		return 0, 0
	}
	onset = m.Earliest
	if !t.Bounded() {
		onset = m.InverseSurvival(1 - earlyChance)
	}
	// Where waiting is cheaper in some places, the vehicle may have reason to move on much later.
	span := crossings * m.farthest()
	if m.Ground.CostVaries {
		span *= 4
	}
	step := solver.StableStep(m.Gaps.Time)
	if onset < leastLeg*step {
		onset = m.Earliest
	}
	affordable := step * float64(m.MaxWork) / 4 / steppingWork(m.Ground.Grid, 1)
	horizon = m.InverseSurvival(0)
	if horizon > onset+2*(m.InverseSurvival(tailChance)-onset) {
		horizon = m.InverseSurvival(tailChance)
	}
	return onset, max(min(horizon, onset+min(span, affordable)), onset)
}

// phasesOfPaths are the phases for proposing paths, which need no stepping if the vehicle all but surely arrives before the reveal.
func (m *Continuous) phasesOfPaths(t Terms) (onset, horizon float64) {
	onset, horizon = m.phases(t)
	if horizon > onset && m.Ground.Exact() && !t.Bounded() && m.Survival(m.farthest()) > 1-drivingChance {
		horizon = onset
	}
	return onset, horizon
}

// backward holds a continuous model's fields, from the tail back to the onset.
type backward struct {
	onset, horizon float64
	running        *solver.Field
	payoff         *solver.Field
	tail           *solver.Field // the value at the horizon
	stepping       solver.Evolution
}

func (b *backward) release() { release(b.running, b.payoff, b.tail) }

func (m *Continuous) backward(ctx context.Context, t Terms, phases func(Terms) (onset, horizon float64)) (_ *backward, err error) {
	b := &backward{running: m.running(nil, 0)}
	b.onset, b.horizon = phases(t)
	if b.payoff, err = m.terminalField(ctx, m.Odds(), t, false); err != nil {
		return nil, err
	}
	if b.tail, err = m.solveTail(ctx, b); err != nil || b.horizon == b.onset {
		return b, err
	}
	if b.stepping, err = m.evolution(b.tail, b.running, b.horizon-b.onset); err != nil {
		return nil, err
	}
	// A chance for each step, rather than a rate, takes atoms and unbounded hazards in its stride.
	b.stepping.Payoff, b.stepping.Stop = b.payoff, make([]float32, b.stepping.Steps)
	alive := 1.0
	for n := range b.stepping.Stop {
		next := m.Survival(b.onset + float64(n+1)*b.stepping.Dt)
		if b.stepping.Stop[n] = 1; alive > 0 {
			b.stepping.Stop[n] = float32(1 - next/alive)
		}
		alive = next
	}
	return b, nil
}

// valueOfWaiting returns the value of standing still from time t on. With an exponential
// time, it is also the terminal cost that accounts for all running cost.
func (m *Continuous) valueOfWaiting(b *backward, t float64) *solver.Field {
	value := b.payoff.Clone()
	if b.running != nil {
		combine(value, 1, b.running, min(m.MeanResidual(t), float64(solver.MaxCost)))
	}
	return value
}

// solveTail returns the value at the horizon for an exponential time of the right mean.
func (m *Continuous) solveTail(ctx context.Context, b *backward) (*solver.Field, error) {
	// With a much longer wait the way to the waypoint would drown in rounding.
	const longestWait = 300 // times across the world
	terminal, wait := m.valueOfWaiting(b, b.horizon), m.MeanResidual(b.horizon)
	if wait <= 0 {
		return terminal, nil
	}
	defer terminal.Release()
	rate := 1 / min(wait, longestWait*m.StepTime*m.Ground.Diagonal())
	defer m.Ground.Count(false)
	return m.Ground.Kernel.SolveDiscounted(ctx, solver.Discounted{Time: m.Gaps.Time, Terminal: terminal, Rate: rate})
}

// firstLegEnd is the legEnd of the leg before the onset, given the value then.
// max_remaining does not hold on the way, so the value is extended beyond it.
func (m *Continuous) firstLegEnd(ctx context.Context, t Terms, b *backward, v *solver.Field) (legEnd, error) {
	end := legEnd{terminal: v, running: b.running, blurred: !m.Memoryless}
	if !t.Bounded() {
		return end, nil
	}
	waiting, err := m.terminalField(ctx, m.Odds(), t, true)
	if err != nil {
		return end, err
	}
	if b.running != nil {
		combine(waiting, 1, b.running, m.MeanResidual(b.onset))
	}
	m.Ground.Kernel.Min(waiting.Values, v.Values)
	end.terminal, end.feasible = waiting, v
	return end, nil
}

// Propose implements Model.
func (m *Continuous) Propose(ctx context.Context, t Terms) ([]route.Path, error) {
	if staged, ok := m.asStages(t); ok {
		return staged.Propose(ctx, t)
	}
	b, err := m.backward(ctx, t, m.phasesOfPaths)
	if err != nil {
		return nil, err
	}
	defer b.release()
	var history *solver.History
	v := b.tail
	if b.stepping.Steps > 0 {
		b.stepping.Reach, b.stepping.Start = m.Reach.Field, b.onset
		if history, err = m.Ground.Kernel.Record(ctx, b.stepping); err != nil {
			return nil, err
		}
		v = history.Initial()
		defer v.Release()
	}
	end, err := m.firstLegEnd(ctx, t, b, v)
	if err != nil {
		return nil, err
	}
	heads, err := m.extend(ctx, route.Stationary(m.Start), b.onset, end)
	if err != nil {
		return nil, err
	}
	var paths []route.Path
	for k, head := range heads {
		if k == mostTraces {
			history = nil
		}
		followed, err := m.follow(ctx, b, history, head.path)
		if err != nil {
			return nil, err
		}
		paths = append(paths, followed...)
	}
	direct, err := m.towardsMinima(ctx, b.payoff)
	if paths = append(paths, direct...); m.Ground.Exact() && len(m.Targets) <= travel.ManyTargets {
		return paths, err
	}
	return m.likeliest(b, paths), err
}

// asStages returns the same problem as a table of stages, where that plans better: where a few atoms lie beyond the
// horizon, and the running cost varies, so that the vehicle should come out of a cheap place for each of them.
func (m *Continuous) asStages(t Terms) (*Staged, bool) {
	const mostStages = 32
	if len(m.Atoms) == 0 || len(m.Atoms) > mostStages || !m.Ground.CostVaries || t.Bounded() {
		return nil, false
	}
	last := m.Atoms[len(m.Atoms)-1]
	if _, horizon := m.phases(t); last <= horizon || steppingWork(m.Ground.Grid, last/solver.StableStep(m.Gaps.Time)) > float64(m.MaxWork)/4 {
		return nil, false
	}
	return &Staged{m.Problem, m.Stages()}, true
}

// follow continues a path from the onset, down the stepped value if there is a history, and then down the tail's.
func (m *Continuous) follow(ctx context.Context, b *backward, history *solver.History, head route.Path) (_ []route.Path, err error) {
	v := b.tail
	if history != nil {
		v = history.Initial()
	}
	link, ok := route.Enter(m.Ground.Site, head.End().Vec).Nearest(v)
	if !ok {
		return []route.Path{head}, nil
	}
	walk := []solver.Step{{Node: link.Node, X: float64(link.I), Y: float64(link.J)}}
	if history != nil {
		if walk, err = history.Trace(ctx, link.Node); err != nil {
			return nil, err
		}
	}
	if m.MeanResidual(b.horizon) > 0 {
		for _, step := range solver.Descend(b.tail, walk[len(walk)-1].Node)[1:] {
			step.Time = b.horizon - b.onset
			walk = append(walk, step)
		}
	}
	paths, err := m.timedPathsAlong(ctx, head, b.onset, walk)
	if errors.Is(err, route.ErrNoWay) {
		return []route.Path{head}, nil
	}
	return paths, err
}

// Value implements Model.
func (m *Continuous) Value(ctx context.Context, t Terms) (*solver.Field, float64, error) {
	b, err := m.backward(ctx, t, m.phases)
	if err != nil {
		return nil, 0, err
	}
	defer b.release()
	offset := m.evenCost(b.running, m.MeanTime())
	atOnset := b.tail.Clone()
	if b.stepping.Steps > 0 {
		atOnset.Release()
		atOnset, err = m.Ground.Kernel.Evolve(ctx, b.stepping)
	}
	if err != nil || b.onset == 0 {
		return atOnset, offset, err
	}
	defer atOnset.Release()
	end, err := m.firstLegEnd(ctx, t, b, atOnset)
	if err != nil {
		return nil, 0, err
	}
	v, err := m.evolve(ctx, end.terminal, b.running, nil, 0, b.onset)
	if err == nil && end.feasible != nil {
		err = m.restrictToReach(ctx, v, end.feasible, b.onset)
	}
	return v, offset, err
}

// GainOfMoving is what the best path saves over waiting, under an exponential reveal.
func (m *Continuous) GainOfMoving(ctx context.Context, t Terms) (*solver.Field, error) {
	b, err := m.backward(ctx, t, m.phases)
	if err != nil {
		return nil, err
	}
	defer b.release()
	gain := m.valueOfWaiting(b, b.horizon)
	combine(gain, 1, b.tail, -1)
	return gain, nil
}
