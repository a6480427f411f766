package store

import (
	"bytes"
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

var writeSnapshot = flag.Bool("snapshot", false, "add the latest schema version to testdata; needs PostgreSQL and pg_dump")

func snapshotFile(db storetest.Database, version int) string {
	if db.URL == "" {
		return fmt.Sprintf("testdata/v%d.sqlite.gz", version)
	}
	return fmt.Sprintf("testdata/v%d.postgres.sql.gz", version)
}

func restoreSnapshot(t *testing.T, db storetest.Database, version int) {
	t.Helper()
	packed, err := os.ReadFile(snapshotFile(db, version))
	if err != nil {
		t.Fatalf("%v: make it with go test ./internal/store -run WriteSnapshot -snapshot", err)
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	noError(t, err)
	content, err := io.ReadAll(unpacker)
	noError(t, err)
	if db.URL == "" {
		noError(t, os.WriteFile(filepath.Join(db.Dir, sqliteFile), content, 0o600))
		return
	}
	conn, err := pgx.Connect(t.Context(), db.URL)
	noError(t, err)
	_, err = conn.Exec(t.Context(), string(content))
	noError(t, err)
	noError(t, conn.Close(t.Context()))
}

func TestWriteSnapshot(t *testing.T) {
	if !*writeSnapshot {
		t.Skip("needs -snapshot")
	}
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		for _, m := range sampleMaps() {
			putMap(t, s, m)
		}
		for _, l := range sampleLogs() {
			putLog(t, s, l)
		}
		for _, state := range snapshotStates {
			job, _, err := s.Jobs.Enqueue(t.Context(), snapshotJob(state))
			noError(t, err)
			if state.Finished() {
				_, err = s.Jobs.finish(t.Context(), claim{job.ID, anyTicket}, state, []byte(snapshotBody(state)))
				noError(t, err)
			} else if state == JobRunning {
				crash(t, s, job.ID, state, 0)
			}
		}
		// The tickets are due whatever the clock of the machine that restores them.
		execSQL(t, s, `UPDATE river_job SET scheduled_at = '2020-01-01 00:00:00'`)
		// A released snapshot is never replaced.
		file, err := os.OpenFile(snapshotFile(db, latestVersion(t)), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		noError(t, err)
		packer := gzip.NewWriter(file)
		_, err = packer.Write(dump(t, s, db))
		noError(t, err)
		noError(t, packer.Close())
		noError(t, file.Close())
	})
}

// dump returns an SQLite file, or SQL that restores into whichever schema is current.
func dump(t *testing.T, s *Store, db storetest.Database) []byte {
	t.Helper()
	if db.URL == "" {
		execSQL(t, s, `PRAGMA wal_checkpoint(truncate)`)
		content, err := os.ReadFile(filepath.Join(db.Dir, sqliteFile))
		noError(t, err)
		return content
	}
	address, err := url.Parse(db.URL)
	noError(t, err)
	schema := address.Query().Get("search_path")
	script, err := exec.CommandContext(t.Context(), "pg_dump", "--inserts", "--no-owner", "--no-privileges",
		"--schema", schema, os.Getenv(storetest.EnvDatabaseURL)).Output()
	noError(t, err)
	script = regexp.MustCompile(`(?m)^(--|\\|SET |CREATE SCHEMA|SELECT pg_catalog\.set_config).*\n`).ReplaceAll(script, nil)
	return bytes.ReplaceAll(script, []byte(schema+"."), nil)
}
