package compat

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/hedgeway/hedgeway/internal/servertest"
	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

const database = "hedgeway.db"

// An exchange is a request and its answer. Repeating one that stored something
// finds what it stored: a map by its content, and a job by its key.
type exchange struct {
	Method string `json:"method"`
	Path   string `json:"path"`
	Key    string `json:"key,omitempty"`
	Body   string `json:"body,omitempty"`
	Answer any    `json:"answer"`
}

func (e *exchange) send(t *testing.T, s *servertest.Server) any {
	t.Helper()
	return decode[any](t, call(t, s, e.Method, e.Path, e.Body, "Idempotency-Key", e.Key).Body)
}

func TestReleasedDatabasesOpenWhole(t *testing.T) {
	if recording() != "" {
		recordDatabase(t)
	}
	eachRelease(t, "stored.json", func(t *testing.T, dir string) {
		unpacker, err := gzip.NewReader(bytes.NewReader(read(t, dir, database+".gz")))
		noError(t, err)
		content, err := io.ReadAll(unpacker)
		noError(t, err)
		dataDir := t.TempDir()
		noError(t, os.WriteFile(filepath.Join(dataDir, database), content, 0o600))

		s := start(t, dataDir)
		for _, e := range decode[[]exchange](t, read(t, dir, "stored.json")) {
			report(t, e.Method+" "+e.Path+" "+e.Key, values(e.Answer).lostIn(values(e.send(t, s))))
		}
	})
}

func values(answer any) Facts {
	facts := Facts{}
	walk("$", answer, func(path string, value any) {
		if kind := typeOf(value); kind == "object" || kind == "array" {
			facts.Add("%s %s", path, kind)
		} else {
			facts.Add("%s = %#v", path, value)
		}
	})
	return facts
}

// toStore has a map and a job of each kind, and a job that fails.
func toStore() []exchange {
	const (
		world    = `"world": {"bounds": [0, 0, 8, 4], "resolution": 1}`
		outcomes = `"outcomes": [{"target": [7, 1]}, {"target": [7, 3]}], "reveal": {"type": "fixed", "time": 2}`
		scenario = world + `, "start": [1, 2], ` + outcomes
	)
	upload := func(query, file string) exchange {
		return exchange{Method: http.MethodPost, Path: "/v1/maps" + query, Body: file}
	}
	job := func(key, kind, request string) exchange {
		return exchange{Method: http.MethodPost, Path: "/v1/jobs", Key: key, Body: fmt.Sprintf(`{"kind": %q, "request": {%s}}`, kind, request)}
	}
	return []exchange{
		upload("", "type octile\nheight 2\nwidth 3\nmap\n.@.\n...\n"),
		upload("?resolution=0.5&origin=1,2", "1,2.5\n0.25,4\n"),
		upload("", `{"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [0, 3], [0, 0]]]}`),
		job("plan", "plan", scenario),
		job("pareto", "pareto", scenario+`, "front": "worst_expected"`),
		job("field", "field", scenario+`, "field": "terminal", "levels": 1`),
		job("simulation", "simulation", scenario+`, "samples": 10, "seed": 1`),
		job("matrix", "matrix", world+`, "sources": [[1, 2]], "targets": [[7, 1]]`),
		job("fleet", "fleet_plan", world+`, "vehicles": [{"start": [1, 2]}], `+outcomes),
		job("failure", "plan", scenario+`, "constraints": {"max_remaining": 1}`),
		{Method: http.MethodGet, Path: "/v1/maps"},
	}
}

func recordDatabase(t *testing.T) {
	t.Helper()
	dataDir := t.TempDir()
	s, exchanges := start(t, dataDir), toStore()
	storeWarehouse(t, s, servertest.Root())
	for i := range exchanges {
		e := &exchanges[i]
		storetest.Eventually(t, "the job ends", func() bool {
			e.Answer = e.send(t, s)
			state := e.Answer.(map[string]any)["state"]
			return state != "queued" && state != "running"
		})
	}
	// After a clean stop the database is one file.
	noError(t, s.Process.Signal(os.Interrupt))
	noError(t, s.Wait())

	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write(read(t, dataDir, database))
	noError(t, err)
	noError(t, packer.Close())
	record(t, database+".gz", packed.Bytes())
	recordJSON(t, "stored.json", exchanges)
}
