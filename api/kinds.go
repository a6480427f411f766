package api

import (
	"context"
	"encoding/json"
	"time"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner"
)

// kind is one sort of solve, whether it comes by its route or as a job.
type kind struct {
	name    string // of the job; it is stored
	route   string
	schema  string
	formats []format // the first is the default, and that of a job's result
	read    func(s *Server, r *convert.Reader, text []byte, out output) (task, error)
}

var kinds = []*kind{
	{
		name: "plan", route: "/v1/plans", schema: "Scenario",
		formats: []format{asJSON, asGeoJSON, asROS, asVDA5050, asSVG, asPNG},
		read:    steps((*convert.Reader).Scenario, (*planner.Planner).Plan, inJSON[wire.Scenario, *planner.Scenario](convert.Plan)),
	},
	{
		name: "pareto", route: "/v1/pareto", schema: "FrontRequest",
		formats: []format{asJSON, asSVG, asPNG},
		read:    steps((*convert.Reader).FrontQuery, (*planner.Planner).Front, inJSON[wire.FrontRequest, *planner.FrontQuery](convert.Front)),
	},
	{
		name: "simulation", route: "/v1/simulations", schema: "SimulationRequest",
		formats: []format{asJSON},
		read:    steps((*convert.Reader).SimulationQuery, (*planner.Planner).Simulate, inJSON[wire.SimulationRequest, *planner.SimulationQuery](convert.Simulation)),
	},
	{
		name: "matrix", route: "/v1/matrix", schema: "MatrixRequest",
		formats: []format{asJSON},
		read:    steps((*convert.Reader).MatrixQuery, (*planner.Planner).Matrix, inJSON[wire.MatrixRequest, *planner.MatrixQuery](convert.Matrix)),
	},
	{
		name: "fleet_plan", route: "/v1/fleet-plans", schema: "FleetRequest",
		formats: []format{asJSON},
		read:    steps((*convert.Reader).FleetQuery, (*planner.Planner).Fleet, inJSON[wire.FleetRequest, *planner.FleetQuery](convert.FleetPlan)),
	},
}

// encoder turns an answer into a reply.
type encoder[Answer any] func(ctx context.Context, answer Answer, took time.Duration) (reply, error)

// steps joins the three things in which kinds differ: how a request becomes a
// query, how that is solved, and how the answer is encoded.
func steps[Request any, Query planner.Query, Answer any](
	toQuery func(*convert.Reader, *Request) Query,
	solve func(*planner.Planner, context.Context, Query) (Answer, error),
	encoderFor func(*Server, *Request, Query, output) (encoder[Answer], error),
) func(*Server, *convert.Reader, []byte, output) (task, error) {
	return func(s *Server, r *convert.Reader, text []byte, out output) (task, error) {
		var request Request
		if err := json.Unmarshal(text, &request); err != nil {
			return task{}, fault.Invalid("", "the request does not fit its route: %v", err)
		}
		query := toQuery(r, &request)
		if err := r.Err(); err != nil {
			return task{}, err
		}
		encode, err := encoderFor(s, &request, query, out)
		return task{query: query, run: func(ctx context.Context) (reply, error) {
			began := time.Now()
			answer, err := solve(s.options.Planner, ctx, query)
			if err != nil {
				return reply{}, err
			}
			took := time.Since(began)
			s.metrics.solveSeconds.WithLabelValues(query.Model()).Observe(took.Seconds())
			return encode(ctx, answer, took)
		}}, err
	}
}

// inJSON is the encoding of a kind that has no other format.
func inJSON[Request, Query, Answer, Wire any](toWire func(Answer, time.Duration) Wire) func(*Server, *Request, Query, output) (encoder[Answer], error) {
	return func(_ *Server, _ *Request, _ Query, out output) (encoder[Answer], error) {
		if out.format != asJSON {
			return nil, fault.Invalid("", "this format is not built yet")
		}
		return func(_ context.Context, answer Answer, took time.Duration) (reply, error) {
			return jsonReply(toWire(answer, took))
		}, nil
	}
}
