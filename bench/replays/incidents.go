package main

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/hedgeway/hedgeway/client"
)

// incidents is a log of emergencies, and the stations from which drones could fly to them.
type incidents struct {
	days     []time.Time
	places   []client.Point
	stations []client.Point
}

func readIncidents(file, stationsFile string) (*incidents, error) {
	log := new(incidents)
	add := func(points *[]client.Point, cells []string) error {
		lon, err := strconv.ParseFloat(cells[0], 64)
		lat, other := strconv.ParseFloat(cells[1], 64)
		*points = append(*points, client.Point{lon, lat})
		return cmp.Or(err, other)
	}
	return log, cmp.Or(
		readRows(stationsFile, []string{"lon", "lat"}, func(cells []string) error { return add(&log.stations, cells) }),
		readRows(file, []string{"lon", "lat", "date"}, func(cells []string) error {
			day, err := time.Parse(time.DateOnly, cells[2])
			log.days = append(log.days, day)
			return cmp.Or(err, add(&log.places, cells))
		}))
}

// request gives each incident a random time of its day. The first year is the history.
func (log *incidents) request(random *rand.Rand, vehicles int) (*client.ReplayRequest, error) {
	const speed, service, margin, day = 25, 1800.0, 0.01, 24 * 60 * 60
	bounds := client.Box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
	for _, p := range slices.Concat(log.places, log.stations) {
		bounds = client.Box{min(bounds[0], p[0]-margin), min(bounds[1], p[1]-margin), max(bounds[2], p[0]+margin), max(bounds[3], p[1]+margin)}
	}
	r := &client.ReplayRequest{
		World:   client.World{CRS: new(client.WorldCRSWGS84), Bounds: &bounds, Speed: new(client.Quantity)},
		Waiting: new(client.Waiting), Service: new(service),
	}
	for _, at := range log.stations {
		r.Waiting.Spots = append(r.Waiting.Spots, client.Spot{At: &at})
	}
	for k := range vehicles {
		r.Vehicles = append(r.Vehicles, client.Vehicle{Start: log.stations[k%len(log.stations)]})
	}
	firstYear := slices.MinFunc(log.days, time.Time.Compare).Year()
	for k, date := range log.days {
		order, list := client.Order{Target: &log.places[k]}, &r.Orders.List
		if date.Year() == firstYear {
			list = &r.History.List
		}
		if err := order.Time.FromSeconds(float64(date.Unix()) + day*random.Float64()); err != nil {
			return nil, err
		}
		*list = append(*list, order)
	}
	return r, r.World.Speed.FromConstant(speed)
}
