package planner

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
)

const (
	// lull is the chance of a reveal so early that it is not planned for.
	lull = 1e-6
	// tailChance is the chance of a reveal so late that an exponential time stands in for it.
	tailChance = 1e-3
)

// continuous is the model of a reveal that can come at any time. Its drive has
// up to three parts: a plain leg while no reveal can come; time stepping with
// the hazard rate; and a tail that is taken as exponential (paper 3.3).
// An exponential time is all tail.
type continuous struct {
	curve
	overall    odds
	memoryless bool
}

func newContinuous(p *problem, c curve, memoryless bool) (model, error) {
	overall, sum := newOdds(p.possible(), func(i int) float64 { return p.outcomes[i].probability })
	if sum == 0 {
		return nil, errNothingLeft()
	}
	return &continuous{c, overall, memoryless}, nil
}

func (m *continuous) odds() odds               { return m.overall }
func (m *continuous) soonest() (float64, odds) { return m.earliest, m.overall }
func (m *continuous) meanTime() float64        { return m.excess(0) }

func (m *continuous) draw(random *rand.Rand) (float64, int) {
	return m.outlived(1 - random.Float64() - 0x1p-54), m.overall.members[pick(m.overall.p, random.Float64())]
}

func (m *continuous) horizon(*problem) float64 {
	if m.memoryless {
		return 0
	}
	return math.Inf(1)
}

func (m *continuous) safest(ctx context.Context, s *survey) ([]route.Path, error) {
	return s.shelter(ctx)
}

func (m *continuous) effort(p *problem) (work float64, bytes int64) {
	const fields, drives = 8, 4
	members := len(m.overall.members)
	work = float64(p.world.Nodes()*(fields+members)) + drives*probes*float64(members)*traceWork(p)
	bytes = fields*p.world.FieldBytes() + int64(drives*probes*members)*pathBytes(p)
	if m.memoryless {
		return work, bytes
	}
	// Stepping with the hazard is cut short to fit the limit on work, and the leg before it is not.
	_, memory := steppingEffort(p, m.outlived(tailChance))
	if p.before.Variation().CostVaries {
		stepping, _ := steppingEffort(p, m.outlived(1-lull))
		work += stepping
	}
	return work, bytes + memory
}

