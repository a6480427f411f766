package store

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/riverqueue/river/riverdriver/riversqlite"
	"github.com/riverqueue/river/rivermigrate"

	"github.com/hedgeway/hedgeway/internal/store/storetest"
	"github.com/hedgeway/hedgeway/internal/world"
)

func latestVersion(t *testing.T) int {
	t.Helper()
	steps, err := fs.Glob(migrations, "migrations/*.sql")
	noError(t, err)
	return len(steps)
}

func TestReplicasStartTogether(t *testing.T) {
	storetest.Each(t, startTogether)
}

func TestReplicasUpgradeTogether(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		restoreSnapshot(t, db, 1)
		startTogether(t, db)
		s := openReplica(t, db)
		if n := countRows(t, s, "schema_versions"); n != latestVersion(t) {
			t.Errorf("%d versions were applied", n)
		}
		wantMap(t, s, gridMap())
	})
}

func startTogether(t *testing.T, db storetest.Database) {
	var starts sync.WaitGroup
	for range 5 {
		starts.Go(func() {
			s, err := Open(t.Context(), Options{DataDir: db.Dir, DatabaseURL: db.URL})
			if err == nil {
				err = s.Close()
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	starts.Wait()
}

func TestNewerDatabaseIsRefused(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		execSQL(t, openReplica(t, db), `INSERT INTO schema_versions VALUES ($1)`, latestVersion(t)+1)
		if _, err := Open(t.Context(), Options{DataDir: db.Dir, DatabaseURL: db.URL}); err == nil || !strings.Contains(err.Error(), "newer") {
			t.Errorf("got %v", err)
		}
	})
}

func TestOpenNamesTheCauseButNoPassword(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	file := filepath.Join(dir, sqliteFile)
	noError(t, os.WriteFile(file, []byte(strings.Repeat("not a database", 100)), 0o600))
	closed := storetest.NewProxy(t, storetest.Database{URL: "postgres://me:secret@127.0.0.1/fleet"})
	closed.Set(storetest.Down)
	for want, options := range map[string]Options{
		"--data-dir or":   {},
		"(--data-dir)":    {DataDir: file},
		file:              {DataDir: dir},
		"percent-encoded": {DatabaseURL: "postgres://me:secret%@:x/"},
		`"fleet"`:         {DatabaseURL: closed.Database.URL},
	} {
		if _, err := Open(t.Context(), options); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("got %v, want a mention of %s", err, want)
		}
	}
}

func TestSQLiteCommitsReachTheDiskUnderAnyPath(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "a b#c%20é")
	s := openReplica(t, storetest.Database{Dir: dir})
	const full = 2
	var synchronous int
	noError(t, scanOne(t.Context(), s.db.writer(), []any{&synchronous}, `PRAGMA synchronous`))
	if _, err := os.Stat(filepath.Join(dir, sqliteFile)); err != nil || synchronous != full {
		t.Errorf("synchronous is %d; %v", synchronous, err)
	}
}

func TestRiverBringsNoUnversionedMigration(t *testing.T) {
	riverVersions := map[int]int{1: 8, 2: 8} // by schema version
	migrator, err := rivermigrate.New(riversqlite.New(nil), nil)
	noError(t, err)
	if got, want := len(migrator.AllVersions()), riverVersions[latestVersion(t)]; got != want {
		t.Errorf("River has %d migrations, not %d: add a schema version for them", got, want)
	}
}

// A snapshot holds sampleMaps, from version 2 sampleLogs, and a job of each state, whose idempotency key and request are that state.
var snapshotStates = []JobState{JobSucceeded, JobFailed, JobCancelled, JobRunning, JobQueued}

func snapshotJob(state JobState) NewJob {
	return NewJob{Kind: "plan", Request: []byte(state), IdempotencyKey: string(state)}
}

func TestEveryReleasedVersionOpens(t *testing.T) {
	t.Parallel()
	for version := 1; version <= latestVersion(t); version++ {
		t.Run(fmt.Sprint(version), func(t *testing.T) {
			storetest.Each(t, func(t *testing.T, db storetest.Database) {
				restoreSnapshot(t, db, version)
				s := openReplica(t, db)
				for _, m := range sampleMaps() {
					wantMap(t, s, m)
					wantInfo(t, s, m)
				}
				for _, l := range sampleLogs() {
					if version == 1 {
						putLog(t, s, l)
					}
					wantLog(t, s, l)
				}
				// Otherwise the finished jobs would be past their retention.
				execSQL(t, s, `UPDATE jobs SET finished_at = {now} WHERE finished_at IS NOT NULL`)
				startWorker(t, s, 1, echo)
				for _, state := range snapshotStates {
					job, isNew, err := s.Jobs.Enqueue(t.Context(), snapshotJob(state))
					if err != nil || isNew {
						t.Fatalf("the %s job is gone: %v", state, err)
					}
					if !state.Finished() {
						awaitEnd(t, s, job.ID, JobSucceeded, string(state))
					} else {
						awaitEnd(t, s, job.ID, state, snapshotBody(state))
					}
				}
				awaitEnd(t, s, enqueue(t, s, "new"), JobSucceeded, "new")
			})
		})
	}
}

// wantInfo checks all that is said of a map that putMap stored.
func wantInfo(t *testing.T, s *Store, m *world.Map) {
	t.Helper()
	got, err := s.Maps.Info(t.Context(), m.ID)
	noError(t, err)
	want := MapInfo{
		ID: m.ID, MapSource: MapSource{Format: "ros"}, Created: got.Created,
		Width: m.Width, Height: m.Height, Resolution: m.Resolution, Origin: m.Origin, Yaw: m.Yaw, Bounds: m.Bounds,
		Cells: CellCounts(m.Counts()), Raster: m.Values != nil, Polygons: len(m.Polygons),
	}
	if !reflect.DeepEqual(got, want) || got.Created.Unix() <= 0 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func snapshotBody(state JobState) string {
	return map[JobState]string{JobSucceeded: "result", JobFailed: "problem"}[state]
}
