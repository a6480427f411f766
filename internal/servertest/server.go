// Package servertest builds the server and runs it as a process on loopback,
// for end-to-end and load tests.
package servertest

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	startTimeout = 30 * time.Second
	// logLines is how much of the end of its log a Server keeps.
	logLines = 60
)

var listening = regexp.MustCompile(`msg=listening url=(\S+)`)

// Build compiles the server into dir, and returns the program's path.
func Build(ctx context.Context, dir string) (string, error) {
	program := filepath.Join(dir, "hedgeway.exe") // Windows needs the ending, and the others do not mind.
	build := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-o", program, "github.com/hedgeway/hedgeway/cmd/server")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build the server: %w\n%s", err, output)
	}
	return program, nil
}

// Server is a running server process.
type Server struct {
	URL     string
	Process *os.Process

	exited chan struct{}
	exit   error

	mu  sync.Mutex
	log []string
}

// Start runs a program from Build on a free port, and returns once it listens.
// The process ignores HEDGEWAY_* variables, and is killed when ctx ends.
func Start(ctx context.Context, program string, flags ...string) (*Server, error) {
	cmd := exec.CommandContext(ctx, program, append([]string{"--listen", "127.0.0.1:0"}, flags...)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "HEDGEWAY_") })
	log, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, err
	}
	s := &Server{Process: cmd.Process, exited: make(chan struct{})}
	url := make(chan string, 1)
	go func() {
		defer close(s.exited)
		s.follow(log, url)
		s.exit = cmd.Wait()
	}()
	select {
	case s.URL = <-url:
		return s, nil
	case <-s.exited:
	case <-time.After(startTimeout):
		s.Kill()
	}
	return nil, errors.Join(errors.New("the server did not start:\n"+s.Log()), s.exit)
}

func (s *Server) follow(log io.Reader, url chan<- string) {
	lines := bufio.NewReader(log)
	for {
		line, err := lines.ReadString('\n')
		if err != nil {
			return
		}
		if match := listening.FindStringSubmatch(line); match != nil {
			url <- match[1]
		}
		// Routine lines would push the rest out.
		if !strings.Contains(line, "msg=request ") {
			s.mu.Lock()
			s.log = append(s.log[max(0, len(s.log)-logLines):], line)
			s.mu.Unlock()
		}
	}
}

// Log is the end of the log, without the lines about single requests.
func (s *Server) Log() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return strings.Join(s.log, "")
}

// Wait returns when the process has ended, with an error unless its status was 0.
func (s *Server) Wait() error {
	<-s.exited
	return s.exit
}

// Kill ends the process without warning, and waits until it is gone.
func (s *Server) Kill() {
	_ = s.Process.Kill() // It fails if the process has ended already.
	<-s.exited
}
