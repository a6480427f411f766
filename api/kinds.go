package api

import (
	"context"
	"encoding/json"
	"time"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/pool"
)

// kind is one sort of solve, whether it comes by its route or as a job.
type kind struct {
	name    string // of the job; it is stored
	route   string
	schema  string
	formats []format // the first is the default, and that of a job's result
	read    readFunc
}

// readFunc makes a task of a request that has passed its schema.
type readFunc func(p *preparer, r *convert.Reader, text []byte, out output) (task, error)

var kinds = []*kind{
	{
		name: "plan", route: "/v1/plans", schema: "Scenario",
		formats: []format{asJSON, asGeoJSON, asROS, asVDA5050, asSVG, asPNG},
		read:    steps((*convert.Reader).Scenario, (*planner.Planner).Plan, encoders.plan),
	},
	{
		name: "pareto", route: "/v1/pareto", schema: "FrontRequest",
		formats: []format{asJSON, asSVG, asPNG},
		read:    steps((*convert.Reader).FrontQuery, (*planner.Planner).Front, encoders.front),
	},
	{
		name: "field", route: "/v1/fields", schema: "FieldRequest",
		formats: []format{asGeoJSON, asNPY, asSVG, asPNG},
		read:    steps((*convert.Reader).FieldQuery, (*planner.Planner).Field, encoders.field),
	},
	{
		name: "simulation", route: "/v1/simulations", schema: "SimulationRequest",
		formats: []format{asJSON},
		read:    steps((*convert.Reader).SimulationQuery, (*planner.Planner).Simulate, encoders.simulation),
	},
	{
		name: "matrix", route: "/v1/matrix", schema: "MatrixRequest",
		formats: []format{asJSON},
		read:    steps((*convert.Reader).MatrixQuery, (*planner.Planner).Matrix, encoders.matrix),
	},
	{
		name: "fleet_plan", route: "/v1/fleet-plans", schema: "FleetRequest",
		formats: []format{asJSON, asGeoJSON, asVDA5050, asSVG, asPNG},
		read:    steps((*convert.Reader).FleetQuery, (*planner.Planner).Fleet, encoders.fleet),
	},
	{
		name: "replay", route: "/v1/replays", schema: "ReplayRequest",
		formats: []format{asJSON, asCSV, asSVG, asPNG},
		read:    steps((*convert.Reader).ReplayQuery, (*planner.Planner).Replay, encoders.replay),
	},
}

// steps joins the three things in which kinds differ: how a request becomes a
// query, how that is checked and solved, and how the answer is encoded.
func steps[Request, Query, Answer any](
	toQuery func(*convert.Reader, *Request) Query,
	check func(*planner.Planner, Query) (*planner.Task[Answer], error),
	encoderFor func(encoders, *Request, Query, output) (encoder[Answer], error),
) readFunc {
	return func(p *preparer, r *convert.Reader, text []byte, out output) (task, error) {
		var request Request
		if err := json.Unmarshal(text, &request); err != nil {
			return task{}, err
		}
		r.WithScene = out.format.isPicture()
		var query Query
		attempt := func() (*planner.Task[Answer], error) {
			if query = toQuery(r, &request); r.Err() != nil {
				return nil, r.Err()
			}
			return check(p.planner, query)
		}
		checked, err := attempt()
		if r.CanGroupLog() && (fault.Is(err, fault.TooLarge) || err == nil && checked.Bytes > p.workers.pool.Memory) {
			r.GroupLog = true
			checked, err = attempt()
		}
		locate := r.Locator()
		if err != nil {
			return task{}, locate(err)
		}
		e, err := encoderFor(p.encoders, &request, query, out)
		if err != nil {
			return task{}, err
		}
		return task{bytes: checked.Bytes + e.bytes, run: func(ctx context.Context, lease *pool.Lease) (reply, error) {
			began := time.Now()
			checked.Reserve = func(ctx context.Context, bytes int64) error { return p.workers.grow(ctx, lease, bytes+e.bytes) }
			answer, err := checked.Solve(ctx)
			if err != nil {
				return reply{}, locate(err)
			}
			took := time.Since(began)
			p.solveSeconds.WithLabelValues(checked.Model).Observe(took.Seconds())
			memory := checked.Bytes + e.bytes
			if e.measure != nil {
				memory = e.bytes + e.measure(answer)
			}
			if err := p.workers.grow(ctx, lease, memory); err != nil {
				return reply{}, err
			}
			encoded, err := e.encode(answer, took)
			encoded.valueBytes = memory
			return encoded, err
		}}, nil
	}
}
