package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/client"
)

// robot is busy until it is free, and follows its path from the time at which it set off.
type robot struct {
	free, setOff float64
	path         client.Path
}

func standing(at client.Point, from float64) robot {
	return robot{from, from, client.Path{{at[0], at[1], 0}}}
}

// at is where the robot is at time t, or where it will become free.
func (r robot) at(t float64) client.Point {
	t = max(t-r.setOff, 0)
	for k := 1; k < len(r.path); k++ {
		if a, b := r.path[k-1], r.path[k]; t < b[2] {
			share := (t - a[2]) / (b[2] - a[2])
			return client.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
		}
	}
	end := r.path[len(r.path)-1]
	return client.Point{end[0], end[1]}
}

// snap forgives a position that lies a little inside the clearance of a rack.
const snap = 0.2

// manager is a fleet manager that asks Hedgeway where idle robots should wait.
type manager struct {
	*shift
	fleet []robot
	// weights count the orders at each station, the recent ones more.
	weights []float64
	// busyTime is how long an order occupies a robot.
	busyTime float64
}

// serve returns the mean response to some orders.
func (s *shift) serve(ctx context.Context, orders []order, busyTime float64) (mean float64, _ error) {
	m, now := &manager{shift: s, weights: make([]float64, len(stations)), busyTime: busyTime}, orders[0].time
	for _, start := range spots[:s.robots] {
		m.fleet = append(m.fleet, standing(start, now))
	}
	for _, o := range s.history {
		m.count(o)
	}
	for _, o := range orders {
		for _, t := range m.becomingFree(now, o.time) {
			if err := m.restage(ctx, t); err != nil {
				return 0, err
			}
		}
		response, err := m.dispatch(ctx, o)
		if err != nil {
			return 0, err
		}
		now, mean = o.time, mean+response/float64(len(orders))
		m.count(o)
		if err := m.restage(ctx, now); err != nil {
			return 0, err
		}
	}
	return mean, nil
}

// count weighs orders as lookahead does by default.
func (m *manager) count(o order) {
	const halfLife = 500
	for k := range m.weights {
		m.weights[k] *= math.Exp2(-1.0 / halfLife)
	}
	m.weights[o.station]++
}

func (m *manager) becomingFree(after, until float64) (times []float64) {
	for _, r := range m.fleet {
		if after < r.free && r.free <= until {
			times = append(times, r.free)
		}
	}
	slices.Sort(times)
	return times
}

// dispatch gives an order to the robot that can be there soonest, and returns the response.
func (m *manager) dispatch(ctx context.Context, o order) (float64, error) {
	request := client.MatrixRequest{World: m.world, Targets: client.Points{stations[o.station].at}, Snap: new(snap)}
	for _, r := range m.fleet {
		request.Sources = append(request.Sources, r.at(o.time))
	}
	request.Sources = append(request.Sources, packing)
	response, err := m.server.CreateMatrixWithResponse(ctx, request)
	if err != nil {
		return 0, err
	}
	if response.JSON200 == nil || slices.ContainsFunc(response.JSON200.Costs, func(row []*float64) bool { return row[0] == nil }) {
		return 0, fmt.Errorf("dispatching: %s: %s", response.Status(), response.Body)
	}
	costs, chosen, soonest := response.JSON200.Costs, 0, math.Inf(1)
	for k, r := range m.fleet {
		if arrival := max(r.free, o.time) + *costs[k][0]; arrival < soonest {
			chosen, soonest = k, arrival
		}
	}
	m.fleet[chosen] = standing(packing, soonest+service+*costs[len(m.fleet)][0])
	return soonest - o.time, nil
}

// restage asks for a fleet plan, and sends the idle robots on their ways.
func (m *manager) restage(ctx context.Context, now float64) error {
	request := client.FleetRequest{
		World: m.world, Waiting: m.waiting, MoveCost: &m.moveCost, Snap: new(snap), BranchPaths: new(false),
		Reveal:    &client.Reveal{Type: new(client.RevealTypeExponential), Rate: new(1 / m.gap)},
		Lookahead: &client.Lookahead{BusyTime: &m.busyTime},
	}
	for k, station := range stations {
		request.Outcomes = append(request.Outcomes, client.Outcome{Target: station.at, Probability: &m.weights[k]})
	}
	for _, r := range m.fleet {
		request.Vehicles = append(request.Vehicles, client.Vehicle{Start: r.at(now), FreeIn: new(max(r.free-now, 0))})
	}
	response, err := m.server.CreateFleetPlanWithResponse(ctx, nil, request)
	if err != nil {
		return err
	}
	if response.JSON200 == nil {
		return fmt.Errorf("planning: %s: %s", response.Status(), response.Body)
	}
	for k, staging := range response.JSON200.Vehicles {
		if r := &m.fleet[k]; r.free <= now {
			r.setOff, r.path = now, staging.Path
		}
	}
	return nil
}
