package client_test

import (
	"log"
	"log/slog"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/hedgeway/hedgeway/api"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/store"
)

const apiKey = "example"

var (
	serverURL string
	handler   *api.Server
)

func TestMain(m *testing.M) {
	workers, cache := pool.New(pool.Options{Workers: 1, Memory: 1 << 30}), store.NewCache(0)
	var err error
	handler, err = api.New(api.Options{
		Planner: &planner.Planner{Kernel: solver.Fastest(), Cache: cache, Runner: workers, Limits: planner.DefaultLimits},
		Pool:    workers, Cache: cache, Logger: slog.New(slog.DiscardHandler), Registry: prometheus.NewRegistry(),
		Limits: api.Limits{BodyBytes: 1 << 20, BodyMemory: 1 << 24, LogBytes: 1 << 20, LogOrders: 100, SolveTimeout: time.Minute, WriteTimeout: time.Minute},
		Access: api.Access{Keys: []string{apiKey}},
	})
	if err != nil {
		log.Fatal(err)
	}
	server := httptest.NewServer(handler)
	defer server.Close()
	serverURL = server.URL
	m.Run()
}
