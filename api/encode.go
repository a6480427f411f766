package api

import (
	"time"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/export"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/planner/replay"
	"github.com/hedgeway/hedgeway/internal/render"
)

// The memory that encoding takes beside the solve.
const (
	pictureBytes = 48 << 20 // the canvas, its backdrop and the compressor
	lanesBytes   = 20 << 20 // the most lanes that GeoJSON shows
	// bytesPerFeature covers a node or a spot in GeoJSON.
	bytesPerFeature = 700
	// bytesPerEntry covers a matrix entry as a pointer, and as text in a growing buffer.
	bytesPerEntry = 80
)

// encoder turns one kind of answer into a reply. It is made before the solve,
// so that a format which cannot work is refused at once.
type encoder[Answer any] struct {
	// bytes is the memory of encoding, as far as that is known before the solve.
	bytes int64
	// measure, if set, gives the rest, with the memory of the answer itself.
	measure func(Answer) int64
	encode  func(answer Answer, took time.Duration) (reply, error)
}

// withPaths adds the memory of an answer's paths to what the encoder measures.
func (e encoder[Answer]) withPaths(of func(Answer) footprint, as format) encoder[Answer] {
	own := e.measure
	e.measure = func(answer Answer) int64 {
		bytes := of(answer).in(as)
		if own != nil {
			bytes += own(answer)
		}
		return bytes
	}
	return e
}

func inJSON[Answer, Wire any](toWire func(Answer, time.Duration) Wire) encoder[Answer] {
	return encoder[Answer]{encode: func(answer Answer, took time.Duration) (reply, error) {
		return jsonReply(toWire(answer, took))
	}}
}

// streamed is inJSON for a plan, whose text has no bound.
func streamed[Plan, Wire any](toWire func(Plan, time.Duration) Wire) encoder[Plan] {
	return encoder[Plan]{encode: func(plan Plan, took time.Duration) (reply, error) {
		return streamedReply(toWire(plan, took))
	}}
}

// inGeoJSON encodes a plan with the lanes that it is on.
func inGeoJSON[Plan any](q *planner.Scenario, collect func(Plan) (*export.FeatureCollection, planner.Report, error)) encoder[Plan] {
	var bytes int64
	if l := q.World.Layout; l != nil {
		bytes = min(lanesBytes, 3*bytesPerFeature*int64(len(l.Lanes))) + bytesPerFeature*int64(len(l.Nodes))
	}
	return encoder[Plan]{bytes: bytes, encode: func(plan Plan, took time.Duration) (reply, error) {
		features, report, err := collect(plan)
		if err != nil {
			return reply{}, err
		}
		return streamedReply(convert.Features(features, report, took))
	}}
}

// exported encodes an answer in a robot's format, which may refuse it.
func exported[Plan, Options, Message any](write func(Plan, Options) (Message, error), size func(Plan, Options) int64, options Options) encoder[Plan] {
	return encoder[Plan]{
		measure: func(plan Plan) int64 { return size(plan, options) },
		encode: func(plan Plan, _ time.Duration) (reply, error) {
			message, err := write(plan, options)
			if err != nil {
				return reply{}, err
			}
			return streamedReply(message)
		},
	}
}

func drawn[Answer any](f format, draw func(Answer) (*render.Picture, error)) encoder[Answer] {
	return encoder[Answer]{bytes: pictureBytes, encode: func(answer Answer, _ time.Duration) (reply, error) {
		picture, err := draw(answer)
		if err != nil {
			return reply{}, err
		}
		return pictureReply(picture, f)
	}}
}

// encoders chooses the encoder for each kind of answer.
type encoders struct {
	poolMemory int64
}

func (encoders) plan(_ *wire.Scenario, q *planner.Scenario, out output) (encoder[*planner.Plan], error) {
	e, err := planEncoder(q, out)
	return e.withPaths(planFootprint, out.format), err
}

func planEncoder(q *planner.Scenario, out output) (encoder[*planner.Plan], error) {
	wgs84 := q.World.WGS84
	if out.format == asROS || out.format == asVDA5050 {
		if err := convert.NeedsPaths(q, string(out.format)); err != nil {
			return encoder[*planner.Plan]{}, err
		}
	}
	switch out.format {
	case asGeoJSON:
		return inGeoJSON(q, func(plan *planner.Plan) (*export.FeatureCollection, planner.Report, error) {
			features, err := export.PlanGeoJSON(plan, wgs84, out.options.Get("level"))
			return features, plan.Report, err
		}), nil
	case asROS:
		options, err := convert.ROSOptions(out.options, wgs84)
		return exported(export.ROS, export.ROSBytes, options), err
	case asVDA5050:
		options, err := convert.VDAOptions(out.options, wgs84)
		return exported(newVDAStream, export.VDABytes, options), err
	case asSVG, asPNG:
		// The terminal field shows why the waypoint is where it is.
		return drawn(out.format, func(plan *planner.Plan) (*render.Picture, error) {
			return render.Plan(plan.Scene, plan, plan.Terminal, out.options.Get("level"))
		}), nil
	}
	return streamed(convert.Plan), nil
}

func (encoders) front(_ *wire.FrontRequest, _ *planner.FrontQuery, out output) (encoder[*planner.Front], error) {
	if out.format.isPicture() {
		return drawn(out.format, func(front *planner.Front) (*render.Picture, error) {
			return render.Front(front), nil
		}), nil
	}
	return inJSON(convert.Front), nil
}

func (encoders) simulation(*wire.SimulationRequest, *planner.SimulationQuery, output) (encoder[*planner.Simulation], error) {
	return inJSON(convert.Simulation), nil
}

func (encoders) replay(_ *wire.ReplayRequest, q *replay.Query, out output) (encoder[*replay.Result], error) {
	switch out.format {
	case asSVG, asPNG:
		return drawn(out.format, func(r *replay.Result) (*render.Picture, error) { return render.Replay(r), nil }), nil
	case asCSV:
		return encoder[*replay.Result]{bytes: export.ReplayCSVBytes(q), encode: func(r *replay.Result, _ time.Duration) (reply, error) {
			body, err := export.ReplayCSV(r)
			return reply{body: body}, err
		}}, nil
	}
	return inJSON(convert.Replay), nil
}

func (encoders) matrix(_ *wire.MatrixRequest, q *planner.MatrixQuery, _ output) (encoder[*planner.Matrix], error) {
	e := inJSON(convert.Matrix)
	sources, targets := q.Size()
	e.bytes = bytesPerEntry * int64(sources) * int64(targets)
	return e, nil
}

func (encoders) fleet(_ *wire.FleetRequest, q *planner.FleetQuery, out output) (encoder[*planner.FleetPlan], error) {
	e, err := fleetEncoder(q, out)
	return e.withPaths(fleetFootprint, out.format), err
}

func fleetEncoder(q *planner.FleetQuery, out output) (encoder[*planner.FleetPlan], error) {
	switch level := out.options.Get("level"); out.format {
	case asGeoJSON:
		return inGeoJSON(&q.Scenario, func(plan *planner.FleetPlan) (*export.FeatureCollection, planner.Report, error) {
			features, err := export.FleetGeoJSON(plan, q.World.WGS84, level)
			return features, plan.Report, err
		}), nil
	case asVDA5050:
		options, err := convert.VDAOptions(out.options, q.World.WGS84)
		return exported(export.FleetVDA5050, export.FleetVDABytes, options), err
	case asSVG, asPNG:
		return drawn(out.format, func(plan *planner.FleetPlan) (*render.Picture, error) { return render.Fleet(plan, level) }), nil
	}
	return streamed(convert.FleetPlan), nil
}
