package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"
)

// A server is the real service, in a process of its own, on loopback.
type server struct {
	process *exec.Cmd
	url     string
}

// withServer runs use on a server that has done nothing yet.
func (b *bench) withServer(ctx context.Context, use func(*server) error, flags ...string) error {
	if b.binary == "" {
		b.binary = filepath.Join(b.scratch, "server.exe") // Windows needs the suffix, and no other system minds.
		if output, err := exec.CommandContext(ctx, "go", "build", "-o", b.binary, "github.com/hedgeway/hedgeway/cmd/server").CombinedOutput(); err != nil {
			return fmt.Errorf("building the server: %w\n%s", err, output)
		}
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	process := exec.CommandContext(ctx, b.binary,
		"--listen=127.0.0.1:0", "--data-dir="+filepath.Join(b.scratch, "data"), "--log-format=json", "--kernel="+b.kernel.String())
	process.Args = append(process.Args, flags...)
	process.Env = []string{} // Settings of the user's own server must not apply.
	log, err := process.StderrPipe()
	if err != nil {
		return err
	}
	if err := process.Start(); err != nil {
		return err
	}
	url, err := listeningAt(log)
	if err == nil {
		go io.Copy(io.Discard, log) //nolint:errcheck // It ends with the process.
		err = use(&server{process, url})
	}
	stop()
	_ = process.Wait() // It reports the kill.
	return err
}

// withSite runs use on a new server that has stored a warehouse.
func (b *bench) withSite(ctx context.Context, w warehouse, use func(*site) error, flags ...string) error {
	return b.withServer(ctx, func(s *server) error {
		site, err := s.site(ctx, w)
		if err != nil {
			return err
		}
		return use(site)
	}, flags...)
}

// listeningAt reads the server's log up to the line that gives its address.
func listeningAt(log io.Reader) (string, error) {
	var last string
	for lines := bufio.NewScanner(log); lines.Scan(); last = lines.Text() {
		var line struct{ Msg, URL string }
		if json.Unmarshal(lines.Bytes(), &line) == nil && line.Msg == "listening" {
			return line.URL, nil
		}
	}
	return "", fmt.Errorf("the server did not start: %s", last)
}

// An object is a JSON object.
type object = map[string]any

// with returns a copy of an object with some members replaced.
func with(o, members object) object {
	o = maps.Clone(o)
	maps.Copy(o, members)
	return o
}

func (s *server) call(ctx context.Context, method, route string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, s.url+route, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode > http.StatusCreated {
		err = fmt.Errorf("%s answered %s: %s", route, response.Status, answer)
	}
	return answer, err
}

func (s *server) upload(ctx context.Context, query string, file []byte) (id string, err error) {
	var stored struct{ ID string }
	answer, err := s.call(ctx, http.MethodPost, "/v1/maps?"+query, file)
	if err == nil {
		err = json.Unmarshal(answer, &stored)
	}
	return stored.ID, err
}

// stats is what an answer says of the work behind it.
type stats struct {
	Nodes  int `json:"nodes"`
	Solved int `json:"fields_solved"`
	Cached int `json:"fields_cached"`
}

// post times a request from its first byte to the answer's last.
func (s *server) post(ctx context.Context, route string, request object) (time.Duration, stats, error) {
	var answer struct{ Stats stats }
	body, err := json.Marshal(request)
	if err != nil {
		return 0, answer.Stats, err
	}
	took, err := timed(func() (err error) {
		body, err = s.call(ctx, http.MethodPost, route, body)
		return err
	})()
	if err == nil {
		err = json.Unmarshal(body, &answer)
	}
	return took, answer.Stats, err
}

// asking is a contender that posts a new request each time.
func (s *server) asking(ctx context.Context, route string, request func() object) contender {
	return func() (time.Duration, error) {
		took, _, err := s.post(ctx, route, request())
		return took, err
	}
}

// cacheUse returns the bytes and the entries in the server's cache.
func (s *server) cacheUse(ctx context.Context) (size, entries float64, err error) {
	metrics, err := s.call(ctx, http.MethodGet, "/metrics", nil)
	if err != nil {
		return 0, 0, err
	}
	if size, err = numberAfter("hedgeway_cache_bytes", metrics); err != nil {
		return 0, 0, err
	}
	entries, err = numberAfter("hedgeway_cache_entries", metrics)
	return size, entries, err
}

// printPeak prints the most memory that a server has had resident.
func (b *bench) printPeak(s *server, work string, atMost float64) error {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.process.Process.Pid))
	if err != nil {
		return fmt.Errorf("peak memory is measured only on Linux: %w", err)
	}
	kibibytes, err := numberAfter("VmHWM:", status)
	if err == nil {
		b.print(row{work, "", "", kibibytes / 1024, " MB", target{atMost: atMost}})
	}
	return err
}

// numberAfter returns the number that follows name at the start of a line.
func numberAfter(name string, text []byte) (float64, error) {
	match := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(name) + `\s+(\S+)`).FindSubmatch(text)
	if match == nil {
		return 0, fmt.Errorf("the server reports no %s", name)
	}
	return strconv.ParseFloat(string(match[1]), 64)
}
