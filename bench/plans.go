package main

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/hedgeway/hedgeway/bench/terrain"
)

var worldsMade atomic.Int64

// freshWorld is the paper's world on n×n nodes, with a speed that differs just enough to miss every cache.
func freshWorld(n int) object {
	return object{
		"bounds": []float64{0, 0, 1, 1}, "resolution": 1 / float64(n-1),
		"speed":     fmt.Sprintf("1.4%09d + 0.6*cos(2*pi*x)*sin(2*pi*y)", worldsMade.Add(1)),
		"obstacles": []object{{"rect": []float64{0.45, 0.15, 0.55, 0.85}}},
	}
}

// freshScenario is the paper's example, with a reveal at 0.4, in a fresh world.
func freshScenario() object {
	var outcomes []object
	for _, t := range paperTargets {
		outcomes = append(outcomes, object{"target": []float64{t.x, t.y}, "probability": t.probability})
	}
	return object{"world": freshWorld(side), "start": []float64{0.3, 0.2}, "outcomes": outcomes, "reveal": object{"type": "fixed", "time": 0.4}}
}

// scattered returns point i of a sequence that spreads evenly over the paper's world, off its obstacle.
func scattered(i int) []float64 {
	const plastic = 1.324717957244746 // Steps of its inverse powers never bunch.
	x, y := 0.02+0.8*math.Mod(0.5+float64(i)/plastic, 1), 0.02+0.96*math.Mod(0.5+float64(i)/(plastic*plastic), 1)
	if x > 0.42 {
		x += 0.16
	}
	return []float64{x, y}
}

func scatteredOutcomes(n int) []object {
	var outcomes []object
	for i := range n {
		outcomes = append(outcomes, object{"target": scattered(i)})
	}
	return outcomes
}

// posting is a contender that posts a new request each time. It fails if the
// number of fields found in the cache is not what the row claims.
func (s *server) posting(ctx context.Context, route string, cached int, request func() object) contender {
	return func() (time.Duration, error) {
		took, stats, err := s.post(ctx, route, request())
		if err == nil && (stats.Cached < cached || cached == 0 && stats.Cached > 0) {
			err = fmt.Errorf("%s found %d fields in the cache, not %d", route, stats.Cached, cached)
		}
		return took, err
	}
}

func planLatency(ctx context.Context, b *bench) error {
	rival, err := b.peerField(ctx, terrain.Paper(side, side), 1)
	if err != nil {
		return err
	}
	return b.withServer(ctx, func(s *server) error {
		known, starts := freshScenario(), 0
		newStart := s.posting(ctx, "/v1/plans", len(paperTargets), func() object {
			starts++
			known["start"] = []float64{0.3 - 1e-5*float64(starts), 0.2}
			return known
		})
		if _, _, err := s.post(ctx, "/v1/plans", known); err != nil {
			return err
		}
		times, err := race(b.rounds, rival.solve, newStart, s.posting(ctx, "/v1/plans", 0, freshScenario))
		if err != nil {
			return err
		}
		b.print(speedUp("Cold four-target plan over HTTP", times[2], "five scikit-fmm fields", times[0].times(5), 50))
		b.print(speedUp("The same with a new start, fields cached", times[1], "five scikit-fmm fields", times[0].times(5), 200))
		return nil
	})
}

func manyOutcomes(ctx context.Context, b *bench) error {
	objectives := []object{
		{"type": "expected"}, {"type": "worst_case"}, {"type": "risk_sensitive", "beta": 10},
		{"type": "distributionally_robust", "delta": 0.2}, {"type": "cvar", "alpha": 0.7},
	}
	for _, objective := range objectives {
		err := b.withServer(ctx, func(s *server) error {
			plan := func(outcomes int) contender {
				return s.posting(ctx, "/v1/plans", 0, func() object {
					request := freshScenario()
					request["outcomes"], request["objective"] = scatteredOutcomes(outcomes), objective
					return request
				})
			}
			times, err := race(b.rounds, plan(64), plan(4))
			if err == nil {
				b.print(slowDown(fmt.Sprintf("Cold plan, 64 outcomes, `%s`", objective["type"]), times[0], "4 outcomes", times[1], 18))
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func largeFleet(ctx context.Context, b *bench) error {
	const vehicles, outcomes, nodes = 20, 50, 500
	var fleet []object
	for i := range vehicles {
		fleet = append(fleet, object{"id": fmt.Sprint("v", i), "start": scattered(outcomes + i)})
	}
	return b.withServer(ctx, func(s *server) error {
		times, err := race(b.rounds,
			s.posting(ctx, "/v1/fleet-plans", 0, func() object {
				return object{"world": freshWorld(nodes), "vehicles": fleet, "outcomes": scatteredOutcomes(outcomes), "reveal": object{"type": "fixed", "time": 0.1}}
			}),
			// On uneven ground a plan solves a field for each outcome, on the same workers.
			s.posting(ctx, "/v1/plans", 0, func() object {
				return object{"world": freshWorld(nodes), "start": scattered(outcomes + vehicles), "outcomes": scatteredOutcomes(outcomes + vehicles)}
			}))
		if err == nil {
			b.print(slowDown("Fleet of 20 with 50 outcomes, 500²", times[0], "their 70 fields", times[1], 3))
		}
		return err
	})
}

func peakMemory(ctx context.Context, b *bench) error {
	for _, cost := range []struct{ name, formula string }{{"constant", "1"}, {"varying", "1 + x*y"}} {
		request := freshScenario()
		request["world"].(object)["cost"] = cost.formula
		request["reveal"] = object{"type": "discrete", "stages": []object{
			{"time": 0.08, "probability": 0.3}, {"time": 0.2, "probability": 0.3}, {"time": 0.4, "probability": 0.4},
		}}
		err := b.withServer(ctx, func(s *server) error {
			if _, _, err := s.post(ctx, "/v1/plans", request); err != nil {
				return err
			}
			return b.printPeak(s, "Peak memory of a three-stage plan, "+cost.name+" cost", 300)
		})
		if err != nil {
			return err
		}
	}
	return b.withServer(ctx, func(s *server) error { return cachedField(ctx, b, s) })
}

// cachedField measures how the cache grows when a plan in a known world needs new fields.
func cachedField(ctx context.Context, b *bench, s *server) error {
	request := freshScenario()
	var size, entries [2]float64
	for i := range size {
		_, _, err := s.post(ctx, "/v1/plans", request)
		if err != nil {
			return err
		}
		if size[i], entries[i], err = s.cacheUse(ctx); err != nil {
			return err
		}
		request["outcomes"] = scatteredOutcomes(16)
	}
	b.print(row{"A cached field", "", "", (size[1] - size[0]) / (entries[1] - entries[0]) / (side * side), " bytes a node", target{atMost: 4.5}})
	return nil
}
