package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hedgeway/hedgeway/internal/servertest"
)

const (
	// stepTime is how long each number of clients is tried in the search for capacity.
	stepTime = 4 * time.Second
	// maxInFlight bounds the generator. A request beyond it is not sent, which the report shows.
	maxInFlight = 1000
	// sendEvery groups requests, since waking for each would take time from the server.
	sendEvery = 10 * time.Millisecond
	// sampleEvery spaces the readings of the server's memory.
	sampleEvery = 500 * time.Millisecond
	// noAnswer stands for the status of a request whose connection failed.
	noAnswer = 0
)

// generator sends plans on the paper's world. Each has four targets of its own,
// so the cache saves no field and is always evicting.
type generator struct {
	server *servertest.Server
	conns  *connections
	side   int
	sent   atomic.Uint64
}

func (g *generator) plan() (status int) {
	random := rand.New(rand.NewPCG(g.sent.Add(1), 0))
	var outcomes []string
	for _, near := range [][2]float64{{0.5, 0.95}, {0.9, 0.5}, {0.5, 0.05}, {0.1, 0.5}} {
		outcomes = append(outcomes, fmt.Sprintf(`{"target": [%g, %g]}`, near[0]+(random.Float64()-0.5)/12, near[1]+(random.Float64()-0.5)/12))
	}
	return g.conns.post("/v1/plans", fmt.Sprintf(`{
		"world": {"bounds": [0, 0, 1, 1], "resolution": %g, "speed": "1.4 + 0.6*cos(2*pi*x)*sin(2*pi*y)",
			"obstacles": [{"rect": [0.45, 0.15, 0.55, 0.85]}]},
		"start": [0.3, 0.2], "outcomes": [%s], "reveal": {"type": "fixed", "time": 0.4}}`,
		1/float64(g.side-1), strings.Join(outcomes, ", ")))
}

// capacity is the most plans a second that any number of clients gets, each waiting for its answer.
func (g *generator) capacity() (peak float64, err error) {
	cores := runtime.GOMAXPROCS(0)
	for _, clients := range []int{1, cores, cores + 1, 2 * cores} {
		var group errgroup.Group
		began, before := time.Now(), g.sent.Load()
		for range clients {
			group.Go(func() error {
				for time.Since(began) < stepTime {
					if status := g.plan(); status != http.StatusOK {
						return fmt.Errorf("with %d clients a plan got status %d", clients, status)
					}
				}
				return nil
			})
		}
		if err := group.Wait(); err != nil {
			return 0, err
		}
		peak = max(peak, float64(g.sent.Load()-before)/time.Since(began).Seconds())
	}
	return peak, nil
}

// overload is what a flood saw.
type overload struct {
	// elapsed runs until the last answer.
	elapsed time.Duration
	// latencies has an entry for each request, by status.
	latencies map[int][]time.Duration
	// resident is the server's memory over time, in bytes.
	resident []float64
}

// flood sends at a fixed rate, whether or not answers come.
func (g *generator) flood(ctx context.Context, rate float64, duration time.Duration) (overload, error) {
	o := overload{latencies: map[int][]time.Duration{}}
	var (
		mu                sync.Mutex
		sampler, requests errgroup.Group
	)
	began := time.Now()
	sampler.Go(func() error {
		for ; time.Since(began) < duration; time.Sleep(sampleEvery) {
			metrics, err := g.server.Metrics(ctx)
			if err != nil {
				return err
			}
			o.resident = append(o.resident, metrics["process_resident_memory_bytes"])
		}
		return nil
	})
	requests.SetLimit(maxInFlight)
	for n := 0.0; time.Since(began) < duration && ctx.Err() == nil; n++ {
		time.Sleep(time.Duration(n/rate*float64(time.Second)).Truncate(sendEvery) - time.Since(began))
		requests.TryGo(func() error {
			sent := time.Now()
			status := g.plan()
			mu.Lock()
			defer mu.Unlock()
			o.latencies[status] = append(o.latencies[status], time.Since(sent))
			return nil
		})
	}
	_ = requests.Wait() // A failed request is a status, not an error.
	o.elapsed = time.Since(began)
	return o, sampler.Wait()
}
