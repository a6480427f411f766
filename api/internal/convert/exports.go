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

// ROSOptions reads the query parameters of the format ros.
func ROSOptions(query url.Values, wgs84 bool) (export.ROSOptions, error) {
	spacing, err := positive(query, "spacing")
	if err == nil {
		err = export.Metric(wgs84)
	}
	return export.ROSOptions{FrameID: query.Get("frame_id"), Spacing: spacing}, err
}

// VDAOptions reads the query parameters of the format vda5050.
func VDAOptions(query url.Values) export.VDAOptions {
	return export.VDAOptions{
		Version:      query.Get("vda_version"),
		Manufacturer: query.Get("manufacturer"),
		SerialNumber: query.Get("serial_number"),
		MapID:        query.Get("map_id"),
		OrderID:      query.Get("order_id"),
	}
}

// positive reads a query parameter that is a length. It is 0 when absent.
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
