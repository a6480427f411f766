package main

import (
	"context"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

const route = `{"world":{"bounds":[0,0,10,10],"resolution":0.5},"start":[1,1],"outcomes":[{"target":[4,5]}]}`

// listening is a log that passes on the address of its server.
type listening chan string

func (l listening) Write(line []byte) (int, error) {
	var record struct{ URL string }
	if json.Unmarshal(line, &record) == nil && record.URL != "" {
		l <- record.URL
	}
	return len(line), nil
}

// start runs a server on a free port. stop is what SIGTERM does, and waits for the end.
func start(t *testing.T, args ...string) (url string, stop func()) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	log, ended := make(listening, 1), make(chan error, 1)
	env := environment("HEDGEWAY_LISTEN", "127.0.0.1:0", "HEDGEWAY_DATA_DIR", t.TempDir(), "HEDGEWAY_LOG_FORMAT", "json")
	go func() { ended <- run(ctx, args, env, io.Discard, log) }()
	select {
	case url = <-log:
	case err := <-ended:
		t.Fatalf("the server did not start: %v", err)
	}
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Errorf("the server ended with %v", err)
		}
	})
	t.Cleanup(stop)
	return url, stop
}

// call returns a status and a body, or 0 and an error's text.
func call(ctx context.Context, client *http.Client, method, url string, body io.Reader) (int, string) {
	request, err := http.NewRequestWithContext(ctx, method, url, body)
	if err != nil {
		return 0, err.Error()
	}
	request.Close = true
	request.Header.Set("Expect", "100-continue")
	response, err := client.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

func wantAnswer(t *testing.T, method, url, body string, want int, words string) {
	t.Helper()
	if status, text := call(t.Context(), http.DefaultClient, method, url, strings.NewReader(body)); status != want || !strings.Contains(text, words) {
		t.Errorf("%s gave %d %s, want %d with %q", url, status, text, want, words)
	}
}

func probe(t *testing.T, url string, args ...string) error {
	_, address, _ := strings.Cut(url, "://")
	return run(t.Context(), append(args, "--health-check", "--listen", address), environment(), io.Discard, io.Discard)
}

func TestMapsSurviveARestart(t *testing.T) {
	dir := t.TempDir()
	url, stop := start(t, "--data-dir", dir)
	noError(t, probe(t, url))
	wantAnswer(t, http.MethodPost, url+"/v1/maps", "1,2\n3,4\n", http.StatusCreated, "raster")
	stop()

	url, _ = start(t, "--data-dir", dir)
	wantAnswer(t, http.MethodGet, url+"/v1/maps", "", http.StatusOK, "raster")
	wantAnswer(t, http.MethodGet, url+"/metrics", "", http.StatusOK, "go_goroutines")
}

func TestEverythingIsEmbedded(t *testing.T) {
	t.Chdir(t.TempDir())
	url, _ := start(t)
	for path, words := range map[string]string{"/": "<title>Hedgeway", "/docs": "swagger", "/examples/": "paper.json", "/examples/paper.json": "outcomes"} {
		wantAnswer(t, http.MethodGet, url+path, "", http.StatusOK, words)
	}
}

func TestHealthCheckFailsForASickServer(t *testing.T) {
	sick := httptest.NewServer(http.NotFoundHandler())
	defer sick.Close()
	if err := probe(t, sick.URL); err == nil || !strings.Contains(err.Error(), "404") {
		t.Errorf("got %v", err)
	}
}

func TestShutdownFinishesWhatHasBegun(t *testing.T) {
	url, stop := start(t)
	body, sender := io.Pipe()
	reading, status := make(chan struct{}), make(chan int)
	go func() {
		ctx := httptrace.WithClientTrace(t.Context(), &httptrace.ClientTrace{Got100Continue: func() { close(reading) }})
		got, _ := call(ctx, http.DefaultClient, http.MethodPost, url+"/v1/plans", body)
		status <- got
	}()
	<-reading
	go stop()
	for got := http.StatusOK; got == http.StatusOK; {
		got, _ = call(t.Context(), http.DefaultClient, http.MethodGet, url+"/readyz", nil)
	}
	_, err := io.WriteString(sender, route)
	noError(t, err)
	noError(t, sender.Close())
	if got := <-status; got != http.StatusOK {
		t.Errorf("the request in flight got %d", got)
	}
}

func TestShutdownTellsWhatItCannotWaitFor(t *testing.T) {
	url, stop := start(t, "--shutdown-timeout", "0s", "--kernel", "heap", "--workers", "1", "--memory-mb", "4096")
	outcomes := make([]string, 100) // Their fields take the reference kernel many seconds.
	for i := range outcomes {
		outcomes[i] = fmt.Sprintf(`{"target":[%d,5]}`, i)
	}
	long := `{"world":{"bounds":[0,0,100,100],"resolution":0.1},"start":[1,1],"reveal":{"type":"fixed","time":9},"outcomes":[` + strings.Join(outcomes, ",") + "]}"
	answered := make(chan struct{})
	go func() {
		defer close(answered)
		wantAnswer(t, http.MethodPost, url+"/v1/plans", long, http.StatusServiceUnavailable, "shutting_down")
	}()
	for metrics := ""; !strings.Contains(metrics, "hedgeway_workers_busy 1") && !t.Failed(); {
		_, metrics = call(t.Context(), http.DefaultClient, http.MethodGet, url+"/metrics", nil)
	}
	stop()
	<-answered
}

func TestPlansGoOnWhenTheDatabaseIsDownAtStart(t *testing.T) {
	down, err := net.Listen("tcp", "127.0.0.1:0")
	noError(t, err)
	defer down.Close()
	go func() {
		for conn, err := down.Accept(); err == nil; conn, err = down.Accept() {
			conn.Close()
		}
	}()
	url, _ := start(t, "--database-url", "postgres://user@"+down.Addr().String()+"/db")
	wantAnswer(t, http.MethodPost, url+"/v1/plans", route, http.StatusOK, "waypoint")
	wantAnswer(t, http.MethodGet, url+"/v1/maps", "", http.StatusServiceUnavailable, "storage_unavailable")
}

func TestDatabaseThatComesUpLateIsUsed(t *testing.T) {
	proxy := storetest.NewProxy(t, storetest.Postgres(t))
	proxy.Set(storetest.Down)
	url, _ := start(t, "--database-url", proxy.Database.URL)
	wantAnswer(t, http.MethodGet, url+"/readyz", "", http.StatusServiceUnavailable, "storage_unavailable")
	proxy.Set(storetest.Up)
	awaitReady(t, url)
	wantAnswer(t, http.MethodPost, url+"/v1/maps", "1,2\n3,4\n", http.StatusCreated, "raster")
	proxy.Set(storetest.Down)
	wantAnswer(t, http.MethodGet, url+"/readyz", "", http.StatusOK, "degraded")
	proxy.Set(storetest.Up)
}

func TestStartsBehindPgBouncerWithoutItsServer(t *testing.T) {
	// A pooler that has met its server logs clients in without it. One that has not keeps them waiting.
	for name, hasMet := range map[string]bool{"server went away": true, "server never came": false} {
		t.Run(name, func(t *testing.T) {
			proxy := storetest.NewProxy(t, storetest.Postgres(t))
			pooled := storetest.PgBouncer(t, proxy.Database)
			if hasMet {
				url, stop := start(t, "--database-url", pooled.URL)
				awaitReady(t, url)
				stop()
			}
			proxy.Set(storetest.Down)
			url, _ := start(t, "--database-url", pooled.URL)
			noError(t, probe(t, url))
			wantAnswer(t, http.MethodPost, url+"/v1/plans", route, http.StatusOK, "waypoint")
			wantAnswer(t, http.MethodGet, url+"/readyz", "", http.StatusServiceUnavailable, "storage_unavailable")

			proxy.Set(storetest.Up)
			awaitReady(t, url)
			wantAnswer(t, http.MethodPost, url+"/v1/maps", "1,2\n3,4\n", http.StatusCreated, "raster")
		})
	}
}

func awaitReady(t *testing.T, url string) {
	t.Helper()
	storetest.Eventually(t, "the server is ready", func() bool {
		status, _ := call(t.Context(), http.DefaultClient, http.MethodGet, url+"/readyz", nil)
		return status == http.StatusOK
	})
}

func TestDamageIsNamedToClientsAndProbes(t *testing.T) {
	dir := t.TempDir()
	url, stop := start(t, "--data-dir", dir)
	var raster strings.Builder
	for range 100_000 {
		fmt.Fprintf(&raster, "%.7f,%.7f\n", 1+rand.Float32(), 1+rand.Float32())
	}
	wantAnswer(t, http.MethodPost, url+"/v1/maps", raster.String(), http.StatusCreated, "raster")
	stop()
	path := filepath.Join(dir, "hedgeway.db")
	content, err := os.ReadFile(path)
	noError(t, err)
	clear(content[len(content)/2:][:64<<10])
	noError(t, os.WriteFile(path, content, 0o600))

	const words = "hedgeway.db in --data-dir is damaged"
	url, _ = start(t, "--data-dir", dir)
	wantAnswer(t, http.MethodPost, url+"/v1/maps", raster.String(), http.StatusServiceUnavailable, words)
	wantAnswer(t, http.MethodGet, url+"/readyz", "", http.StatusOK, words)
	wantAnswer(t, http.MethodGet, url+"/readyz", "", http.StatusOK, "degraded")
	wantAnswer(t, http.MethodGet, url+"/metrics", "", http.StatusOK, "hedgeway_database_damaged 1")
}

func TestTLS(t *testing.T) {
	donor := httptest.NewTLSServer(nil) // for its certificate, and a client that trusts it
	defer donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	noError(t, err)
	flags := []string{
		"--tls-cert", writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw})),
		"--tls-key", writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})),
	}
	url, _ := start(t, flags...)
	if status, text := call(t.Context(), donor.Client(), http.MethodPost, url+"/v1/plans", strings.NewReader(route)); status != http.StatusOK || !strings.HasPrefix(url, "https:") {
		t.Errorf("%s gave %d %s", url, status, text)
	}
	noError(t, probe(t, url, flags...))
}
