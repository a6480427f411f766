package store

import (
	"context"
	"fmt"
	"reflect"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/store/storetest"
	"github.com/hedgeway/hedgeway/internal/world"
)

// wantMap compares as text, in which NaN equals itself.
func wantMap(t *testing.T, s *Store, want *world.Map) *world.Map {
	t.Helper()
	got, err := s.Maps.Get(t.Context(), want.ID)
	noError(t, err)
	if fmt.Sprintf("%+v", got) != fmt.Sprintf("%+v", want) {
		t.Fatalf("got map %+v, want %+v", got, want)
	}
	return got
}

func wantNotFound(t *testing.T, err error) {
	t.Helper()
	if !fault.Is(err, fault.NotFound) {
		t.Fatalf("got error %v, want not_found", err)
	}
}

func TestMapsComeBackUnchanged(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		a, b := openReplica(t, db), openReplica(t, db)
		for _, m := range sampleMaps() {
			putMap(t, a, m)
			if first, second := wantMap(t, b, m), wantMap(t, b, m); first != second {
				t.Errorf("map %s was decoded twice", m.ID)
			}
		}
		infos, _, err := b.Maps.List(t.Context(), Page{})
		noError(t, err)
		for _, info := range infos {
			if info.Raster != (info.ID == "raster") || (info.Polygons == 2) != (info.ID == "polygons") {
				t.Errorf("wrong kind of map: %+v", info)
			}
		}
		if len(infos) != 3 || infos[0].Created.Before(infos[2].Created) {
			t.Errorf("want three maps, newest first, got %+v", infos)
		}
	})
}

func TestFirstUploadDescribesAMap(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s, m := openReplica(t, db), gridMap()
		source := MapSource{Format: "ros", Name: "倉庫\x00", Warnings: []string{"turned"}}
		first, _, err := s.Maps.Put(t.Context(), m, source)
		noError(t, err)
		want := MapInfo{
			ID: "grid", MapSource: source, Created: first.Created, Width: 3, Height: 2, Resolution: 0.05, Origin: m.Origin, Yaw: 1,
			Cells: CellCounts{Free: 3, Occupied: 2, Unknown: 1},
		}
		again, isNew, err := s.Maps.Put(t.Context(), m, MapSource{Name: "other"})
		noError(t, err)
		if isNew || !reflect.DeepEqual(first, want) || !reflect.DeepEqual(again, want) || time.Since(first.Created).Abs() > time.Hour {
			t.Errorf("got %+v, then %+v (new: %t), want %+v", first, again, isNew, want)
		}
	})
}

func TestSimultaneousUploadsMakeOneMap(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		var uploads sync.WaitGroup
		var created atomic.Int32
		replicas := []*Store{openReplica(t, db), openReplica(t, db)}
		for i := range 8 {
			uploads.Go(func() {
				if _, isNew, err := replicas[i%2].Maps.Put(t.Context(), gridMap(), MapSource{}); err != nil {
					t.Error(err)
				} else if isNew {
					created.Add(1)
				}
			})
		}
		uploads.Wait()
		if created.Load() != 1 {
			t.Errorf("%d uploads were new, want 1", created.Load())
		}
	})
}

func TestDeletedMapIsGoneFromEveryReplica(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		a, b, m := openReplica(t, db), openReplica(t, db), gridMap()
		putMap(t, a, m)
		wantMap(t, b, m)
		noError(t, a.Maps.Delete(t.Context(), m.ID))

		for _, id := range []string{m.ID, "never", "\x00", "\xff"} {
			_, err := b.Maps.Get(t.Context(), id)
			wantNotFound(t, err)
			_, err = b.Maps.Info(t.Context(), id)
			wantNotFound(t, err)
			wantNotFound(t, b.Maps.Delete(t.Context(), id))
		}
		if infos, _, err := b.Maps.List(t.Context(), Page{}); err != nil || len(infos) != 0 {
			t.Errorf("listed %v, %v", infos, err)
		}
		if !putMap(t, b, m) {
			t.Error("an upload after the deletion is not new")
		}
		noError(t, expire(t.Context(), a.db, a.Jobs.retention))
		wantMap(t, a, m)
	})
}

