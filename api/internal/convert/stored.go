package convert

import (
	"encoding/json"
	"math"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/layoutfile"
	"github.com/hedgeway/hedgeway/internal/mapfile"
	"github.com/hedgeway/hedgeway/internal/store"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// UploadOptions reads the query parameters of an upload.
func UploadOptions(query url.Values, limits mapfile.Limits) (o mapfile.Options, err error) {
	o.Limits = limits
	o.Labels, o.Lines, o.Yaw = mapfile.Labels(query.Get("labels")), mapfile.Lines(query.Get("lines")), mapfile.Yaw(query.Get("yaw"))
	if o.Placement, err = placement(query); err == nil {
		o.Layout, err = layoutOptions(query)
	}
	return o, err
}

func layoutOptions(query url.Values) (o layoutfile.Options, err error) {
	o.VehicleType = query.Get("vehicle_type")
	if text := query.Get("loaded"); query.Has("loaded") {
		if o.Loaded, err = strconv.ParseBool(text); err != nil {
			return o, fault.Invalid("", "the query parameter loaded must be true or false, not %s", textfile.Excerpt(text))
		}
	}
	if text := query.Get("graph"); query.Has("graph") {
		if o.Graph, err = strconv.Atoi(text); err != nil || o.Graph < 0 {
			return o, fault.Invalid("", "the query parameter graph must be a whole number from 0, not %s", textfile.Excerpt(text))
		}
	}
	o.LiftTime, err = positive(query, "lift_time")
	return o, err
}

func placement(query url.Values) (p mapfile.Placement, err error) {
	p.TopFirst = query.Get("first_row") == "top"
	if p.Resolution, err = positive(query, "resolution"); err != nil {
		return p, err
	}
	if text := query.Get("origin"); query.Has("origin") {
		x, y, _ := strings.Cut(text, ",")
		if p.Origin.X, err = strconv.ParseFloat(strings.TrimSpace(x), 64); err == nil {
			p.Origin.Y, err = strconv.ParseFloat(strings.TrimSpace(y), 64)
		}
		if err != nil {
			return p, fault.Invalid("", "the query parameter origin must be x,y, like -10,2.5, not %s", textfile.Excerpt(text))
		}
	}
	return p, nil
}

// Page reads the query parameters of a list, which have been checked. Without a limit in them it takes the one given.
func Page(query url.Values, limit int) store.Page {
	if given, err := strconv.Atoi(query.Get("limit")); err == nil {
		limit = given
	}
	return store.Page{Limit: limit, After: query.Get("after")}
}

// Map converts the description of a stored map.
func Map(info store.MapInfo) wire.Map {
	m := wire.Map{
		ID: info.ID, Kind: wire.MapKindOccupancy, Format: info.Format, CreatedAt: info.Created,
		Width: wire.Whole(info.Width), Height: wire.Whole(info.Height),
		Resolution: info.Resolution, Origin: position(info.Origin), Yaw: info.Yaw, Bounds: gridBounds(info),
		Cells: wire.Cells{Free: wire.Whole(info.Cells.Free), Occupied: wire.Whole(info.Cells.Occupied), Unknown: wire.Whole(info.Cells.Unknown)},
		Name:  optional(info.Name), Places: optional(wire.Whole(info.Places)), Warnings: notNil(info.Warnings),
	}
	bounds := wire.Box{info.Bounds.Min.X, info.Bounds.Min.Y, info.Bounds.Max.X, info.Bounds.Max.Y}
	switch l := info.Layout; {
	case l.Nodes > 0:
		m.Kind, m.Bounds = wire.MapKindLayout, bounds
		m.Layout = &wire.LayoutCounts{
			Nodes: wire.Whole(l.Nodes), Lanes: wire.Whole(l.Lanes), Levels: wire.Whole(l.Levels), Places: wire.Whole(l.Places), Spots: wire.Whole(l.Spots),
		}
	case info.Raster:
		m.Kind = wire.MapKindRaster
	case info.Polygons > 0:
		m.Kind, m.Bounds = wire.MapKindPolygons, bounds
	}
	return m
}

// Maps converts a list of stored maps.
func Maps(infos []store.MapInfo, next string) wire.MapList {
	return wire.MapList{Maps: all(infos, Map), Next: optional(next)}
}

// Places lists the names of a stored map.
func Places(m *world.Map) wire.PlaceList {
	places := all(m.Places, func(p world.Place) wire.StoredPlace { return wire.StoredPlace{ID: p.ID, At: position(p.At)} })
	if l := m.Layout; l != nil {
		for _, n := range l.Nodes {
			places = append(places, wire.StoredPlace{ID: n.ID, At: position(n.At), Level: optional(n.Level), Parking: optional(n.Parking)})
		}
		for _, s := range l.Stations {
			first, nodes := &l.Nodes[s.Nodes[0]], all(s.Nodes, func(node int) string { return l.Nodes[node].ID })
			places = append(places, wire.StoredPlace{ID: s.ID, At: position(first.At), Level: optional(first.Level), Nodes: nodes})
		}
	}
	return wire.PlaceList{Places: places}
}

// Lanes lists the lanes of a stored map.
func Lanes(m *world.Map) wire.LaneList {
	l := m.Layout
	if l == nil {
		return wire.LaneList{Lanes: []wire.StoredLane{}}
	}
	return wire.LaneList{WGS84: l.WGS84, Lanes: notNil(all(l.Lanes, func(lane world.Lane) wire.StoredLane {
		from, to := &l.Nodes[lane.From], &l.Nodes[lane.To]
		return wire.StoredLane{
			ID: optional(lane.ID), From: from.ID, To: to.ID, Via: all(lane.Via, position),
			TwoWay: optional(lane.TwoWay), Closed: optional(lane.Closed || from.Closed || to.Closed),
		}
	}))}
}

// gridBounds is the upright box round a grid that may be turned.
func gridBounds(info store.MapInfo) wire.Box {
	sin, cos := math.Sincos(info.Yaw)
	w, h := float64(info.Width)*info.Resolution, float64(info.Height)*info.Resolution
	return wire.Box{
		info.Origin.X + min(0, w*cos) + min(0, -h*sin), info.Origin.Y + min(0, w*sin) + min(0, h*cos),
		info.Origin.X + max(0, w*cos) + max(0, -h*sin), info.Origin.Y + max(0, w*sin) + max(0, h*cos),
	}
}

// Jobs converts a list of jobs.
func Jobs(jobs []store.Job, next string) wire.JobList {
	return wire.JobList{Jobs: all(jobs, listedJob), Next: optional(next)}
}

func listedJob(job store.Job) wire.Job {
	return wire.Job{
		ID: job.ID, Kind: job.Kind, State: wire.JobState(job.State), Progress: job.Progress,
		CreatedAt: job.Created, StartedAt: moment(job.Started), FinishedAt: moment(job.Finished),
	}
}

// Job converts a job with its result or its error.
func Job(job store.Job) (wire.Job, error) {
	w := listedJob(job)
	w.Result = job.Result
	if job.State != store.JobFailed {
		return w, nil
	}
	err := json.Unmarshal(job.Problem, &w.Error)
	return w, err
}

func moment(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	return &t
}
