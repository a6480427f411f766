package storetest

import (
	"cmp"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// PgBouncer puts a pooler in session mode before a database from Postgres, until
// the test ends. It skips the test if the program is not installed.
func PgBouncer(tb testing.TB, db Database) Database {
	tb.Helper()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		// Debian keeps it off the PATH of ordinary users.
		if program, err = exec.LookPath("/usr/sbin/pgbouncer"); err != nil {
			tb.Skip("pgbouncer is not installed")
		}
	}
	address, err := url.Parse(db.URL)
	if err != nil {
		tb.Fatal(err)
	}
	port, dir := freePort(tb), tb.TempDir()
	settings, users := filepath.Join(dir, "pgbouncer.ini"), filepath.Join(dir, "users.txt")
	password, _ := address.User.Password()
	writeFile(tb, users, fmt.Sprintf("%q %q\n", address.User.Username(), password))
	// PgBouncer refuses search_path from a client, and its usual reset would undo the one set here.
	writeFile(tb, settings, fmt.Sprintf(`[databases]
pooled = host=%s port=%s dbname=%s connect_query='SET search_path = %s'
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %s
unix_socket_dir =
auth_type = scram-sha-256
auth_file = %s
server_login_retry = 1
server_reset_query = DEALLOCATE ALL; UNLISTEN *; SELECT pg_advisory_unlock_all()
`, address.Hostname(), cmp.Or(address.Port(), "5432"), address.Path[1:], address.Query().Get("search_path"), port, users))

	args := []string{"--quiet", settings}
	if os.Geteuid() == 0 { // It refuses to run as root.
		args = append([]string{"--user", "nobody"}, args...)
		if err := os.Chmod(filepath.Dir(dir), 0o755); err != nil {
			tb.Fatal(err)
		}
	}
	cmd := exec.CommandContext(tb.Context(), program, args...)
	cmd.Stderr = tb.Output()
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = cmd.Wait() }) // The end of the test's context has killed it.

	address.Host, address.Path, address.RawQuery = net.JoinHostPort("127.0.0.1", port), "/pooled", "sslmode=disable"
	Eventually(tb, "PgBouncer listens", func() bool {
		conn, err := new(net.Dialer).DialContext(tb.Context(), "tcp", address.Host)
		return err == nil && conn.Close() == nil
	})
	return Database{URL: address.String()}
}

func freePort(tb testing.TB) string {
	tb.Helper()
	listener, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return port
}

func writeFile(tb testing.TB, path, content string) {
	tb.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		tb.Fatal(err)
	}
}
