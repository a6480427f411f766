package planner

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// staged is the model of a reveal that comes at one of some known times (paper
// 3.1, 3.2 and appendix B). Going backwards, each stage's terminal field mixes
// ρ with the next stage's value. Going forwards, each leg heads for its lowest.
type staged struct {
	stages  []stage
	overall odds
}

type stage struct {
	until  float64
	chance float64 // that the reveal comes at this stage
	odds   odds    // if it does
}

func (m *staged) odds() odds { return m.overall }

func (m *staged) soonest() (float64, odds) {
	first := m.stages[slices.IndexFunc(m.stages, func(s stage) bool { return len(s.odds.members) > 0 })]
	return first.until, first.odds
}

func (m *staged) chances() []float64 {
	chances := make([]float64, len(m.stages))
	for j, s := range m.stages {
		chances[j] = s.chance
	}
	return chances
}

func (m *staged) meanTime() (sum float64) {
	for _, s := range m.stages {
		sum += s.chance * s.until
	}
	return sum
}

func (m *staged) draw(random *rand.Rand) (float64, int) {
	s := m.stages[pick(m.chances(), random.Float64())]
	return s.until, s.odds.members[pick(s.odds.p, random.Float64())]
}

// began is the time at which stage j begins.
func (m *staged) began(j int) float64 {
	if j == 0 {
		return 0
	}
	return m.stages[j-1].until
}

func (m *staged) span(j int) float64 { return m.stages[j].until - m.began(j) }

func (m *staged) end() float64 { return m.began(len(m.stages)) }

func (m *staged) horizon(p *problem) float64 {
	if m.end() > 0 && (len(m.stages) > 1 || p.before.Variation().CostVaries) {
		return math.Inf(1)
	}
	return m.end()
}

func (m *staged) effort(p *problem) (work float64, bytes int64) {
	const fieldsAStage = 2 // a terminal and a gate
	varies := p.before.Variation().CostVaries
	fields := 1
	for j := range m.stages {
		work += float64(p.world.Nodes()) + 3*float64(len(m.stages[j].odds.members))*traceWork(p)
		if j > 0 || varies {
			stepping, memory := steppingEffort(p, m.span(j))
			work, bytes, fields = work+stepping, max(bytes, memory), fields+fieldsAStage
		}
		bytes += int64(len(m.stages[j].odds.members)) * pathBytes(p)
	}
	return work, bytes + int64(fields)*p.world.FieldBytes()
}

func (m *staged) steer(ctx context.Context, s *survey, t terms) ([]route.Path, error) {
	if m.end() == 0 {
		return nil, nil // Standing still, a baseline, is the only drive.
	}
	running := s.running(s.reach, m.end())
	defer running.Release()
	if len(m.stages) == 1 && running == nil {
		return leg{survey: s, reach: s.reach, span: m.end(), land: s.terminal(m.overall, t), careful: t.constrained()}.dash(ctx)
	}
	gates, err := m.gates(ctx, s, t.ceiling)
	if err != nil {
		return nil, err
	}
	defer release(gates...)
	terminals, err := m.terminals(ctx, s, t, running, s.reach.Field)
	if err != nil {
		return nil, err
	}
	defer release(terminals...)

	drives := []route.Path{route.Stationary(s.start.Vec)}
	for j := 0; j < len(m.stages) && len(drives) > 0; j++ {
		sofar := drives[0].Wait(s.ground.Site, m.began(j))
		if drives, err = s.extend(ctx, sofar, m.stages[j].until, goalpost{terminals[j], gates[j], running, t.constrained()}); err != nil {
			return nil, err
		}
	}
	return drives, nil
}

// terminals returns, for each stage, the cost to go from its end given that
// nothing was revealed before. With a cone, only what it reaches is solved.
func (m *staged) terminals(ctx context.Context, s *survey, t terms, running, cone *solver.Field) ([]*solver.Field, error) {
	terminals := make([]*solver.Field, len(m.stages))
	later := 0.0 // the chance of a reveal after stage j
	for j, st := range slices.Backward(m.stages) {
		var err error
		if terminals[j], err = s.spread(ctx, st.odds, t, true); err != nil {
			return nil, err
		}
		if later > 0 {
			next, err := s.evolve(ctx, terminals[j+1], running, cone, m.began(j+1), m.span(j+1))
			if err != nil {
				return nil, err
			}
			mix(terminals[j], st.chance/(st.chance+later), next, later/(st.chance+later))
			next.Release()
		}
		later += st.chance
	}
	return terminals, nil
}

func (m *staged) appraise(ctx context.Context, s *survey, drive route.Path) (*course, error) {
	site, chances := s.ground.Site, s.problem.Constraints.Chance
	c := &course{drive: drive, risks: make([]float64, len(chances))}
	for j, st := range m.stages {
		drive = drive.Until(site, st.until).Wait(site, st.until).Then(drive.From(site, st.until))
		path := drive.Until(site, st.until).From(site, m.began(j))
		end, then := path.End(), s.live(st.odds)
		branches, costs, err := s.fan(ctx, then.members, end.Vec)
		if err != nil {
			return nil, err
		}
		remaining := costs[0]
		c.legs = append(c.legs, courseLeg{path.WithoutFinalWait(), &st.until, st.chance, then, branches[0]})
		c.value += st.chance * (end.Cost + s.problem.Objective.measure(then.p)(remaining))
		c.before += st.chance * end.Cost
		c.remaining += st.chance * mean(then.p, remaining)
		c.worst = max(c.worst, largest(remaining))
		for k, chance := range chances {
			c.risks[k] += st.chance * risk(then.p, remaining, chance.Limit)
		}
		c.note(remaining, s.read(then.members, end.Vec), chances)
	}
	c.drive, c.guard = drive, c.worst
	return c, nil
}

func (m *staged) value(ctx context.Context, s *survey, t terms) (*solver.Field, float64, error) {
	running := s.running(nil, 0)
	defer running.Release()
	terminals, err := m.terminals(ctx, s, t, running, nil)
	if err != nil {
		return nil, 0, err
	}
	defer release(terminals...)
	v, err := s.evolve(ctx, terminals[0], running, nil, 0, m.span(0))
	if err != nil {
		return nil, 0, err
	}
	gates, err := m.gates(ctx, s, t.ceiling)
	defer release(gates...)
	if err == nil && t.bounded() {
		err = s.confine(ctx, v, gates[0], m.span(0))
	}
	return v, s.evenCost(running, m.meanTime()), err
}
