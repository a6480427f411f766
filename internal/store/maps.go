package store

import (
	"context"
	"time"

	"github.com/hedgeway/hedgeway/internal/world"
)

// MapSource is what is known of the file that a map came from.
type MapSource struct {
	Format   string   `json:"format"`
	Name     string   `json:"name,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// CellCounts is the stored form of world.CellCounts.
type CellCounts struct {
	Free     int `json:"free"`
	Occupied int `json:"occupied"`
	Unknown  int `json:"unknown"`
}

// MapInfo describes a stored map without its content.
type MapInfo struct {
	ID string
	MapSource
	Created time.Time

	// These are as in world.Map.
	Width, Height int
	Resolution    float64
	Origin        world.Point
	Yaw           float64
	Bounds        world.Rect

	// Cells is set for an occupancy grid, Raster for a raster, Polygons for
	// polygons, and Layout and LayoutBytes for a layout.
	Cells       CellCounts
	Raster      bool
	Polygons    int
	Layout      LayoutCounts
	LayoutBytes int

	// Places counts the named points that were stored with the map.
	Places int
}

// mapSummary is the stored form of a MapInfo.
type mapSummary struct {
	Source      MapSource    `json:"source"`
	Frame       mapHeader    `json:"frame"`
	Cells       CellCounts   `json:"cells"`
	Polygons    int          `json:"polygons"`
	Layout      LayoutCounts `json:"layout,omitzero"`
	LayoutBytes int          `json:"layout_bytes,omitempty"`
	Places      int          `json:"places,omitempty"`
}

// Maps are the stored maps.
type Maps struct {
	uploads[*world.Map, mapSummary]
}

var mapKind = uploadKind[*world.Map, mapSummary]{
	noun: "map", route: "/v1/maps", table: "maps", dataTable: "map_data", encode: encodeMap, decode: decodeMap,
}

func mapInfoOf(e entry[mapSummary]) MapInfo {
	s, f := e.summary, e.summary.Frame
	return MapInfo{
		ID: e.id, MapSource: s.Source, Created: e.created,
		Width: f.Width, Height: f.Height, Resolution: f.Resolution, Origin: f.Origin.point(), Yaw: f.Yaw, Bounds: f.bounds(),
		Cells: s.Cells, Raster: f.Values > 0, Polygons: s.Polygons, Layout: s.Layout, LayoutBytes: s.LayoutBytes, Places: s.Places,
	}
}

// Put stores a map under its ID and reports whether it is new, as it also is in place
// of a damaged one. If it is not, the info is that of the first upload.
func (ms *Maps) Put(ctx context.Context, m *world.Map, source MapSource) (info MapInfo, isNew bool, err error) {
	summary := mapSummary{source, frameOf(m), CellCounts(m.Counts()), len(m.Polygons), countLayout(m), m.Layout.Bytes(), len(m.Places)}
	e, isNew, err := ms.put(ctx, m.ID, m, summary)
	return mapInfoOf(e), isNew, err
}

// Info describes one map, or fails with fault.NotFound.
func (ms *Maps) Info(ctx context.Context, id string) (MapInfo, error) {
	e, err := ms.entry(ctx, id)
	return mapInfoOf(e), err
}

// List describes a page of the maps. If more follow, next is their Page.After.
func (ms *Maps) List(ctx context.Context, page Page) (_ []MapInfo, next string, _ error) {
	entries, next, err := ms.entries(ctx, page)
	return convert(entries, mapInfoOf), next, err
}

// Delete removes a map from every replica at once, or fails with
// fault.NotFound. Jobs that were accepted before can still read it.
func (ms *Maps) Delete(ctx context.Context, id string) error { return ms.remove(ctx, id) }

// Get returns a map, which is shared and must not be changed, or fails with
// fault.NotFound. It never waits on a write. While the database is
// unavailable, the maps that are in memory are still served.
func (ms *Maps) Get(ctx context.Context, id string) (*world.Map, error) { return ms.get(ctx, id) }