// phases are the times at which stepping with the hazard begins and ends.
func (m *continuous) phases(s *survey, t terms) (onset, horizon float64) {
	if m.memoryless {
		return 0, 0
	}
	onset = m.earliest
	if !t.bounded() {
		onset = m.outlived(1 - lull)
	}
	// Where waiting is cheaper in some places, the vehicle may have reason to move on much later.
	span := crossings * s.farthest()
	if s.ground.CostVaries {
		span *= 4
	}
	step := solver.StableStep(s.ground.Time)
	if onset < step {
		onset = m.earliest
	}
	affordable := step * float64(s.Limits.Work) / 4 / steppingWork(s.problem, 1)
	horizon = m.outlived(0)
	if horizon > onset+2*(m.outlived(tailChance)-onset) {
		horizon = m.outlived(tailChance)
	}
	return onset, max(min(horizon, onset+min(span, affordable)), onset)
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

func (m *continuous) backward(ctx context.Context, s *survey, t terms) (_ *backward, err error) {
	b := &backward{running: s.running(nil, 0)}
	b.onset, b.horizon = m.phases(s, t)
	if b.payoff, err = s.spread(ctx, m.overall, t, false); err != nil {
		return nil, err
	}
	if b.tail, err = m.solveTail(ctx, s, b); err != nil || b.horizon == b.onset {
		return b, err
	}
	if b.stepping, err = s.evolution(b.tail, b.running, b.horizon-b.onset); err != nil {
		return nil, err
	}
	// A chance for each step, rather than a rate, takes atoms and unbounded hazards in its stride.
	b.stepping.Payoff, b.stepping.Stop = b.payoff, make([]float32, b.stepping.Steps)
	alive := 1.0
	for n := range b.stepping.Stop {
		next := m.survival(b.onset + float64(n+1)*b.stepping.Dt)
		if b.stepping.Stop[n] = 1; alive > 0 {
			b.stepping.Stop[n] = float32(1 - next/alive)
		}
		alive = next
	}
	return b, nil
}

// wait is the mean time still to wait at t, given no reveal by then.
func (m *continuous) wait(t float64) float64 {
	if alive := m.survival(t); alive > 0 {
		return m.excess(t) / alive
	}
	return 0
}

// staying returns the value of standing still from time t on. With an exponential
// time, it is also the terminal cost that accounts for all running cost.
func (m *continuous) staying(b *backward, t float64) *solver.Field {
	value := b.payoff.Clone()
	if b.running != nil {
		mix(value, 1, b.running, min(m.wait(t), float64(solver.MaxCost)))
	}
	return value
}

// solveTail returns the value at the horizon for an exponential time of the right mean.
func (m *continuous) solveTail(ctx context.Context, s *survey, b *backward) (*solver.Field, error) {
	// With a much longer wait the way to the waypoint would drown in rounding.
	const longestWait = 300 // times across the world
	terminal, wait := m.staying(b, b.horizon), m.wait(b.horizon)
	if wait <= 0 {
		return terminal, nil
	}
	defer terminal.Release()
	_, pace := s.problem.before.StepTimes()
	rate := 1 / min(wait, longestWait*pace*s.frame.Diagonal())
	defer s.count(false)
	return s.Kernel.SolveDiscounted(ctx, solver.Discounted{Time: s.ground.Time, Terminal: terminal, Rate: rate})
}

// approach is the goalpost of the leg before the onset, given the value then.
// The ceiling does not hold on the way, so the value is extended beyond it.
func (m *continuous) approach(ctx context.Context, s *survey, t terms, b *backward, v *solver.Field) (goalpost, error) {
	aim := goalpost{terminal: v, running: b.running, careful: t.bounded()}
	if !t.bounded() {
		return aim, nil
	}
	staying, err := s.spread(ctx, m.overall, t, true)
	if err != nil {
		return aim, err
	}
	if b.running != nil {
		mix(staying, 1, b.running, m.wait(b.onset))
	}
	s.Kernel.Min(staying.Values, v.Values)
	aim.terminal, aim.gate = staying, v
	return aim, nil
}

func (m *continuous) steer(ctx context.Context, s *survey, t terms) ([]route.Path, error) {
	b, err := m.backward(ctx, s, t)
	if err != nil {
		return nil, err
	}
	defer b.release()
	var history *solver.History
	v := b.tail
	if b.stepping.Steps > 0 {
		b.stepping.Reach, b.stepping.Start = s.reach.Field, b.onset
		if history, err = s.Kernel.Record(ctx, b.stepping); err != nil {
			return nil, err
		}
		v = history.Initial()
		defer v.Release()
	}
	aim, err := m.approach(ctx, s, t, b, v)
	if err != nil {
		return nil, err
	}
	heads, err := s.extend(ctx, route.Stationary(s.start.Vec), b.onset, aim)
	if err != nil || len(heads) == 0 {
		return nil, err
	}
	link, ok := route.Enter(s.ground.Site, heads[0].End().Vec).Nearest(v)
	if !ok {
		return nil, nil
	}
	walk := []solver.Step{{Node: link.Node, X: float64(link.I), Y: float64(link.J)}}
	if history != nil {
		if walk, err = history.Trace(ctx, link.Node); err != nil {
			return nil, err
		}
	}
	if m.wait(b.horizon) > 0 {
		for _, step := range solver.Descend(b.tail, walk[len(walk)-1].Node)[1:] {
			step.Time = b.horizon - b.onset
			walk = append(walk, step)
		}
	}
	drives, err := s.drivesAlong(ctx, heads[0], b.onset, walk)
	return append(drives, heads[1:]...), err
}

func (m *continuous) value(ctx context.Context, s *survey, t terms) (*solver.Field, float64, error) {
	b, err := m.backward(ctx, s, t)
	if err != nil {
		return nil, 0, err
	}
	defer b.release()
	offset := s.evenCost(b.running, m.meanTime())
	atOnset := b.tail.Clone()
	if b.stepping.Steps > 0 {
		atOnset.Release()
		atOnset, err = s.Kernel.Evolve(ctx, b.stepping)
	}
	if err != nil || b.onset == 0 {
		return atOnset, offset, err
	}
	defer atOnset.Release()
	aim, err := m.approach(ctx, s, t, b, atOnset)
	if err != nil {
		return nil, 0, err
	}
	v, err := s.evolve(ctx, aim.terminal, b.running, nil, 0, b.onset)
	if err == nil && aim.gate != nil {
		err = s.confine(ctx, v, aim.gate, b.onset)
	}
	return v, offset, err
}
