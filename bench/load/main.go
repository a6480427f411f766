// Load finds the capacity of a server that it starts on loopback, offers it a
// multiple of that, and fails unless the server holds up.
//
//	go run ./bench/load
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"time"

	"github.com/hedgeway/hedgeway/internal/servertest"
)

type settings struct {
	duration time.Duration
	factor   float64
	side     int
	memoryMB int
}

func main() {
	var s settings
	flag.DurationVar(&s.duration, "duration", time.Minute, "length of the overload")
	flag.Float64Var(&s.factor, "factor", 10, "load as a multiple of capacity")
	flag.IntVar(&s.side, "side", 1001, "nodes along each side of the world")
	flag.IntVar(&s.memoryMB, "memory-mb", 512, "the server's memory budget")
	flag.Parse()
	if err := run(s); err != nil {
		fmt.Fprintln(os.Stderr, "load:", err)
		os.Exit(1)
	}
}

func run(s settings) error {
	if s.duration < 3*time.Second || !(s.factor > 0) || s.side < 2 {
		return errors.New("give a -duration from 3s, a -factor above 0 and a -side from 2")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	dir, err := os.MkdirTemp("", "hedgeway-load")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	program, err := servertest.Build(ctx, dir)
	if err != nil {
		return err
	}
	server, err := servertest.Start(ctx, program, "--data-dir", dir, "--memory-mb", strconv.Itoa(s.memoryMB))
	if err != nil {
		return err
	}
	defer server.Kill()
	fmt.Print(server.Log())

	load := &generator{server: server, conns: newConnections(strings.TrimPrefix(server.URL, "http://")), side: s.side}
	r := report{settings: s}
	if r.peak, err = load.capacity(); err != nil {
		return err
	}
	if r.overload, err = load.flood(ctx, s.factor*r.peak, s.duration); err != nil {
		return err
	}
	return r.judge(os.Stdout)
}
