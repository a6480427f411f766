package main

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgeway/hedgeway/client"
)

// A robot, in metres and seconds. It spends the service time at a station, and brings the pick to packing.
const speed, radius, service = 1.5, 0.4, 10.0

// pastOrders is how many orders came before the shift.
const pastOrders = 1000

var (
	packing = client.Point{15.7, 1.5}

	stations = []struct {
		at    client.Point
		share float64
	}{
		{client.Point{33, 2.5}, 0.25}, // the dock
		{client.Point{23, 10.5}, 0.2}, // four aisles
		{client.Point{8, 13.5}, 0.2},
		{client.Point{12, 16.5}, 0.1},
		{client.Point{25, 19.5}, 0.15},
		{client.Point{34.8, 17}, 0.1}, // the bulk store
	}

	// spots are out of the aisles, round the racks.
	spots = []client.Point{
		{9, 2}, {26.5, 1.5}, {8, 7.7}, {16.5, 7.7}, {24, 7.7}, {32, 6.2}, {38.5, 7},
		{38.5, 14}, {38.5, 22}, {31, 22.8}, {16.5, 22.8}, {2, 22}, {2, 13.5},
	}
)

type order struct {
	time    float64
	station int
}

// shift is a site, a fleet and its orders.
type shift struct {
	options
	server          *client.ClientWithResponses
	world           client.World
	waiting         *client.Waiting
	history, orders []order
}

// newShift draws orders that come at random, independently of each other.
func newShift(server *client.ClientWithResponses, mapID string, o options) (*shift, error) {
	s := &shift{options: o, server: server, waiting: &client.Waiting{}}
	s.world = client.World{Map: &mapID, Speed: new(client.Quantity), Clearance: new(radius)}
	for _, at := range spots {
		s.waiting.Spots = append(s.waiting.Spots, client.Spot{At: &at})
	}
	var shares []float64
	for _, station := range stations {
		shares = append(shares, station.share)
	}
	random := rand.NewPCG(o.seed, 0)
	gap, demand := distuv.Exponential{Rate: 1 / o.gap, Src: random}, distuv.NewCategorical(shares, random)
	all, now := make([]order, pastOrders+o.orders), 0.0
	for k := range all {
		now += gap.Rand()
		all[k] = order{now, int(demand.Rand())}
	}
	s.history, s.orders = all[:pastOrders], all[pastOrders:]
	return s, s.world.Speed.FromConstant(speed)
}
