package convert

import (
	"math"
	"net/url"
	"strconv"
	"time"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/export"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// GeoJSON is a feature collection with the stats that every answer has.
type GeoJSON struct {
	*export.FeatureCollection
	Stats wire.Stats `json:"stats"`
}

// Features adds to a feature collection what it took.
func Features(features *export.FeatureCollection, report planner.Report, took time.Duration) GeoJSON {
	return GeoJSON{features, stats(report, took)}
}

// NeedsPaths refuses a scenario whose branches get no paths, for a format that is made of them.
func NeedsPaths(s *planner.Scenario, format string) error {
	outcomes := len(s.Outcomes)
	if s.Demand != nil {
		outcomes = s.Demand.Groups()
		if s.World.Layout != nil {
			outcomes = len(s.Demand.Samples)
		}
	}
	if or(s.BranchPaths, outcomes <= scenario.PathsByDefault) {
		return nil
	}
	return fault.Invalid("/branch_paths", "the format %s needs the branches' paths; set branch_paths to true, or ask for JSON", format)
}

// ROSOptions reads the query parameters of the format ros.
func ROSOptions(query url.Values, wgs84 bool) (export.ROSOptions, error) {
	spacing, err := positive(query, "spacing")
	if err == nil {
		err = export.Metric(wgs84)
	}
	return export.ROSOptions{FrameID: query.Get("frame_id"), Spacing: spacing, ZeroStamps: query.Get("stamps") == "zero"}, err
}

// VDAOptions reads the query parameters of the format vda5050.
func VDAOptions(query url.Values, wgs84 bool) (export.VDAOptions, error) {
	deviation, err := positive(query, "deviation")
	if err == nil {
		err = export.Metric(wgs84)
	}
	return export.VDAOptions{
		Version:      query.Get("vda_version"),
		Manufacturer: query.Get("manufacturer"),
		SerialNumber: query.Get("serial_number"),
		MapID:        query.Get("map_id"),
		OrderID:      query.Get("order_id"),
		Deviation:    deviation,
	}, err
}

// positive reads a query parameter that is a length or a time. It is 0 when absent.
func positive(query url.Values, name string) (float64, error) {
	if !query.Has(name) {
		return 0, nil
	}
	v, err := strconv.ParseFloat(query.Get(name), 64)
	if err != nil || !(v > 0) || math.IsInf(v, 1) {
		return 0, fault.Invalid("", "the query parameter %s must be a positive number, like 0.05, not %s", name, textfile.Excerpt(query.Get(name)))
	}
	return v, nil
}
