package store

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/store/storetest"
	"github.com/hedgeway/hedgeway/internal/world"
)

func wantDamage(t *testing.T, err error, words ...string) {
	t.Helper()
	wantError(t, err, ErrDamaged)
	for _, w := range words {
		if !strings.Contains(err.Error(), w) || errors.Is(err, ErrUnavailable) {
			t.Errorf("got %q, want lasting damage and the words %q", err, w)
		}
	}
}

func TestSecondUploadMendsADamagedOne(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s, m, l := openReplica(t, db), gridMap(), sampleLogs()[1]
		putMap(t, s, m)
		putLog(t, s, l)
		garble := func(column string) {
			execSQL(t, s, `UPDATE `+column+` = $1`, []byte("\x01garbage"))
			s.decoded.InvalidateAll()
		}

		garble("map_data SET data")
		_, err := s.Maps.Get(t.Context(), m.ID)
		wantDamage(t, err, "map grid", "upload")
		wantDamage(t, s.Damage(), "map grid")
		putMap(t, s, m)
		wantMap(t, openReplica(t, db), m)

		garble("maps SET summary")
		_, _, err = s.Maps.List(t.Context(), Page{})
		wantDamage(t, err, "map grid", "upload")
		putMap(t, s, m)
		wantInfo(t, s, m)

		garble("order_log_data SET data") // Nothing meets this damage before the upload does.
		putLog(t, s, l)
		wantLog(t, openReplica(t, db), l)
		noError(t, s.Damage())
	})
}

// zeroFile stores a large map in SQLite, and overwrites 64 KB of the file, from the given share of its length.
func zeroFile(t *testing.T, from float64) (storetest.Database, *world.Map) {
	t.Helper()
	db, m := storetest.SQLite(t), &world.Map{ID: "large", Cells: noise[int8](t, 2<<20)}
	s, err := Open(t.Context(), Options{DataDir: db.Dir})
	noError(t, err)
	putMap(t, s, m)
	noError(t, s.Close())
	path := filepath.Join(db.Dir, sqliteFile)
	content, err := os.ReadFile(path)
	noError(t, err)
	clear(content[int(from*float64(len(content))):][:64<<10])
	noError(t, os.WriteFile(path, content, 0o600))
	return db, m
}

func TestDamagedFileIsFoundAndNamed(t *testing.T) {
	t.Parallel()
	db, m := zeroFile(t, 0.5)
	s := openReplica(t, db)
	startWorker(t, s, 1, echo)
	storetest.Eventually(t, "the damage is found unasked", func() bool { return s.Damage() != nil })
	wantDamage(t, s.Damage(), sqliteFile, "backup")
	_, err := s.Maps.Get(t.Context(), m.ID)
	wantDamage(t, err, sqliteFile, "backup")
	_, _, err = s.Maps.Put(t.Context(), m, MapSource{})
	wantDamage(t, err, sqliteFile, "backup")
	awaitEnd(t, s, enqueue(t, s, "the rest works"), JobSucceeded, "the rest works")
}

func TestFileThatCannotBeOpenedSaysWhatToDo(t *testing.T) {
	t.Parallel()
	db, _ := zeroFile(t, 0)
	_, err := Open(t.Context(), Options{DataDir: db.Dir})
	wantDamage(t, err, db.Dir, "backup")
}
