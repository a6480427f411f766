// Dispatch runs a fleet of robots through a shift in the example warehouse,
// against a running server.
//
// First it has the server replay the shift, to see what Hedgeway saves on three
// simple policies. Then it serves the first orders live, as a fleet manager
// would, with a fleet plan after each event, and compares that with their replay.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/hedgeway/hedgeway/client"
	"github.com/hedgeway/hedgeway/examples/internal/warehouse"
)

type options struct {
	url                  string
	robots, orders, live int
	gap, moveCost        float64
	seed                 uint64
}

func main() {
	var o options
	flag.StringVar(&o.url, "url", "http://localhost:8080", "the server")
	flag.IntVar(&o.robots, "robots", 4, "how many robots there are")
	flag.IntVar(&o.orders, "orders", 3000, "how many orders to replay")
	flag.IntVar(&o.live, "live", 100, "how many of them to serve live as well")
	flag.Float64Var(&o.gap, "gap", 30, "the mean `seconds` between orders")
	flag.Float64Var(&o.moveCost, "move-cost", 0.05, "the `price` of a second of idle driving")
	flag.Uint64Var(&o.seed, "seed", 1, "fixes the orders")
	flag.Parse()
	if o.robots < 1 || o.robots > len(spots) || o.orders < 10 || o.live < 0 || o.live > o.orders || o.gap <= 0 {
		log.Fatalf("give 1 to %d robots, at least 10 orders, no more live ones than that, and a positive gap", len(spots))
	}
	if err := run(context.Background(), os.Stdout, o); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out io.Writer, o options) error {
	server, err := client.NewClientWithResponses(o.url)
	if err != nil {
		return err
	}
	id, err := warehouse.Store(ctx, server)
	if err != nil {
		return err
	}
	s, err := newShift(server, id, o)
	if err != nil {
		return err
	}
	all, err := s.replay(ctx, s.orders)
	if err != nil {
		return err
	}
	if report(out, all); o.live == 0 {
		return nil
	}
	replayed, err := s.replay(ctx, s.orders[:o.live])
	if err != nil {
		return err
	}
	response, err := s.serve(ctx, s.orders[:o.live], all.Policies.Hedgeway.BusyTime)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "The first %d orders, served live: %.1f s. In their replay: %.1f s.\n", o.live, response, replayed.Policies.Hedgeway.MeanResponse)
	return nil
}

// replay has the server try each policy on some orders.
func (s *shift) replay(ctx context.Context, orders []order) (*client.Replay, error) {
	request := client.ReplayRequest{
		World: s.world, Waiting: s.waiting, MoveCost: &s.moveCost, Service: new(service), Lookahead: &client.Lookahead{},
	}
	for _, start := range spots[:s.robots] {
		request.Vehicles = append(request.Vehicles, client.Vehicle{Start: start})
	}
	var err error
	if request.History.List, err = logOf(s.history); err != nil {
		return nil, err
	}
	if request.Orders.List, err = logOf(orders); err != nil {
		return nil, err
	}
	response, err := s.server.CreateReplayWithResponse(ctx, nil, request)
	if err != nil {
		return nil, err
	}
	if response.JSON200 == nil {
		return nil, fmt.Errorf("replaying: %s: %s", response.Status(), response.Body)
	}
	return response.JSON200, nil
}

func logOf(orders []order) ([]client.Order, error) {
	list := make([]client.Order, len(orders))
	for k, o := range orders {
		list[k] = client.Order{Target: &stations[o.station].at, To: &packing}
		if err := list[k].Time.FromSeconds(o.time); err != nil {
			return nil, err
		}
	}
	return list, nil
}

func report(out io.Writer, r *client.Replay) {
	row := func(name string, f client.PolicyFigures) {
		fmt.Fprintf(out, "%s: %.1f s response, %.1f s idle driving", name, f.MeanResponse, f.IdleDriving/float64(r.Orders))
	}
	baseline := func(name string, f client.PolicyFigures, s client.Saving) {
		if row(name, f); s.ShareInterval != nil {
			fmt.Fprintf(out, "; Hedgeway saves %.1f%% (%.1f to %.1f)", 100*s.Share, 100*s.ShareInterval[0], 100*s.ShareInterval[1])
		}
		fmt.Fprintln(out)
	}
	fmt.Fprintf(out, "Means of %d orders, with the fleet %.0f%% busy\n", r.Orders, 100*r.Policies.Hedgeway.Utilization)
	baseline("stay", r.Policies.Stay, r.Savings.Stay)
	baseline("nearest spot", r.Policies.NearestSpot, r.Savings.NearestSpot)
	baseline("best fixed homes", r.Policies.Home, r.Savings.Home)
	row("Hedgeway", r.Policies.Hedgeway)
	fmt.Fprintln(out)
}
