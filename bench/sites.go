package main

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"github.com/hedgeway/hedgeway/internal/mapfile"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/store"
	"github.com/hedgeway/hedgeway/internal/world"
)

// An entry is some work, and the most scikit-fmm fields that it should take.
type entry struct {
	work   string
	run    contender
	atMost float64
}

// againstPeer prints a row for each entry, in scikit-fmm fields of the warehouse's grid. Each runs once before it is timed.
func againstPeer(ctx context.Context, b *bench, w warehouse, entries []entry) error {
	rival, err := b.peerField(ctx, w.terrain(), 1)
	if err != nil {
		return err
	}
	contenders := []contender{rival.solve}
	for _, e := range entries {
		if _, err := e.run(); err != nil {
			return fmt.Errorf("%s: %w", e.work, err)
		}
		contenders = append(contenders, e.run)
	}
	times, err := race(b.rounds, contenders...)
	if err != nil {
		return err
	}
	for k, e := range entries {
		b.print(slowDown(e.work, times[k+1], "scikit-fmm", times[0], e.atMost))
	}
	return nil
}

func usualSite(ctx context.Context, b *bench) error {
	return b.withSite(ctx, usualWarehouse, func(s *site) error {
		scenario := s.scenario(4, object{"type": "fixed", "time": 15})
		revealed := func(reveal object) contender { return s.planning(ctx, with(scenario, object{"reveal": reveal})) }
		zoned := with(s.world(), object{"zones": []object{{"rect": []float64{40, 24, 42, 26}, "cost": 0.5}}})
		return againstPeer(ctx, b, usualWarehouse, []entry{
			{"First plan, a fixed time", func() (time.Duration, error) {
				return s.planning(ctx, with(scenario, object{"world": s.freshWorld()}))()
			}, 0.3},
			{"A fixed time", s.planning(ctx, scenario), 0.05},
			{"An exponential time", revealed(object{"type": "exponential", "rate": 1.0 / 30}), 0.25},
			{"Three stages", revealed(stages(3)), 0.25},
			{"A gamma time with a mean of 30 s", revealed(gamma(30)), 0.25},
			{"A gamma time with a mean of 50 min", revealed(gamma(3000)), 0.25},
			{"50 min with a cost zone", s.planning(ctx, with(scenario, object{"world": zoned, "reveal": object{"type": "fixed", "time": 3000}})), 0.25},
		})
	})
}

func largeSite(ctx context.Context, b *bench) error {
	const outcomes, vehicles, spots, matrixSide, megabytes = 2000, 50, 200, 1000, 1024
	return b.withSite(ctx, largeWarehouse, func(s *site) error {
		scenario := s.scenario(outcomes, gamma(60))
		fresh := func() object { return with(scenario, object{"world": s.freshWorld()}) }
		matrix := object{"sources": s.pickFaces(matrixSide), "targets": s.pickFaces(matrixSide)}
		err := againstPeer(ctx, b, largeWarehouse, []entry{
			{"One vehicle, first plan", func() (time.Duration, error) { return s.planning(ctx, fresh())() }, 1},
			{"One vehicle, next plan", s.planning(ctx, scenario), 0.1},
			{"50 vehicles and 200 spots, first plan", func() (time.Duration, error) { return s.staging(ctx, fresh(), vehicles, spots)() }, 1},
			{"50 vehicles and 200 spots, next plan", s.staging(ctx, scenario, vehicles, spots), 0.4},
			{"A first matrix of 1000 × 1000", s.asking(ctx, "/v1/matrix", func() object { return with(matrix, object{"world": s.freshWorld()}) }), 1},
		})
		if err != nil {
			return err
		}
		return b.printPeak(s.server, "Peak memory of those, under `--memory-mb 1024`", megabytes)
	}, fmt.Sprint("--memory-mb=", megabytes))
}

