package main

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// environment makes a getenv of pairs of name and value.
func environment(pairs ...string) func(string) string {
	return func(name string) string {
		if i := slices.Index(pairs, name); i >= 0 {
			return pairs[i+1]
		}
		return ""
	}
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeFile(t *testing.T, content []byte) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "file")
	noError(t, os.WriteFile(file, content, 0o600))
	return file
}

func TestFlagsOverrideTheEnvironment(t *testing.T) {
	c, err := parseConfig(
		[]string{"--workers", "3", "--api-keys", "a, b", "--api-keys-file", writeFile(t, []byte("\uFEFF# keys\r\nc\r\n\r\n")), "--rate-limit=2.5"},
		environment("HEDGEWAY_WORKERS", "9", "HEDGEWAY_API_KEYS", "z", "HEDGEWAY_QUEUE", "0", "HEDGEWAY_CACHE_MB", "7", "HEDGEWAY_KERNEL", "heap",
			"HEDGEWAY_JOB_RETENTION", "2h", "HEDGEWAY_PPROF", "true", "HEDGEWAY_DATA_DIR", "here", "HEDGEWAY_VERSION", "v1"),
		io.Discard)
	noError(t, err)
	if c.workers != 3 || !slices.Equal(c.access.Keys, []string{"a", "b", "c"}) || c.access.Burst != 3 || c.queue != 0 || c.cacheBytes != 7<<20 ||
		c.kernel != solver.Heap || c.store.JobRetention != 2*time.Hour || !c.pprof || c.store.DataDir != "here" || c.showVersion {
		t.Errorf("got %+v", c)
	}
}

func TestDefaults(t *testing.T) {
	home := t.TempDir()
	c, err := parseConfig(nil, environment("HOME", home, "LOCALAPPDATA", home), io.Discard)
	noError(t, err)
	if c.listen != "127.0.0.1:8080" || !strings.HasPrefix(c.store.DataDir, home) || c.planning.Nodes < 25e6 || c.http.BodyBytes != 8<<20 || c.pprof {
		t.Errorf("got %+v", c)
	}
}

func TestBadSettingsAreExplained(t *testing.T) {
	for words, args := range map[string][]string{
		"from 1":           {"--workers", "0"},
		"megabytes":        {"--cache-mb", "1GB"},
		"like 30s":         {"--solve-timeout", "30"},
		"unknown kernel":   {"--kernel", "sse"},
		"text or json":     {"--log-format", "xml"},
		"0 or more":        {"--rate-limit", "NaN"},
		"--help":           {"--wrokers", "2"},
		"argument 3":       {"--api-keys", "a", "secret"},
		"at least one":     {"--api-keys", ""},
		"holds no key":     {"--api-keys-file", writeFile(t, []byte("# none\n"))},
		"both or neither":  {"--tls-cert", "cert.pem"},
		"--tls-cert and":   {"--tls-cert", "missing.pem", "--tls-key", "missing.pem"},
		"lower --cache-mb": {"--memory-mb", "256", "--cache-mb", "256"},
		"--cors-origins":   {"--cors-origins", "*"},
		"--listen":         {"--listen", "8080"},
		"--database-url":   {"--database-url", "postgres://user:secret@[broken"},
		"give --data-dir":  {"--data-dir", ""},
	} {
		err := run(t.Context(), args, environment("HEDGEWAY_DATA_DIR", t.TempDir(), "HEDGEWAY_LISTEN", "127.0.0.1:0"), io.Discard, io.Discard)
		if err == nil || !strings.Contains(err.Error(), words) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%v gave %v, want %q", args, err, words)
		}
	}
	if _, err := parseConfig(nil, environment("HEDGEWAY_QUEUE", "many"), io.Discard); err == nil || !strings.Contains(err.Error(), "HEDGEWAY_QUEUE") {
		t.Errorf("a bad variable gave %v", err)
	}
}

func TestCommandsPrintAndExit(t *testing.T) {
	for command, words := range map[string]string{"--version": "hedgeway dev (go", "--help": "--max-body-mb"} {
		var out strings.Builder
		noError(t, run(t.Context(), []string{"--api-keys", "secret", command}, environment(), &out, io.Discard))
		if !strings.Contains(out.String(), words) || strings.Contains(out.String(), "secret") {
			t.Errorf("%s printed %s", command, &out)
		}
	}
}

func TestMemoryIsNeverPromisedTwice(t *testing.T) {
	for total := int64(64 << 20); total < 1<<40; total *= 2 {
		b, err := divideMemory(total, unset)
		noError(t, err)
		if sum := b.fields + b.maps + b.bodies + b.solves; sum > total*7/8 || b.solves < total/6 {
			t.Errorf("%d MB became %+v", total>>20, b)
		}
	}
}
