// Package storetest gives tests empty databases, and ways to break them.
package storetest

import (
	"context"
	"crypto/rand"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// EnvDatabaseURL names the variable that holds a postgres:// URL for tests.
// Tests keep to schemas of their own there, and drop them afterwards.
const EnvDatabaseURL = "HEDGEWAY_TEST_DATABASE_URL"

// Database is where a store keeps its data: at URL if that is set, else in Dir.
type Database struct{ Dir, URL string }

// Each runs a test in parallel on an empty database of each kind.
func Each(t *testing.T, test func(*testing.T, Database)) {
	t.Helper()
	t.Parallel()
	for name, empty := range map[string]func(testing.TB) Database{"sqlite": SQLite, "postgres": Postgres} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, empty(t))
		})
	}
}

// SQLite returns an empty data directory.
func SQLite(tb testing.TB) Database {
	tb.Helper()
	return Database{Dir: tb.TempDir()}
}

// Postgres returns an empty schema, or skips the test if there is no server.
func Postgres(tb testing.TB) Database {
	tb.Helper()
	server := os.Getenv(EnvDatabaseURL)
	if server == "" {
		tb.Skip(EnvDatabaseURL + " is not set")
	}
	address, err := url.Parse(server)
	if err != nil {
		tb.Fatalf("%s is not a URL", EnvDatabaseURL)
	}
	schema := "test_" + strings.ToLower(rand.Text())
	execute(tb, server, "CREATE SCHEMA "+schema)
	tb.Cleanup(func() { execute(tb, server, "DROP SCHEMA "+schema+" CASCADE") })

	query := address.Query()
	query.Set("search_path", schema)
	address.RawQuery = query.Encode()
	return Database{URL: address.String()}
}

// Patience is how long a test waits for what must happen. It is also the time
// within which jobs are promised to be back after a crash.
const Patience = 30 * time.Second

// Eventually waits until something holds.
func Eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("waited in vain until %s", what)
		}
	}
}

func execute(tb testing.TB, server, statement string) {
	tb.Helper()
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, server)
	if err != nil {
		tb.Fatal(err)
	}
	defer func() { _ = conn.Close(ctx) }()
	if _, err := conn.Exec(ctx, statement); err != nil {
		tb.Fatal(err)
	}
}
