package fleet

import (
	"context"
	"slices"
)

// enumerationWork is about that of trying every lineup, in costs read.
func (t *table) enumerationWork() float64 {
	lineups, each := 1.0, 0
	for v := range t.Vehicles {
		choices := 0
		for spot := range t.Capacity {
			if t.reaches(v, spot) {
				choices++
			}
		}
		lineups *= float64(choices)
	}
	for m := range t.layers {
		each += t.layers[m].work()
	}
	return lineups * float64(each)
}

// enumerate calls visit with every lineup, and its value less the price of driving. The lineup must not be kept.
func (t *table) enumerate(ctx context.Context, visit func(l Lineup, value float64) error) error {
	l, room := make(Lineup, len(t.Vehicles)), slices.Clone(t.Capacity)
	// least[v][m] holds the outcomes' costs in layer m from the vehicles before v.
	least := make([][][]float64, len(l))
	for v := range least {
		for m := range t.layers {
			least[v] = append(least[v], slices.Repeat([]float64{Far}, len(t.layers[m].Odds.P)))
		}
	}
	var caps capping
	var place func(v int) error
	place = func(v int) (err error) {
		for spot := 0; spot < len(room) && err == nil; spot++ {
			if room[spot] == 0 || !t.reaches(v, spot) {
				continue
			}
			if l[v] = spot; v == len(l)-1 {
				value := 0.0
				for m := range t.layers {
					layer := &t.layers[m]
					value += layer.Chance * layer.value(t.state(layer, v, spot), caps.set(layer.Odds.P, least[v][m]))
				}
				err = visit(l, value)
				continue
			}
			for m := range t.layers {
				t.state(&t.layers[m], v, spot).lower(least[v+1][m], least[v][m])
			}
			room[spot]--
			if err = place(v + 1); err == nil {
				err = ctx.Err()
			}
			room[spot]++
		}
		return err
	}
	return place(0)
}
