package main

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/mapfile"
	"github.com/hedgeway/hedgeway/internal/planner"
)

const (
	streets, avenues            = 250, 400
	layoutOutcomes, layoutSpots = 5000, 200
)

// streetGrid is a layout of one-way streets in turn, inside a two-way ring, with some slow lanes.
func streetGrid(random *rand.Rand) object {
	var nodes, all []object
	for k := range streets * avenues {
		i, j := k%avenues, k/avenues
		nodes = append(nodes, object{"id": strconv.Itoa(k), "at": []float64{2*float64(i) + float64(random.IntN(50))/100, 2*float64(j) + float64(random.IntN(50))/100}})
		join := func(other, line, lines int) {
			from, to := k, other
			if line%2 == 0 {
				from, to = to, from
			}
			all = append(all, object{"from": strconv.Itoa(from), "to": strconv.Itoa(to), "two_way": line == 0 || line == lines-1, "speed": min(2, 0.5+2*float64(random.IntN(4)))})
		}
		if i > 0 {
			join(k-1, j, streets)
		}
		if j > 0 {
			join(k-avenues, i, avenues)
		}
	}
	for _, k := range random.Perm(len(nodes))[:layoutSpots] {
		nodes[k]["parking"] = true
	}
	return object{"nodes": nodes, "lanes": all}
}

func largeLayout(ctx context.Context, b *bench) error {
	random := seeded()
	file, err := json.Marshal(streetGrid(random))
	if err != nil {
		return err
	}
	read, err := mapfile.Read(file, mapfile.Options{Limits: mapfile.Limits{Vertices: planner.DefaultLimits.Vertices}})
	if err != nil {
		return err
	}
	graph, err := lanes.New(read.Map.Layout, 1.5)
	if err != nil {
		return err
	}
	search := timed(func() error {
		graph.From(lanes.Node(random.IntN(streets * avenues)))
		return nil
	})
	var outcomes []object
	for _, k := range random.Perm(streets * avenues)[:layoutOutcomes] {
		outcomes = append(outcomes, object{"place": strconv.Itoa(k)})
	}
	return b.withServer(ctx, func(s *server) error {
		if _, err := s.upload(ctx, "", file); err != nil {
			return err
		}
		for _, when := range []struct {
			name   string
			reveal object
		}{
			{"once parked", object{"type": "fixed", "time": 3600}},
			{"at any time", object{"type": "exponential", "rate": 1.0 / 300}},
		} {
			request := func() object {
				start := strconv.Itoa(random.IntN(streets * avenues))
				return object{"world": object{"map": read.Map.ID, "speed": 1.5}, "start_place": start, "outcomes": outcomes, "reveal": when.reveal}
			}
			first, _, err := s.post(ctx, "/v1/plans", request())
			if err != nil {
				return err
			}
			times, err := race(b.rounds, s.posting(ctx, "/v1/plans", 1, request), search)
			if err != nil {
				return err
			}
			b.print(slowDown("Layout of 100,000 nodes, 5,000 outcomes and 200 spots, reveal "+when.name+": first plan", timing{first, first, first}, "one search", times[1], 0))
			b.print(slowDown("The same from a new start", times[0], "one search", times[1], 10))
		}
		return b.printPeak(s, "Peak memory of those, where a field for each target would take 4000 MB", 0)
	})
}
