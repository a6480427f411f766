package layout

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
)

// Fleet is the fleet.Site of a layout. It keeps the ways and the costs that it finds, so that one serves many
// plans for the outcomes of the site's schedule. It is not safe for concurrent use.
type Fleet struct {
	*Site
	outcomes []int
	numbers  map[lanes.Place]int
	places   []fleetPlace
}

// fleetPlace is a place, and what is known of it so far.
type fleetPlace struct {
	lanes.Place
	costs []float64
	ways  *fleetWays
}

// Fleet returns the site for a fleet.
func (s *Site) Fleet() *Fleet {
	return &Fleet{Site: s, outcomes: s.Schedule.Odds().Outcomes, numbers: map[lanes.Place]int{}}
}

// Place returns the number of a place.
func (f *Fleet) Place(p lanes.Place) int {
	k, known := f.numbers[p]
	if !known {
		k, f.numbers[p], f.places = len(f.places), len(f.places), append(f.places, fleetPlace{Place: p})
	}
	return k
}

// Capacity returns that of each spot.
func (f *Fleet) Capacity() []int {
	capacity := make([]int, len(f.Spots))
	for k, s := range f.Spots {
		capacity[k] = max(s.Capacity, 1)
	}
	return capacity
}

// Costs implements fleet.Site.
func (f *Fleet) Costs(ctx context.Context, places []int) ([][]float64, error) {
	var missing []int
	for _, k := range places {
		if f.places[k].costs == nil {
			missing = append(missing, k)
		}
	}
	if slices.Sort(missing); len(missing) > 0 {
		missing = slices.Compact(missing)
		asked := make([]lanes.Place, len(missing))
		for n, k := range missing {
			asked[n] = f.places[k].Place
		}
		// Searches from the targets serve every later plan too.
		forwards, backwards := f.searches(len(asked), len(f.outcomes))
		fromTargets := backwards <= forwards || len(asked) > fewPlaces && f.base.FieldsFit(len(f.outcomes)) && f.afford(backwards) == nil
		if err := f.costs(ctx, asked, f.outcomes, fromTargets, func(n int, costs []float64) { f.places[missing[n]].costs = slices.Clone(costs) }); err != nil {
			return nil, err
		}
	}
	rows := make([][]float64, len(places))
	for n, k := range places {
		rows[n] = f.places[k].costs
	}
	return rows, nil
}

// Ways implements fleet.Site.
func (f *Fleet) Ways(ctx context.Context, from int) (fleet.Ways, error) {
	if f.places[from].ways == nil {
		spots := make([]lanes.Place, len(f.Spots))
		for k, s := range f.Spots {
			spots[k] = s.Place
		}
		ways := f.tree(f.Before, f.places[from].Place).Ways(spots...)
		w := &fleetWays{ends: ways.Ends, stops: make([]fleetStop, len(ways.Stops))}
		depths := make([]int, len(ways.Stops))
		for k, stop := range ways.Stops {
			s := fleetStop{stop.Time.Seconds(), int32(f.Place(stop.Place)), int32(k), int32(k)}
			if p := stop.Previous; p >= 0 {
				s.previous, s.jump, depths[k] = int32(p), int32(p), depths[p]+1
				if j := w.stops[p].jump; depths[p]-depths[j] == depths[j]-depths[w.stops[j].jump] {
					s.jump = w.stops[j].jump
				}
			}
			w.stops[k] = s
		}
		f.places[from].ways = w
	}
	return f.places[from].ways, ctx.Err()
}

// fleetWays is the tree of the ways from one place to the spots.
type fleetWays struct {
	stops []fleetStop
	ends  []int
}

// fleetStop has the stop before it, and a jump to an earlier one (Myers), so that
// a way is searched in logarithmic time. Those of the first stop are itself.
type fleetStop struct {
	time                  float64
	place, previous, jump int32
}

func (w *fleetWays) Time(spot int) float64 {
	if w.ends[spot] < 0 {
		return math.Inf(1)
	}
	return w.stops[w.ends[spot]].time
}

func (w *fleetWays) At(spot int, t float64) fleet.Position {
	k, due := int32(w.ends[spot]), t-lanes.Resolution/2
	for s := &w.stops[k]; s.previous != k && w.stops[s.previous].time >= due; s = &w.stops[k] {
		if k = s.previous; w.stops[s.jump].time >= due {
			k = s.jump
		}
	}
	return fleet.Position{Place: int(w.stops[k].place), Delay: max(w.stops[k].time-t, 0)}
}

func (w *fleetWays) Least(spot int, from, to float64) fleet.Position {
	return fleet.LeastByTime(w, spot, from, to)
}
