package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/maypok86/otter/v2"

	"github.com/hedgeway/hedgeway/internal/fault"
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

const selectMapInfo = `SELECT id, summary, created_at FROM maps WHERE deleted_at IS NULL`

// mapRow is a row of selectMapInfo.
type mapRow struct {
	id      string
	summary []byte
	created int64
}

func (r *mapRow) columns() []any { return []any{&r.id, &r.summary, &r.created} }

func (r *mapRow) info() (MapInfo, error) {
	var s mapSummary
	if err := json.Unmarshal(r.summary, &s); err != nil {
		return MapInfo{}, fmt.Errorf("the summary of stored map %s is damaged: %w", r.id, err)
	}
	f := s.Frame
	return MapInfo{
		ID: r.id, MapSource: s.Source, Created: time.UnixMilli(r.created).UTC(),
		Width: f.Width, Height: f.Height, Resolution: f.Resolution, Origin: f.Origin.point(), Yaw: f.Yaw, Bounds: f.bounds(),
		Cells: s.Cells, Raster: f.Values > 0, Polygons: s.Polygons, Layout: s.Layout, LayoutBytes: s.LayoutBytes, Places: s.Places,
	}, nil
}

// PutMap stores a map under its ID and reports whether it is new. If it is not,
// the info is that of the first upload.
func (s *Store) PutMap(ctx context.Context, m *world.Map, source MapSource) (info MapInfo, isNew bool, err error) {
	if info, err := s.MapInfo(ctx, m.ID); !fault.Is(err, fault.NotFound) {
		return info, false, err
	}
	summary, err := json.Marshal(mapSummary{source, frameOf(m), CellCounts(m.Counts()), len(m.Polygons), countLayout(m), m.Layout.Bytes(), len(m.Places)})
	if err != nil {
		return MapInfo{}, false, err
	}
	data, err := encodeMap(m)
	if err != nil {
		return MapInfo{}, false, err
	}
	var stored mapRow
	err = s.db.atomically(ctx, len(data), func(ctx context.Context, tx transaction) (err error) {
		if isNew, err = insertMap(ctx, tx, m.ID, summary, data); err != nil {
			return err
		}
		return scanOne(ctx, tx, stored.columns(), selectMapInfo+` AND id = $1`, m.ID)
	})
	if err != nil {
		return MapInfo{}, false, err
	}
	s.decoded.Set(m.ID, m)
	info, err = stored.info()
	return info, isNew, err
}

// insertMap adds a map or revives a deleted one, and reports whether it did.
func insertMap(ctx context.Context, tx transaction, id string, summary, data []byte) (bool, error) {
	changed, err := tx.exec(ctx, `
		INSERT INTO maps (id, summary, size, created_at) VALUES ($1, $2, $3, {now})
		ON CONFLICT (id) DO UPDATE SET summary = $2, size = $3, created_at = {now}, deleted_at = NULL
		WHERE maps.deleted_at IS NOT NULL`, id, summary, len(data))
	if err != nil || changed == 0 {
		return false, err
	}
	_, err = tx.exec(ctx, `INSERT INTO map_data (id, data) VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET data = excluded.data`, id, data)
	return true, err
}

// MapInfo describes one map, or fails with fault.NotFound.
func (s *Store) MapInfo(ctx context.Context, id string) (MapInfo, error) {
	var r mapRow
	if err := s.db.read(ctx, queryTimeout, r.columns(), selectMapInfo+` AND id = $1`, asText(id)); err != nil {
		return MapInfo{}, mapError(id, err)
	}
	return r.info()
}

// Maps describes every map, newest first.
func (s *Store) Maps(ctx context.Context) ([]MapInfo, error) {
	infos := []MapInfo{}
	err := s.db.readAll(ctx, func(next row) error {
		var r mapRow
		if err := next.Scan(r.columns()...); err != nil {
			return err
		}
		info, err := r.info()
		infos = append(infos, info)
		return err
	}, selectMapInfo+` ORDER BY created_at DESC, id`)
	if err != nil {
		return nil, err
	}
	return infos, nil
}