func TestJobKeepsTheMapItWasAcceptedWith(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		putMap(t, s, gridMap())
		before := enqueue(t, s, "grid")
		noError(t, s.Maps.Delete(t.Context(), "grid"))
		time.Sleep(2 * time.Millisecond) // Stored times are whole milliseconds.
		after := enqueue(t, s, "grid")
		noError(t, expire(t.Context(), s.db, s.Jobs.retention))

		startWorker(t, s, 2, func(ctx context.Context, task *Task) ([]byte, error) {
			m, err := task.Map(ctx, string(task.Request))
			if err != nil {
				return nil, err
			}
			return fmt.Append(nil, m.Width), nil
		})
		awaitEnd(t, s, before, JobSucceeded, "3")
		_, missing := s.Maps.Get(t.Context(), "grid")
		wantNotFound(t, missing)
		awaitEnd(t, s, after, JobFailed, missing.Error())
		storetest.Eventually(t, "the map's data is removed", func() bool { return countRows(t, s, "map_data") == 0 })
	})
}

func TestReadsDoNotWaitOnAWrite(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		putMap(t, s, gridMap())
		s.decoded.InvalidateAll()
		noError(t, s.db.transact(t.Context(), txOptions{exclusive: true}, func(tx transaction) error {
			_, err := tx.exec(t.Context(), `DELETE FROM maps`)
			wantMap(t, s, gridMap())
			return err
		}))
	})
}

func TestMapCacheKeepsToItsBudget(t *testing.T) {
	t.Parallel()
	const budget = 100 << 10
	s := openReplica(t, storetest.SQLite(t), func(o *Options) { o.MapCacheBytes = budget })
	for i, cells := range []int{40 << 10, 40 << 10, 40 << 10, 2 * budget} {
		m := &world.Map{ID: fmt.Sprint(i), Width: cells, Height: 1, Cells: make([]int8, cells)}
		putMap(t, s, m)
		wantMap(t, s, m)
	}
	s.decoded.CleanUp()
	held := 0
	for m := range s.decoded.Values() {
		held += m.Bytes()
	}
	if held == 0 || held > budget {
		t.Errorf("the cache holds %d bytes of %d", held, budget)
	}
}

func TestEncodingCoversEveryFieldOfAMap(t *testing.T) {
	for i, field := range reflect.VisibleFields(reflect.TypeFor[world.Map]()) {
		used := false
		for _, m := range append(sampleMaps(), layoutMap(), projectedMap()) {
			used = used || !reflect.ValueOf(*m).Field(i).IsZero()
		}
		if field.IsExported() && !used {
			t.Errorf("no sample map sets %s, so nothing shows that it is stored", field.Name)
		}
	}
}

func TestMapLargerThanAChunkIsCompactAndWhole(t *testing.T) {
	const n = 3*codecChunk + 7
	m := &world.Map{ID: "large", Cells: make([]int8, n), Values: make([]float32, n)}
	for i := range n {
		m.Cells[i], m.Values[i] = int8(i/5000), float32(i/3000)
	}
	data, err := encodeMap(m)
	noError(t, err)
	if got, err := decodeMap(m.ID, data); err != nil || !reflect.DeepEqual(got, m) || len(data) > n/20 {
		t.Errorf("the map does not come back from %d bytes: %v", len(data), err)
	}
}

func TestDamagedMapIsNeverMisread(t *testing.T) {
	data, err := encodeMap(gridMap())
	noError(t, err)
	for i := range data {
		if _, err := decodeMap("grid", data[:i]); err == nil {
			t.Errorf("the first %d bytes pass for a map", i)
		}
		data[i] ^= 0x10
		if m, err := decodeMap("grid", data); err == nil && !reflect.DeepEqual(m, gridMap()) {
			t.Errorf("with byte %d changed the map reads as %+v", i, m)
		}
		data[i] ^= 0x10
	}
}