// smallServer fails if a server of 512 MB refuses what it should take.
func smallServer(ctx context.Context, b *bench) error {
	const megabytes, rasterSide = 512, 2000
	header := fmt.Sprintf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d), }", rasterSide, rasterSide)
	raster := fmt.Appendf(nil, "\x93NUMPY\x01\x00\x76\x00%-117s\n", header)
	for at := range rasterSide * rasterSide {
		speed := 1.4 + 0.4*math.Sin(float64(at%rasterSide)/200)*math.Cos(float64(at/rasterSide)/300)
		raster = binary.LittleEndian.AppendUint32(raster, math.Float32bits(float32(speed)))
	}
	return b.withSite(ctx, usualWarehouse, func(s *site) error {
		scenario := s.scenario(4, gamma(30))
		if _, err := s.planning(ctx, scenario)(); err != nil {
			return err
		}
		id, err := s.upload(ctx, "resolution=0.05", raster)
		if err != nil {
			return err
		}
		overRaster := object{"world": object{"map": id, "speed": object{"map": id}}, "reveal": object{"type": "fixed", "time": 15}}
		if _, err := s.planning(ctx, with(scenario, overRaster))(); err != nil {
			return err
		}
		return b.printPeak(s.server, "Peak memory of a gamma plan, then a fixed time over a 2000² raster, under `--memory-mb 512`", megabytes)
	}, fmt.Sprint("--memory-mb=", megabytes))
}

// growth times each size of a problem at what is usual, and at ten times that.
func growth(ctx context.Context, b *bench) error {
	usual := warehouse{200, 100, 0.16, 100}
	finer, cluttered := usual, usual
	finer.resolution, cluttered.pallets = usual.resolution/math.Sqrt(10), 10*usual.pallets+9*4*usual.racks()
	return b.withSite(ctx, usual, func(s *site) error {
		fine, err := s.site(ctx, finer)
		if err != nil {
			return err
		}
		rough, err := s.site(ctx, cluttered)
		if err != nil {
			return err
		}
		first := func(s *site) contender {
			scenario := s.scenario(200, gamma(60))
			return func() (time.Duration, error) {
				return s.planning(ctx, with(scenario, object{"world": s.freshWorld()}))()
			}
		}
		scenario := s.scenario(200, gamma(60))
		for _, c := range []struct {
			large, usual string
			contenders   [2]contender
		}{
			{"2,000 outcomes", "200", [2]contender{s.planning(ctx, s.scenario(2000, gamma(60))), s.planning(ctx, scenario)}},
			{"8 million cells, first plan", "0.8 million", [2]contender{first(fine), first(s)}},
			{"5,600 corners, first plan", "560", [2]contender{first(rough), first(s)}},
			{"2,000 spots", "200", [2]contender{s.staging(ctx, scenario, 10, 2000), s.staging(ctx, scenario, 10, 200)}},
			{"100 vehicles", "10", [2]contender{s.staging(ctx, scenario, 100, 200), s.staging(ctx, scenario, 10, 200)}},
			{"30 stages", "3", [2]contender{s.planning(ctx, with(scenario, object{"reveal": stages(30)})), s.planning(ctx, with(scenario, object{"reveal": stages(3)}))}},
		} {
			times, err := race(b.rounds, c.contenders[:]...)
			if err != nil {
				return fmt.Errorf("%s: %w", c.large, err)
			}
			b.print(slowDown(c.large, times[0], c.usual, times[1], 0))
		}
		return nil
	})
}

// routes times the planner in this process, since a request over loopback takes longer than its route.
func routes(ctx context.Context, b *bench) error {
	w, random := usualWarehouse, seeded()
	file, err := mapfile.Read(w.file(), mapfile.Options{Limits: mapfile.Limits{Cells: math.MaxInt32}})
	if err != nil {
		return err
	}
	file.Map.Resolution = w.resolution
	pl := &planner.Planner{Kernel: b.kernel, Cache: store.NewCache(1 << 30), Runner: pool.New(pool.Options{Workers: 1, Memory: 1 << 30}), Limits: planner.DefaultLimits}
	point := func() world.Point {
		face := w.pickFace(random)
		return world.Point{X: face[0], Y: face[1]}
	}
	route := timed(func() error {
		task, err := pl.Plan(&planner.Scenario{World: world.Spec{Map: file.Map, Clearance: 0.4}, Start: point(), Outcomes: []planner.Outcome{{Target: point()}}})
		if err == nil {
			_, err = task.Solve(ctx)
		}
		return err
	})
	times, err := race(b.rounds, route, solving(ctx, b.kernel, problemOf(w.terrain())).run)
	if err == nil {
		b.print(slowDown("A route between new points", times[0], "one of our fields", times[1], 0.1))
	}
	return err
}