// DeleteMap removes a map from every replica at once, or fails with
// fault.NotFound. Jobs that were accepted before can still read it.
func (s *Store) DeleteMap(ctx context.Context, id string) error {
	var changed int64
	err := s.db.atomically(ctx, 0, func(ctx context.Context, tx transaction) (err error) {
		changed, err = tx.exec(ctx, `UPDATE maps SET deleted_at = {now} WHERE id = $1 AND deleted_at IS NULL`, asText(id))
		return err
	})
	if err != nil {
		return err
	}
	s.decoded.Invalidate(id)
	if changed == 0 {
		return mapError(id, sql.ErrNoRows)
	}
	return nil
}

// Map returns a map, which is shared and must not be changed, or fails with
// fault.NotFound. It never waits on a write. While the database is
// unavailable, the maps that are in memory are still served.
func (s *Store) Map(ctx context.Context, id string) (*world.Map, error) {
	// Even a map in memory is looked up, since another replica may have deleted it.
	cached, isCached := s.decoded.GetIfPresent(id)
	timeout := queryTimeout
	if isCached {
		if s.db.unreachable.Load() {
			return cached, nil
		}
		timeout = probeTimeout
	}
	var size int
	err := s.db.read(ctx, timeout, []any{&size}, `SELECT size FROM maps WHERE id = $1 AND deleted_at IS NULL`, asText(id))
	switch {
	case isCached && (err == nil || errors.Is(err, ErrUnavailable)):
		return cached, nil
	case errors.Is(err, sql.ErrNoRows):
		s.decoded.Invalidate(id)
	case err == nil:
		// Others may be waiting for this load, so it outlives its caller.
		return s.decoded.Get(context.WithoutCancel(ctx), id, otter.LoaderFunc[string, *world.Map](
			func(ctx context.Context, id string) (*world.Map, error) { return s.loadMap(ctx, id, size) }))
	}
	return nil, mapError(id, err)
}

// mapAsOf is Map, but also finds a map that was deleted since the given time.
// That one stays out of memory, where an outage would bring it back to life.
func (s *Store) mapAsOf(ctx context.Context, id string, at time.Time) (*world.Map, error) {
	if m, err := s.Map(ctx, id); !fault.Is(err, fault.NotFound) {
		return m, err
	}
	var size int
	err := s.db.read(ctx, queryTimeout, []any{&size},
		`SELECT size FROM maps WHERE id = $1 AND (deleted_at IS NULL OR deleted_at >= $2)`, asText(id), at.UnixMilli())
	if err != nil {
		return nil, mapError(id, err)
	}
	return s.loadMap(ctx, id, size)
}

func (s *Store) loadMap(ctx context.Context, id string, size int) (*world.Map, error) {
	s.loading.Lock()
	defer s.loading.Unlock()
	var data []byte
	if err := s.db.read(ctx, transferTimeout(size), []any{&data}, `SELECT data FROM map_data WHERE id = $1`, id); err != nil {
		return nil, mapError(id, err)
	}
	m, err := decodeMap(id, data)
	if err != nil {
		return nil, fmt.Errorf("stored map %s cannot be read; delete it and upload it again: %w", id, err)
	}
	return m, nil
}

func mapError(id string, err error) error {
	if errors.Is(err, sql.ErrNoRows) {
		return fault.New(fault.NotFound, "", "there is no map %.80q: upload it with POST /v1/maps, or pick an id from GET /v1/maps", id)
	}
	return err
}

// mapWeightUnit keeps the largest map within otter's 32-bit weights.
const mapWeightUnit = 1 << 10

func newMapCache(bytes int64) *otter.Cache[string, *world.Map] {
	return otter.Must(&otter.Options[string, *world.Map]{
		MaximumWeight: uint64(max(bytes/mapWeightUnit, 1)),
		Weigher: func(_ string, m *world.Map) uint32 {
			return uint32(min(int64(m.Bytes())/mapWeightUnit+1, math.MaxUint32))
		},
	})
}
