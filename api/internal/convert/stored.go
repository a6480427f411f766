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
	"github.com/hedgeway/hedgeway/internal/mapfile"
	"github.com/hedgeway/hedgeway/internal/store"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// Placement reads the query parameters of an upload.
func Placement(query url.Values) (p mapfile.Placement, err error) {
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

// Map converts the description of a stored map.
func Map(info store.MapInfo) wire.Map {
	m := wire.Map{
		ID: info.ID, Kind: wire.MapKindOccupancy, Format: info.Format, CreatedAt: info.Created,
		Width: wire.Whole(info.Width), Height: wire.Whole(info.Height),
		Resolution: info.Resolution, Origin: position(info.Origin), Yaw: info.Yaw, Bounds: gridBounds(info),
		Cells:    wire.Cells{Free: wire.Whole(info.Cells.Free), Occupied: wire.Whole(info.Cells.Occupied), Unknown: wire.Whole(info.Cells.Unknown)},
		Warnings: notNil(info.Warnings),
	}
	if info.Name != "" {
		m.Name = &info.Name
	}
	if info.Raster {
		m.Kind = wire.MapKindRaster
	} else if b := info.Bounds; info.Polygons > 0 {
		m.Kind, m.Bounds = wire.MapKindPolygons, wire.Box{b.Min.X, b.Min.Y, b.Max.X, b.Max.Y}
	}
	return m
}

// Maps converts a list of stored maps.
func Maps(infos []store.MapInfo) wire.MapList { return wire.MapList{Maps: all(infos, Map)} }

// gridBounds is the upright box round a grid that may be turned.
func gridBounds(info store.MapInfo) wire.Box {
	sin, cos := math.Sincos(info.Yaw)
	w, h := float64(info.Width)*info.Resolution, float64(info.Height)*info.Resolution
	return wire.Box{
		info.Origin.X + min(0, w*cos) + min(0, -h*sin), info.Origin.Y + min(0, w*sin) + min(0, h*cos),
		info.Origin.X + max(0, w*cos) + max(0, -h*sin), info.Origin.Y + max(0, w*sin) + max(0, h*cos),
	}
}

// Job converts a job.
func Job(job store.Job) (wire.Job, error) {
	w := wire.Job{
		ID: job.ID, Kind: job.Kind, State: wire.JobState(job.State), Progress: job.Progress, Result: job.Result,
		CreatedAt: job.Created, StartedAt: moment(job.Started), FinishedAt: moment(job.Finished),
	}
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
