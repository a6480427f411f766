package compat

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/servertest"
)

// Facts is a set of statements that a program may rely on, such as "--queue integer".
type Facts map[string]bool

// Add formats a fact.
func (f Facts) Add(format string, args ...any) { f[fmt.Sprintf(format, args...)] = true }

// lostIn lists the facts that now lacks.
func (f Facts) lostIn(now Facts) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(f)), func(fact string) bool { return now[fact] })
}

// Check fails the test for each line of any release's file that is no longer a fact.
func Check(t *testing.T, file string, now Facts) {
	t.Helper()
	if recording() != "" {
		record(t, file, []byte(strings.Join(slices.Sorted(maps.Keys(now)), "\n")+"\n"))
	}
	eachRelease(t, file, func(t *testing.T, dir string) {
		was := Facts{}
		for line := range strings.Lines(string(read(t, dir, file))) {
			was[strings.TrimSpace(line)] = true
		}
		report(t, file, was.lostIn(now))
	})
}

func report(t *testing.T, subject string, lost []string) {
	t.Helper()
	if len(lost) > 0 {
		t.Errorf("%s: the release has these, which are gone or changed:\n%s", subject, strings.Join(lost, "\n"))
	}
}

func releases() string { return filepath.Join(servertest.Root(), "internal", "compat", "testdata") }

// eachRelease runs a subtest on the folder of each release that has the file.
func eachRelease(t *testing.T, file string, test func(t *testing.T, dir string)) {
	t.Helper()
	if recording() != "" { // Other tests may not have written their files yet.
		return
	}
	entries, err := os.ReadDir(releases())
	noError(t, err)
	found := false
	for _, release := range entries {
		dir := filepath.Join(releases(), release.Name())
		if _, err := os.Stat(filepath.Join(dir, file)); err == nil {
			found = true
			t.Run(release.Name(), func(t *testing.T) { test(t, dir) })
		}
	}
	if !found {
		t.Fatalf("no release has %s", file)
	}
}

// recording is the name of the release to record, if there is one.
func recording() string { return os.Getenv("RECORD_RELEASE") }

// record adds a file to that release. It replaces none.
func record(t *testing.T, file string, content []byte) {
	t.Helper()
	path := filepath.Join(releases(), recording(), file)
	noError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	noError(t, err)
	_, err = f.Write(content)
	noError(t, err)
	noError(t, f.Close())
}

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	noError(t, err)
	return content
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
