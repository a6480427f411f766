package planner

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// probes is about how many places along a drive get exact paths to every target.
	probes = 8
	// maxStations bounds the places at which the grid is read, otherwise one a cell.
	maxStations = 2000
	// doubt is the relative error of a remaining cost between probes.
	doubt = 3e-4
)

// station is a moment of a drive at which the reveal may come.
type station struct {
	route.Point
	remaining []float64
	exact     bool
}

// appraise integrates over the reveal time. Remaining costs are read off the
// grid all along the drive, and corrected by exact paths from a few probes.
func (m *continuous) appraise(ctx context.Context, s *survey, drive route.Path) (*course, error) {
	drive = drive.Until(s.ground.Site, m.outlived(0)).WithoutFinalWait()
	then, chances := s.live(m.overall), s.problem.Constraints.Chance
	stations := m.stations(s, drive, then.members)
	c := &course{drive: drive, risks: make([]float64, len(chances))}
	branches, err := m.probe(ctx, s, c, stations, then.members)
	if err != nil {
		return nil, err
	}
	c.legs = []courseLeg{{drive, nil, 1, then, branches}}

	measure := s.problem.Objective.measure(then.p)
	last := stations[len(stations)-1]
	c.before = m.expect(stations, func(st *station) float64 { return st.Cost }) + s.ground.RunningCost(last.Vec)*m.excess(last.Time)
	c.value = c.before + m.expect(stations, func(st *station) float64 { return measure(st.remaining) })
	c.remaining = m.expect(stations, func(st *station) float64 { return mean(then.p, st.remaining) })

	alive := 1.0
	previous := make([]float64, len(chances))
	for _, st := range stations {
		margin := 1 + doubt
		if st.exact {
			margin = 1
		}
		c.worst, c.guard = max(c.worst, largest(st.remaining)), max(c.guard, margin*largest(st.remaining))
		// Between two stations, the greater of their risks counts.
		next := m.survival(st.Time)
		for k, chance := range chances {
			here := risk(then.p, st.remaining, chance.Limit/margin)
			c.risks[k] += (alive - next) * max(previous[k], here)
			previous[k] = here
		}
		alive = next
	}
	floats.AddScaled(c.risks, alive, previous)
	return c, nil
}

// stations divides a drive from the earliest reveal on, and reads the grid at each point.
func (m *continuous) stations(s *survey, drive route.Path, members []int) []station {
	drive = drive.From(s.ground.Site, m.earliest)
	length := 0.0
	for k := 1; k < len(drive); k++ {
		length += drive[k].Dist(drive[k-1].Vec)
	}
	// A short drive on a coarse grid still needs enough stations to integrate over.
	spacing := max(min(1, length/(8*probes)), length/maxStations)
	stations := []station{{Point: drive[0]}}
	for k := 1; k < len(drive); k++ {
		from, to := drive[k-1], drive[k]
		n := math.Ceil(from.Dist(to.Vec) / spacing)
		for i, at := 1.0, from; i < n; i++ {
			p := from.Lerp(to.Vec, i/n)
			if toll := at.TimeCost.Add(s.ground.ApproximateTravel(at.Vec, p, spacing)); toll.Time < to.Time {
				at = route.Point{Vec: p, TimeCost: toll}
				stations = append(stations, station{Point: at})
			}
		}
		stations = append(stations, station{Point: to})
	}
	for k := range stations {
		stations[k].remaining = s.read(members, stations[k].Vec)
	}
	return stations
}

// probe corrects the stations' remaining costs, and returns the paths from the last.
func (m *continuous) probe(ctx context.Context, s *survey, c *course, stations []station, members []int) ([]route.Path, error) {
	chosen := m.chooseProbes(stations)
	points := make([]world.Vec, len(chosen))
	for k, at := range chosen {
		points[k] = stations[at].Vec
	}
	paths, exact, err := s.fan(ctx, members, points...)
	if err != nil {
		return nil, err
	}
	corrections := make([][]float64, len(chosen))
	for k, at := range chosen {
		c.note(exact[k], stations[at].remaining, s.problem.Constraints.Chance)
		corrections[k] = floats.SubTo(make([]float64, len(members)), exact[k], stations[at].remaining)
		stations[at].remaining, stations[at].exact = exact[k], true
	}
	for k := 1; k < len(chosen); k++ {
		for at := chosen[k-1] + 1; at < chosen[k]; at++ {
			share := float64(at-chosen[k-1]) / float64(chosen[k]-chosen[k-1])
			floats.AddScaled(stations[at].remaining, 1-share, corrections[k-1])
			floats.AddScaled(stations[at].remaining, share, corrections[k])
			if !(floats.Sum(stations[at].remaining) < math.Inf(1)) {
				return nil, route.ErrNoWay
			}
		}
	}
	return paths[len(paths)-1], nil
}

// chooseProbes picks the ends, the worst station, and others evenly by length and probability together.
func (m *continuous) chooseProbes(stations []station) []int {
	last := len(stations) - 1
	chosen, worst := []int{0, last}, 0
	first, final := m.survival(stations[0].Time), m.survival(stations[last].Time)
	for k, next := 1, 1.0; k <= last; k++ {
		if largest(stations[k].remaining) > largest(stations[worst].remaining) {
			worst = k
		}
		along := float64(k) / float64(last)
		if first > final {
			along = (along + (first-m.survival(stations[k].Time))/(first-final)) / 2
		}
		if along*(probes-1) >= next {
			chosen, next = append(chosen, k), math.Floor(along*(probes-1))+1
		}
	}
	chosen = append(chosen, worst)
	slices.Sort(chosen)
	return slices.Compact(chosen)
}

// expect is the mean over the reveal time of a figure that is linear between
// stations and constant after the last. It is exact for any law.
func (m *continuous) expect(stations []station, figure func(*station) float64) float64 {
	before, excess := figure(&stations[0]), m.excess(stations[0].Time)
	sum := before
	for k := 1; k < len(stations); k++ {
		from, to := stations[k-1].Time, stations[k].Time
		now, next := figure(&stations[k]), m.excess(to)
		// The mean survival between the two. Its bounds repair the rounding of a long tail.
		alive := m.survival(to)
		if to > from {
			alive = min(max((excess-next)/(to-from), alive), m.survival(from))
		}
		sum += alive * (now - before)
		before, excess = now, next
	}
	return sum
}
