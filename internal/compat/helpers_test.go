package compat

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"mime/multipart"
	"net/http"
	"os"
	"testing"

	"github.com/hedgeway/hedgeway/internal/servertest"
)

var program string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "hedgeway-compat")
	if err == nil {
		program, err = servertest.Build(context.Background(), dir)
	}
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	m.Run()
}

// start runs a server that keeps finished jobs for a century, since a release's jobs grow old.
func start(t *testing.T, dataDir string) *servertest.Server {
	t.Helper()
	servertest.DependOnSources()
	s, err := servertest.Start(t.Context(), program, "--data-dir", dataDir, "--job-retention", "876000h", "--workers", "2", "--memory-mb", "2048")
	noError(t, err)
	t.Cleanup(s.Kill)
	return s
}

// call fails the test unless the request succeeds.
func call(t *testing.T, s *servertest.Server, method, path, body string, headers ...string) servertest.Answer {
	t.Helper()
	answer, err := s.Call(t.Context(), method, path, body, headers...)
	noError(t, err)
	if answer.Status >= http.StatusMultipleChoices {
		t.Fatalf("%s %s answered %d: %.300s", method, path, answer.Status, answer.Body)
	}
	return answer
}

// storeWarehouse uploads the map that the examples in a folder name.
func storeWarehouse(t *testing.T, s *servertest.Server, dir string) {
	t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for field, file := range map[string]string{"yaml": "warehouse.yaml", "image": "warehouse.png"} {
		part, err := form.CreateFormFile(field, file)
		noError(t, err)
		_, err = part.Write(read(t, dir, "examples", file))
		noError(t, err)
	}
	noError(t, form.Close())
	call(t, s, http.MethodPost, "/v1/maps", body.String(), "Content-Type", form.FormDataContentType())
}

func decode[T any](t *testing.T, text []byte) (value T) {
	t.Helper()
	noError(t, json.Unmarshal(text, &value))
	return value
}

func recordJSON(t *testing.T, file string, value any) {
	t.Helper()
	text, err := json.MarshalIndent(value, "", "  ")
	noError(t, err)
	record(t, file, append(text, '\n'))
}

// walk visits a JSON value and all that it holds, with paths such as .legs[0].path.
func walk(path string, value any, visit func(path string, value any)) {
	visit(path, value)
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			walk(path+"."+name, field, visit)
		}
	case []any:
		for i, item := range value {
			walk(fmt.Sprintf("%s[%d]", path, i), item, visit)
		}
	}
}
