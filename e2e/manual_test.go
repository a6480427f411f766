//go:build linux

package e2e

import (
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/examples"
	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

var (
	// A block of commands, and the output that the page shows for it, if any.
	commands = regexp.MustCompile("(?s)```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?")
	link     = regexp.MustCompile(`\]\(([^):#]+)[)#]`)
)

func read(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(name)
	noError(t, err)
	return string(content)
}

func TestTheManualsCommandsAndEveryExampleRun(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("the manual's commands need curl")
	}
	s, out := start(t, storetest.Database{Dir: t.TempDir()}), t.TempDir()
	address := strings.TrimPrefix(s.URL, "http://")
	here := strings.NewReplacer("localhost:8080", address, " -o ", " -o "+out+"/", "curl ", "curl --noproxy '*' --fail-with-body ")
	for _, page := range []string{"../README.md", "../docs/tutorial.md", "../docs/sites.md", "../docs/fleets.md", "../docs/order-logs.md", "../docs/replays.md", "../docs/outputs.md", "../docs/gallery.md"} {
		for _, block := range commands.FindAllStringSubmatch(read(t, page), -1) {
			if !strings.Contains(block[1], "localhost:8080") { // It starts the server, or these tests.
				continue
			}
			shell := exec.CommandContext(t.Context(), "sh", "-ec", here.Replace(block[1]))
			shell.Dir = ".."
			if output, err := shell.CombinedOutput(); err != nil {
				t.Errorf("%s: %v\n%s%.500s", page, err, block[1], output)
			} else if numbers := regexp.MustCompile(`[\d.]+`); block[2] != "" &&
				!strings.Contains(numbers.ReplaceAllString(string(output), "#"), numbers.ReplaceAllString(block[2], "#")) {
				t.Errorf("%s shows\n%s\nbut the output is\n%s", page, block[2], output)
			}
		}
	}
	if read(t, out+"/docs/gallery.md") != read(t, "../docs/gallery.md") {
		t.Error("docs/gallery.md is out of date; its first command redraws it")
	}

	index, err := examples.Index()
	noError(t, err)
	if files, _ := filepath.Glob("../examples/*.json"); len(files) != len(index)+1 {
		t.Errorf("index.json lists %d of %d requests", len(index), len(files)-1)
	}
	for _, e := range index {
		answer, err := s.Call(t.Context(), http.MethodPost, e.Route, read(t, "../examples/"+e.File))
		noError(t, err)
		var body struct{ Warnings []string }
		if err := json.Unmarshal(answer.Body, &body); err != nil || answer.Status != http.StatusOK || len(body.Warnings) > 0 {
			t.Errorf("%s: %d %q %.300s", e.File, answer.Status, body.Warnings, answer.Body)
		}
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages, err := filepath.Glob("../docs/*.md")
	noError(t, err)
	for _, page := range append(pages, "../README.md") {
		for _, target := range link.FindAllStringSubmatch(read(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), target[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
