package web

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func get(t *testing.T, path, etag string) *httptest.ResponseRecorder {
	t.Helper()
	request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil)
	request.Header.Set("If-None-Match", etag)
	answer := httptest.NewRecorder()
	Handler().ServeHTTP(answer, request)
	return answer
}

func TestServesThePageUnderItsPolicy(t *testing.T) {
	page := get(t, "/", "")
	if page.Code != http.StatusOK || !strings.Contains(page.Body.String(), "<title>Hedgeway") {
		t.Fatalf("/ gives %d: %s", page.Code, page.Body)
	}
	if got := page.Header().Get("Content-Security-Policy"); !strings.HasPrefix(got, "default-src 'none';") || strings.Contains(got, "unsafe") {
		t.Errorf("the policy is %q", got)
	}
}

func TestServesEveryEmbeddedFileOnce(t *testing.T) {
	err := fs.WalkDir(static, "static", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		path := strings.TrimPrefix(name, "static")
		first := get(t, path, `"another release"`)
		if again := get(t, path, first.Header().Get("ETag")); first.Code != http.StatusOK || again.Code != http.StatusNotModified {
			t.Errorf("%s gives %d and then %d, want 200 and 304", path, first.Code, again.Code)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestServesNothingElse(t *testing.T) {
	for _, path := range []string{"/package.json", "/web.go", "/js", "/js/", "/static/index.html", "/../static/index.html"} {
		if answer := get(t, path, ""); answer.Code != http.StatusNotFound {
			t.Errorf("%s gives %d, want 404", path, answer.Code)
		}
	}
}
