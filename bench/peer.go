package main

import (
	"context"
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/hedgeway/hedgeway/bench/terrain"
	"github.com/hedgeway/hedgeway/internal/solver"
)

//go:embed peer.py
var peerScript string

// A peer is a Python process that runs scikit-fmm on request.
type peer struct {
	process  *exec.Cmd
	requests io.WriteCloser
	answers  *json.Decoder
}

// startPeer uses the given interpreter, or else the first that has scikit-fmm.
func startPeer(ctx context.Context, python string) (*peer, error) {
	candidates := []string{"python3", "/usr/bin/python3", "python"}
	if python != "" {
		candidates = []string{python}
	}
	for _, candidate := range candidates {
		if exec.CommandContext(ctx, candidate, "-c", "import skfmm").Run() != nil {
			continue
		}
		process := exec.CommandContext(ctx, candidate, "-c", peerScript)
		process.Stderr = os.Stderr
		requests, err := process.StdinPipe()
		if err != nil {
			return nil, err
		}
		answers, err := process.StdoutPipe()
		if err != nil {
			return nil, err
		}
		return &peer{process, requests, json.NewDecoder(answers)}, process.Start()
	}
	return nil, fmt.Errorf("none of %v has scikit-fmm; install python3-scikit-fmm, or name an interpreter with -python", candidates)
}

func (p *peer) close() {
	_ = p.requests.Close()
	_ = p.process.Wait()
}

// A peerField is a field for scikit-fmm to solve.
type peerField struct {
	peer    *peer
	request map[string]any
	// values are those at the probes, once it has been solved.
	values []float64
}

// peerField prepares the travel times from the source of w, by a scheme of the given order.
func (b *bench) peerField(ctx context.Context, w terrain.Terrain, order int, probes ...solver.Node) (f *peerField, err error) {
	if b.peer == nil {
		if b.peer, err = startPeer(ctx, b.python); err != nil {
			return nil, err
		}
	}
	speeds, err := binary.Append(nil, binary.LittleEndian, w.Speed)
	if err != nil {
		return nil, err
	}
	file, places := filepath.Join(b.scratch, fmt.Sprintf("%s %d", w.Name, w.W)), [][2]int{}
	for _, n := range probes {
		places = append(places, [2]int{n.I, n.J})
	}
	return &peerField{peer: b.peer, request: map[string]any{
		"speeds": file, "width": w.W, "spacing": w.Spacing(), "order": order, "source": [2]int{w.SourceI, w.SourceJ}, "probes": places,
	}}, os.WriteFile(file, speeds, 0o600)
}

// solve is a contender.
func (f *peerField) solve() (time.Duration, error) {
	var answer struct {
		Seconds float64
		Values  []float64
	}
	if err := json.NewEncoder(f.peer.requests).Encode(f.request); err != nil {
		return 0, fmt.Errorf("asking scikit-fmm: %w", err)
	}
	if err := f.peer.answers.Decode(&answer); err != nil {
		return 0, fmt.Errorf("reading from scikit-fmm: %w", err)
	}
	f.values = answer.Values
	return time.Duration(answer.Seconds * float64(time.Second)), nil
}
