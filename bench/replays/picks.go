package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hedgeway/hedgeway/client"
)

// picks is a log of the cells of a warehouse that were picked from on each day.
type picks struct {
	cells map[string]client.Point
	days  map[time.Time][]string
}

func readPicks(file string) (*picks, error) {
	p := &picks{map[string]client.Point{}, map[time.Time][]string{}}
	return p, readRows(file, []string{"DATE", "AlleyCell", "Coord"}, func(cells []string) error {
		var at client.Point
		day, err := time.Parse("1/2/2006", cells[0])
		err = cmp.Or(err, json.Unmarshal([]byte(cells[2]), &at))
		p.cells[cells[1]], p.days[day] = at, append(p.days[day], cells[1])
		return err
	})
}

// layout is our own, since the log has none: one-way aisles between two two-way roads, with a bay at the exit of each aisle.
func (p *picks) layout() (l *client.Layout, bays []string) {
	const south, north, bayDepth = 4.5, 24, 1.5
	l = new(client.Layout)
	node := func(id string, at client.Point) { l.Nodes = append(l.Nodes, client.Node{ID: id, At: at}) }
	lane := func(from, to string, twoWay bool) {
		l.Lanes = append(l.Lanes, client.Lane{From: from, To: to, TwoWay: &twoWay})
	}
	aisles := map[float64][]string{}
	for _, id := range slices.Sorted(maps.Keys(p.cells)) {
		node(id, p.cells[id])
		aisles[p.cells[id][0]] = append(aisles[p.cells[id][0]], id)
	}
	for k, x := range slices.Sorted(maps.Keys(aisles)) {
		s, n, bay := fmt.Sprint("S", k), fmt.Sprint("N", k), fmt.Sprint("P", k)
		node(s, client.Point{x, south})
		node(n, client.Point{x, north})
		if k > 0 {
			lane(fmt.Sprint("S", k-1), s, true)
			lane(fmt.Sprint("N", k-1), n, true)
		}
		slices.SortStableFunc(aisles[x], func(a, b string) int { return cmp.Compare(p.cells[a][1], p.cells[b][1]) })
		aisle, beside, y := slices.Concat([]string{s}, aisles[x], []string{n}), n, north+bayDepth
		if k%2 == 0 {
			slices.Reverse(aisle)
			beside, y = s, south-bayDepth
		}
		for i := 1; i < len(aisle); i++ {
			lane(aisle[i-1], aisle[i], false)
		}
		l.Nodes, bays = append(l.Nodes, client.Node{ID: bay, At: client.Point{x, y}, Parking: new(true)}), append(bays, bay)
		lane(beside, bay, true)
	}
	node("pack", client.Point{8, south})
	lane("pack", "S0", true)
	return l, bays
}

// request shuffles each day's picks, and lets them come at random. The first half of the days is the history.
func (p *picks) request(random *rand.Rand, vehicles int, gap float64) (*client.ReplayRequest, error) {
	const speed, service = 1.5, 15.0
	layout, bays := p.layout()
	r := &client.ReplayRequest{World: client.World{Layout: layout, Speed: new(client.Quantity)}, Service: new(service)}
	for k := range vehicles {
		r.Vehicles = append(r.Vehicles, client.Vehicle{StartPlace: &bays[k%len(bays)]})
	}
	now := 0.0
	for k, day := range slices.SortedFunc(maps.Keys(p.days), time.Time.Compare) {
		log := &r.Orders
		if k < len(p.days)/2 {
			log = &r.History
		}
		for _, i := range random.Perm(len(p.days[day])) {
			now += gap * random.ExpFloat64()
			order := client.Order{Place: &p.days[day][i], ToPlace: new("pack")}
			if err := order.Time.FromSeconds(now); err != nil {
				return nil, err
			}
			log.List = append(log.List, order)
		}
	}
	return r, r.World.Speed.FromConstant(speed)
}
