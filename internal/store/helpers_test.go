package store

import (
	"context"
	"errors"
	"math"
	"testing"
	"time"

	"github.com/hedgeway/hedgeway/internal/store/storetest"
	"github.com/hedgeway/hedgeway/internal/world"
)

// briskTiming keeps the real lease, which a loaded machine needs.
var briskTiming = timing{heartbeat: 20 * time.Millisecond, lease: defaultTiming.lease, sweep: 40 * time.Millisecond, watch: 10 * time.Millisecond}

// openReplica opens a store until the test ends. Call it again for another replica.
func openReplica(t *testing.T, db storetest.Database, tweaks ...func(*Options)) *Store {
	t.Helper()
	options := Options{DataDir: db.Dir, DatabaseURL: db.URL}
	for _, tweak := range tweaks {
		tweak(&options)
	}
	s, err := Open(t.Context(), options)
	noError(t, err)
	s.Jobs.timing = briskTiming
	t.Cleanup(func() { noError(t, s.Close()) })
	return s
}

type handler = func(context.Context, *Task) ([]byte, error)

func echo(_ context.Context, task *Task) ([]byte, error) { return task.Request, nil }

// gated reports half of its work and its id, and echoes once the gate is closed.
func gated(started chan<- string, gate <-chan struct{}) handler {
	return func(ctx context.Context, task *Task) ([]byte, error) {
		task.Report(0.5)
		started <- task.ID
		select {
		case <-gate:
			return task.Request, nil
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func startWorker(t *testing.T, s *Store, concurrency int, handle handler) *Worker {
	t.Helper()
	w, err := s.Jobs.Work(t.Context(), WorkOptions{concurrency, handle, func(err error) []byte { return []byte(err.Error()) }})
	noError(t, err)
	t.Cleanup(func() { w.Stop(t.Context()) })
	return w
}

func enqueue(t *testing.T, s *Store, request string) string {
	t.Helper()
	job, _, err := s.Jobs.Enqueue(t.Context(), NewJob{Kind: "plan", Request: []byte(request)})
	noError(t, err)
	return job.ID
}

func jobNow(t *testing.T, s *Store, id string) Job {
	t.Helper()
	job, err := s.Jobs.Get(t.Context(), id)
	noError(t, err)
	noError(t, s.Jobs.LoadResult(t.Context(), &job))
	return job
}

// awaitEnd waits for a job to finish in the given state with the given result or problem.
func awaitEnd(t *testing.T, s *Store, id string, state JobState, body string) Job {
	t.Helper()
	storetest.Eventually(t, "the job finishes", func() bool { return jobNow(t, s, id).State.Finished() })
	job := jobNow(t, s, id)
	if got := string(job.Result) + string(job.Problem); job.State != state || got != body {
		t.Fatalf("the job is %s with %.80q, want %s with %.80q", job.State, got, state, body)
	}
	return job
}

func receive[T any](t *testing.T, from <-chan T) T {
	t.Helper()
	select {
	case v := <-from:
		return v
	case <-time.After(storetest.Patience):
		panic(t.Name() + " waited in vain on a channel")
	}
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("got error %v, want %v", got, want)
	}
}

func execSQL(t *testing.T, s *Store, query string, args ...any) {
	t.Helper()
	_, err := s.db.writer().exec(t.Context(), query, args...)
	noError(t, err)
}

func countRows(t *testing.T, s *Store, from string) (n int) {
	t.Helper()
	noError(t, scanOne(t.Context(), s.db.reader(), []any{&n}, "SELECT count(*) FROM "+from))
	return n
}

// crash leaves a job as a process does that died long ago with the job's ticket in hand.
func crash(t *testing.T, s *Store, id string, state JobState, earlierCrashes int) {
	t.Helper()
	execSQL(t, s, `UPDATE river_job SET state = 'running' WHERE id = (SELECT ticket FROM jobs WHERE id = $1)`, id)
	execSQL(t, s, `UPDATE jobs SET state = $2, crashes = $3, leased_at = 1 WHERE id = $1`, id, string(state), earlierCrashes)
}

func gridMap() *world.Map {
	return &world.Map{
		ID: "grid", Width: 3, Height: 2, Resolution: 0.05, Origin: world.Point{X: -15.1, Y: 5400000.3}, Yaw: 1,
		Cells: []int8{world.Free, world.Occupied, world.Unknown, 40, world.Free, world.Occupied},
	}
}

func sampleMaps() []*world.Map {
	triangle := func(side float64) []world.Point { return []world.Point{{X: 1, Y: 1}, {X: side, Y: 1}, {X: 1, Y: side}} }
	return []*world.Map{
		gridMap(),
		{ID: "raster", Width: 2, Height: 2, Resolution: 0.1, Values: []float32{0.1, float32(math.NaN()), 3e38, 0}},
		{
			ID: "polygons", Bounds: world.Rect{Min: world.Point{X: -1, Y: -2}, Max: world.Point{X: 9, Y: 10}},
			Polygons: []world.Polygon{{Outer: triangle(8), Holes: [][]world.Point{triangle(math.Pi)}}, {Outer: triangle(2)}},
		},
	}
}

func putMap(t *testing.T, s *Store, m *world.Map) (isNew bool) {
	t.Helper()
	_, isNew, err := s.Maps.Put(t.Context(), m, MapSource{Format: "ros"})
	noError(t, err)
	return isNew
}
