//go:build linux

package e2e

import (
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/examples"
	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

var (
	// A block of commands, and the output that the page shows for it, if any.
	commands = regexp.MustCompile("(?s)```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?")
	numbers  = regexp.MustCompile(`[\d.]+`)
	link     = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`)
	heading  = regexp.MustCompile(`(?m)^#+ (.*)`)
	// unlinked is what the anchor of a heading leaves out.
	unlinked = regexp.MustCompile(`[^\w -]`)
)

func read(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(name)
	noError(t, err)
	return string(content)
}

// runPage runs a page's commands in a folder, against a server, with the files of -o going to out.
func runPage(t *testing.T, page, url, dir, out string) {
	t.Helper()
	for _, program := range []string{"curl", "jq"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip("the manual's commands need", program)
		}
	}
	here := strings.NewReplacer("localhost:8080", strings.TrimPrefix(url, "http://"), " -o ", " -o "+out+"/", "curl ", "curl --noproxy '*' --fail-with-body ")
	for _, block := range commands.FindAllStringSubmatch(read(t, page), -1) {
		if !strings.Contains(block[1], "localhost:8080") && !strings.HasPrefix(block[1], "jq ") { // It starts the server, or these tests.
			continue
		}
		shell := exec.CommandContext(t.Context(), "sh", "-ec", here.Replace(block[1]))
		shell.Dir = dir
		if output, err := shell.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s%.500s", page, err, block[1], output)
		} else if !strings.Contains(numbers.ReplaceAllString(string(output), "#"), numbers.ReplaceAllString(block[2], "#")) {
			t.Errorf("%s shows\n%s\nbut the output is\n%s", page, block[2], output)
		}
	}
}

func TestTheTutorialRunsInAnEmptyFolderOnASmallServer(t *testing.T) {
	t.Parallel()
	s, dir := start(t, storetest.Database{Dir: t.TempDir()}, "--memory-mb", "512"), t.TempDir()
	runPage(t, "../docs/tutorial.md", s.URL, dir, dir)
	var replay struct {
		Savings map[string]struct{ Interval [2]float64 }
	}
	noError(t, json.Unmarshal([]byte(read(t, dir+"/replay.json")), &replay))
	if saving := replay.Savings["home"].Interval; saving[0] <= 0 {
		t.Errorf("the saving on fixed homes is %v s", saving)
	}
}

func TestTheManualsCommandsAndEveryExampleRun(t *testing.T) {
	t.Parallel()
	s, out := start(t, storetest.Database{Dir: t.TempDir()}), t.TempDir()
	runPage(t, "../README.md", s.URL, "..", out)
	for _, page := range []string{"one-robot", "api", "models", "sites", "fleets", "order-logs", "replays", "outputs", "gallery"} {
		runPage(t, "../docs/"+page+".md", s.URL, "..", out)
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
			file := page
			if target[1] != "" {
				file = filepath.Join(filepath.Dir(page), target[1])
			}
			named := func(h []string) bool {
				return strings.ReplaceAll(unlinked.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == target[2]
			}
			if _, err := os.Stat(file); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if target[2] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(read(t, file), -1), named) {
				t.Errorf("%s: %s has no heading %q", page, file, target[2])
			}
		}
	}
}
