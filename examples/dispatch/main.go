// Dispatch runs a robot through a shift in the example warehouse, against a
// running server, and reports the response time that planning ahead saves.
//
// After each pick the robot is idle until the next order comes. It plans,
// drives the plan until the order reveals its station, and replans from
// wherever that finds it. The two baselines get the same orders.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgeway/hedgeway/client"
	"github.com/hedgeway/hedgeway/examples/internal/warehouse"
)

// The robot, in metres and seconds, and its idle time: gamma, with a mean of 15 s.
const (
	speed, radius       = 1.5, 0.4
	idleShape, idleRate = 3.0, 0.2
)

var stations = []client.Outcome{
	{ID: new("dock"), Target: client.Point{33, 2.5}, Probability: new(0.25)},
	{ID: new("packing"), Target: client.Point{15.7, 1.5}, Probability: new(0.15)},
	{ID: new("aisle 1"), Target: client.Point{23, 10.5}, Probability: new(0.15)},
	{ID: new("aisle 2"), Target: client.Point{8, 13.5}, Probability: new(0.15)},
	{ID: new("aisle 3"), Target: client.Point{12, 16.5}, Probability: new(0.1)},
	{ID: new("aisle 4"), Target: client.Point{25, 19.5}, Probability: new(0.1)},
	{ID: new("bulk store"), Target: client.Point{34.8, 17}, Probability: new(0.1)},
}

func main() {
	url := flag.String("url", "http://localhost:8080", "the server")
	orders := flag.Int("orders", 300, "how many orders to serve")
	seed := flag.Uint64("seed", 1, "fixes the orders")
	flag.Parse()
	if err := run(context.Background(), os.Stdout, *url, *orders, *seed); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out io.Writer, url string, orders int, seed uint64) error {
	r, err := connect(ctx, url)
	if err != nil {
		return err
	}
	var shares []float64
	for _, s := range stations {
		shares = append(shares, *s.Probability)
	}
	random := rand.NewPCG(seed, 0)
	idle, demand := distuv.Gamma{Alpha: idleShape, Beta: idleRate, Src: random}, distuv.NewCategorical(shares, random)
	policies := []policy{{name: "Hedgeway", drive: r.hedge}, {name: "waiting in place", drive: stay}, {name: "heading for the likeliest", drive: r.toLikeliest}}

	here := stations[0].Target
	for range orders {
		delay, station := idle.Rand(), stations[int(demand.Rand())]
		for k := range policies {
			path, err := policies[k].drive(ctx, here)
			if err != nil {
				return err
			}
			onward, err := r.plan(ctx, positionAt(path, delay), []client.Outcome{station}, nil)
			if err != nil {
				return err
			}
			policies[k].responses = append(policies[k].responses, onward.ExpectedTotal)
		}
		here = station.Target
	}
	report(out, policies)
	return nil
}

// policy is a way to spend idle time, and the response times that it has had.
type policy struct {
	name      string
	drive     func(ctx context.Context, from client.Point) (client.Path, error)
	responses []float64
}

type robot struct {
	server *client.ClientWithResponses
	world  client.World
	hedges map[client.Point]client.Path
}

func connect(ctx context.Context, url string) (*robot, error) {
	server, err := client.NewClientWithResponses(url)
	if err != nil {
		return nil, err
	}
	id, err := warehouse.Store(ctx, server)
	if err != nil {
		return nil, err
	}
	r := &robot{server, client.World{Map: &id, Speed: new(client.Quantity), Clearance: new(radius)}, map[client.Point]client.Path{}}
	return r, r.world.Speed.FromConstant(speed)
}

func (r *robot) plan(ctx context.Context, from client.Point, outcomes []client.Outcome, reveal *client.Reveal) (*client.Plan, error) {
	response, err := r.server.CreatePlanWithResponse(ctx, nil, client.Scenario{World: r.world, Start: from, Outcomes: outcomes, Reveal: reveal})
	if err != nil {
		return nil, err
	}
	if response.JSON200 == nil {
		return nil, fmt.Errorf("planning: %s: %s", response.Status(), response.Body)
	}
	return response.JSON200, nil
}

// hedge plans the idle time. The same question has the same answer, so each station asks once.
func (r *robot) hedge(ctx context.Context, from client.Point) (client.Path, error) {
	if path, ok := r.hedges[from]; ok {
		return path, nil
	}
	plan, err := r.plan(ctx, from, stations, &client.Reveal{
		Type: new(client.RevealTypeDistribution), Name: new(client.RevealNameGamma), Shape: new(idleShape), Rate: new(idleRate),
	})
	if err != nil {
		return nil, err
	}
	r.hedges[from] = plan.Strategies[plan.Chosen].Legs[0].Path
	return r.hedges[from], nil
}

func (r *robot) toLikeliest(ctx context.Context, from client.Point) (client.Path, error) {
	plan, err := r.plan(ctx, from, stations[:1], nil)
	if err != nil {
		return nil, err
	}
	return plan.Strategies[0].Legs[0].Branches[0].Path, nil
}

func stay(_ context.Context, from client.Point) (client.Path, error) {
	return client.Path{{from[0], from[1], 0}}, nil
}

// positionAt is where a robot of constant speed is on a path at time t.
func positionAt(path client.Path, t float64) client.Point {
	for k := 1; k < len(path); k++ {
		if a, b := path[k-1], path[k]; t < b[2] {
			share := (t - a[2]) / (b[2] - a[2])
			return client.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
		}
	}
	end := path[len(path)-1]
	return client.Point{end[0], end[1]}
}

func report(out io.Writer, policies []policy) {
	ours := policies[0].responses
	fmt.Fprintf(out, "%d orders. Mean response with Hedgeway: %.1f s\n", len(ours), stat.Mean(ours, nil))
	for _, p := range policies[1:] {
		saved := slices.Clone(p.responses)
		for k := range saved {
			saved[k] -= ours[k]
		}
		mean, deviation := stat.MeanStdDev(saved, nil)
		theirs := stat.Mean(p.responses, nil)
		fmt.Fprintf(out, "against %s (%.1f s): saves %.1f ± %.1f s, %.0f%%\n",
			p.name, theirs, mean, 1.96*stat.StdErr(deviation, float64(len(saved))), 100*mean/theirs)
	}
}
