package planner

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/replay"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

func replayed(t *testing.T, q *replay.Query) *replay.Result {
	t.Helper()
	return must(solve(t.Context(), shared.Replay, q))(t)
}

func orderAt(time float64, place, to string) orderlog.Order {
	o := orderlog.Order{Time: orderlog.Time{Seconds: time}, Place: orderlog.Place{Name: place}}
	if to != "" {
		o.To = &orderlog.Place{Name: to}
	}
	return o
}

func logOf(t *testing.T, orders ...orderlog.Order) *orderlog.Log {
	t.Helper()
	return must(orderlog.FromList(orders))(t)
}

// onALine has the places a to e, 10 s apart, with spots at b and d and a vehicle at each end.
func onALine(t *testing.T, onLanes bool) *replay.Query {
	q := &replay.Query{
		World:    world.Spec{Bounds: rect(-5, -5, 45, 5)},
		Vehicles: []replay.Vehicle{{Start: travel.Location{Name: "a"}}, {Start: travel.Location{Name: "e"}}},
		Waiting:  &park.Waiting{Spots: []park.Spot{{Location: travel.Location{Name: "b"}}, {Location: travel.Location{Name: "d"}}}},
		History:  logOf(t, orderAt(0, "a", ""), orderAt(50, "e", "")),
		Orders:   logOf(t, orderAt(100, "c", "a"), orderAt(104, "e", ""), orderAt(106, "a", ""), orderAt(200, "b", "")),
		Service:  5, Limit: new(20.0),
	}
	layout := new(world.Layout)
	for k, id := range []string{"a", "b", "c", "d", "e"} {
		q.World.Places = append(q.World.Places, world.Place{ID: id, At: at(10*float64(k), 0)})
		if layout.Nodes = append(layout.Nodes, world.Node{ID: id, At: at(10*float64(k), 0)}); k > 0 {
			layout.Lanes = append(layout.Lanes, world.Lane{From: k - 1, To: k, TwoWay: true})
		}
	}
	if onLanes {
		q.World = world.Spec{Layout: layout}
	}
	return q
}

func sameRecord(t *testing.T, got replay.Figures, vehicles []int32, responses []float64, idleDriving float64) {
	t.Helper()
	if !slices.Equal(got.Vehicles, vehicles) {
		t.Fatalf("%s used the vehicles %v, want %v", got.Name, got.Vehicles, vehicles)
	}
	for i, want := range responses {
		near(t, fmt.Sprintf("%s's response %d", got.Name, i), got.Responses[i], want, 1e-5)
	}
	near(t, got.Name+"'s idle driving", got.IdleDriving, idleDriving, 1e-4)
}

// Vehicle 0 wins the tie for the first order, and is back at a at 145. Vehicle 1 sets off for d at 100.
func TestReplayWorkedByHand(t *testing.T) {
	t.Parallel()
	// On lanes it must reach d at 110 before it turns. It is free at e at 125, too late for the third order.
	r := replayed(t, onALine(t, true))
	sameRecord(t, r.Stay.Figures, []int32{0, 1, 0, 0}, []float64{20, 0, 39, 10}, 0)
	sameRecord(t, r.NearestSpot.Figures, []int32{0, 1, 0, 0}, []float64{20, 16, 39, 0}, 30)
	sameRecord(t, r.Home.Figures, []int32{0, 1, 0, 0}, []float64{20, 16, 39, 0}, 30)
	near(t, "the mean", r.Stay.MeanResponse, 17.25, 1e-9)
	near(t, "the 95th percentile", r.Stay.P95Response, 39, 1e-9)
	near(t, "the late share", *r.Stay.Late, 0.25, 0)
	near(t, "the busy time", r.Stay.BusyTime, (45+5+5+15)/4.0, 1e-9)
	near(t, "the utilization", r.Stay.Utilization, 70/(2*115.0), 1e-9)
	near(t, "the saving", r.Stay.Saving.Response, 17.25-r.Hedgeway.MeanResponse, 1e-9)
	if r.Homes[0].ID != "b" || r.Homes[1].ID != "d" || r.Duration != 100 || r.Home.Saving.Interval != nil {
		t.Errorf("the homes are %v, the duration %v and the interval %v", r.Homes, r.Duration, r.Home.Saving.Interval)
	}

	// On open ground it turns at once, after 4 s.
	r = replayed(t, onALine(t, false))
	sameRecord(t, r.Stay.Figures, []int32{0, 1, 0, 0}, []float64{20, 0, 39, 10}, 0)
	sameRecord(t, r.Home.Figures, []int32{0, 1, 0, 0}, []float64{20, 4, 39, 0}, 24)
}

func TestReplayWaitsForABusyVehicleAndUsesAnOrdersOwnService(t *testing.T) {
	t.Parallel()
	q := onALine(t, true)
	first := orderAt(100, "a", "")
	first.Service = new(12.0)
	q.Orders, q.Vehicles[0].FreeIn = logOf(t, first, orderAt(101, "a", "")), 7
	sameRecord(t, replayed(t, q).Stay.Figures, []int32{0, 0}, []float64{7, 18}, 0)
}

// randomShift has a ring of one-way lanes with random chords, and orders that favour some nodes.
func randomShift(t *testing.T, seed uint64, orders int) *replay.Query {
	const nodes, vehicles, past = 24, 4, 200
	random, layout := rand.New(rand.NewPCG(seed, 1)), new(world.Layout)
	for k := range nodes {
		layout.Nodes = append(layout.Nodes, world.Node{ID: fmt.Sprint(k), At: at(float64(k), 0), Parking: k%3 == 0})
		layout.Lanes = append(layout.Lanes, world.Lane{From: k, To: (k + 1) % nodes, Time: 1 + 4*random.Float64()},
			world.Lane{From: k, To: (k + 2 + random.IntN(nodes-3)) % nodes, Time: 5 + 20*random.Float64()})
	}
	list, now := make([]orderlog.Order, past+orders), 0.0
	for k := range list {
		now += 25 * random.ExpFloat64()
		list[k] = orderAt(now, fmt.Sprint(min(random.IntN(nodes), random.IntN(nodes))), []string{"", "1", "14"}[random.IntN(3)])
	}
	q := &replay.Query{World: world.Spec{Layout: layout}, History: logOf(t, list[:past]...), Orders: logOf(t, list[past:]...), Service: 8, MoveCost: 0.05}
	for range vehicles {
		q.Vehicles = append(q.Vehicles, replay.Vehicle{Start: travel.Location{Name: fmt.Sprint(random.IntN(nodes))}})
	}
	return q
}

// allPairs is the algorithm of Floyd and Warshall.
func allPairs(l *world.Layout) (times [][]float64, next [][]int) {
	for k := range l.Nodes {
		times, next = append(times, slices.Repeat([]float64{math.Inf(1)}, len(l.Nodes))), append(next, make([]int, len(l.Nodes)))
		times[k][k] = 0
	}
	for _, lane := range l.Lanes {
		times[lane.From][lane.To], next[lane.From][lane.To] = lane.Time, lane.To
	}
	for via := range times {
		for a := range times {
			for b := range times {
				if t := times[a][via] + times[via][b]; t < times[a][b] {
					times[a][b], next[a][b] = t, next[a][via]
				}
			}
		}
	}
	return times, next
}

// plainVehicle is at a node from some time on.
type plainVehicle struct {
	node, goal int
	from, free float64
}

// simulatePlainly moves the vehicles one lane at a time. act sets the goals of the idle ones.
func simulatePlainly(q *replay.Query, act func(now float64, fleet []plainVehicle)) (vehicles []int32, responses []float64, driven float64) {
	times, next := allPairs(q.World.Layout)
	node := func(name string) int {
		return slices.IndexFunc(q.World.Layout.Nodes, func(n world.Node) bool { return n.ID == name })
	}
	var fleet []plainVehicle
	now := q.Orders.Times[0]
	for _, v := range q.Vehicles {
		fleet = append(fleet, plainVehicle{node(v.Start.Name), -1, now, now})
	}
	for i := 0; i < q.Orders.Len(); {
		before := now
		now = q.Orders.Times[i]
		for _, v := range fleet {
			if before < v.free && v.free < now {
				now = v.free
			}
		}
		for k := range fleet {
			v := &fleet[k]
			for v.goal >= 0 && v.node != v.goal && v.from < now {
				lane := times[v.node][next[v.node][v.goal]]
				v.node, v.from, driven = next[v.node][v.goal], v.from+lane, driven+lane
			}
			v.from = max(v.from, now)
		}
		if now == q.Orders.Times[i] {
			place, to := node(q.Orders.Places[q.Orders.Place[i]].Name), node(q.Orders.Places[q.Orders.ToOf(i)].Name)
			best, arrival := 0, math.Inf(1)
			for k, v := range fleet {
				if t := v.from + times[v.node][place]; t < arrival-1e-7 {
					best, arrival = k, t
				}
			}
			free := arrival + q.Service + times[place][to]
			fleet[best], vehicles, responses = plainVehicle{to, -1, free, free}, append(vehicles, int32(best)), append(responses, arrival-now)
			i++
		}
		act(now, fleet)
	}
	return vehicles, responses, driven
}

func TestReplayAgreesWithAPlainSimulation(t *testing.T) {
	t.Parallel()
	for seed := range uint64(6) {
		q := randomShift(t, seed, 300)
		r, nodes := replayed(t, q), q.World.Layout.Nodes
		times, _ := allPairs(q.World.Layout)
		goals := map[string]func(k int, fleet []plainVehicle) int{
			"stay": func(int, []plainVehicle) int { return -1 },
			"home": func(k int, _ []plainVehicle) int { return int(r.Homes[k].At.X) },
			"nearest_spot": func(k int, fleet []plainVehicle) int {
				best := -1
				for n := range nodes {
					claimed := slices.ContainsFunc(fleet, func(v plainVehicle) bool { return v.goal == n })
					if nodes[n].Parking && !claimed && (best < 0 || times[fleet[k].node][n] < times[fleet[k].node][best]) {
						best = n
					}
				}
				return best
			},
		}
		for _, b := range r.Baselines() {
			vehicles, responses, driven := simulatePlainly(q, func(now float64, fleet []plainVehicle) {
				for k, v := range fleet {
					if v.free <= now && v.goal < 0 {
						fleet[k].goal = goals[b.Name](k, fleet)
					}
				}
			})
			sameRecord(t, b.Figures, vehicles, responses, driven)
		}
	}
}

func TestHomesAreTheBestFixedLineup(t *testing.T) {
	t.Parallel()
	for seed := range uint64(6) {
		q := randomShift(t, seed, 1)
		times, _ := allPairs(q.World.Layout)
		cost := func(homes ...int) (sum float64) {
			for _, p := range q.History.Place {
				place := slices.IndexFunc(q.World.Layout.Nodes, func(n world.Node) bool { return n.ID == q.History.Places[p].Name })
				sum += min(times[homes[0]][place], times[homes[1]][place], times[homes[2]][place], times[homes[3]][place])
			}
			return sum
		}
		best := math.Inf(1)
		for k := range 8 * 8 * 8 * 8 {
			best = min(best, cost(k%8*3, k/8%8*3, k/64%8*3, k/512*3))
		}
		h := replayed(t, q).Homes
		near(t, "the homes' cost", cost(int(h[0].At.X), int(h[1].At.X), int(h[2].At.X), int(h[3].At.X)), best, 1e-6)
	}
}

// onOpenGround moves a shift to open ground with a wall, where vehicles may wait anywhere.
func onOpenGround(q *replay.Query) *replay.Query {
	nodes := q.World.Layout.Nodes
	q.World = world.Spec{Bounds: rect(0, 0, 30, 20), Resolution: 0.5, Obstacles: []world.Shape{box(14.2, 4, 14.8, 16)}}
	for k, n := range nodes {
		q.World.Places = append(q.World.Places, world.Place{ID: n.ID, At: at(float64(2+k%6*5), float64(2+k/6*5))})
	}
	return q
}

func TestNoPolicySeesALaterOrder(t *testing.T) {
	t.Parallel()
	const same, all = 60, 120
	for _, lookahead := range []*coverage.Lookahead{nil, {HalfLife: 20}} {
		for _, onGround := range []bool{false, true} {
			q := randomShift(t, 1, all)
			if q.Lookahead = lookahead; onGround {
				q = onOpenGround(q)
			}
			first := replayed(t, q)
			// The later orders now come far sooner, all at one place. A policy that knew would wait there.
			var list []orderlog.Order
			for i, o := 0, q.Orders; i < all; i++ {
				if list = append(list, orderAt(o.Times[i], o.Places[o.Place[i]].Name, o.Places[o.ToOf(i)].Name)); i >= same {
					list[i] = orderAt(o.Times[same]+float64(i-same), "23", "22")
				}
			}
			q.Orders = logOf(t, list...)
			for k, p := range replayed(t, q).Policies() {
				if want := first.Policies()[k].Responses; !slices.Equal(p.Responses[:same], want[:same]) || slices.Equal(p.Responses, want) {
					t.Errorf("%s with lookahead %v, on ground %v: the responses were %v, and are %v", p.Name, lookahead, onGround, want, p.Responses)
				}
			}
		}
	}
}

func TestHedgewayBeatsSimplePoliciesAndTradesResponseForDriving(t *testing.T) {
	t.Parallel()
	for _, lookahead := range []*coverage.Lookahead{nil, {HalfLife: coverage.DefaultHalfLife}} {
		q := randomShift(t, 2, 1500)
		q.Lookahead, q.MoveCosts = lookahead, []float64{2, 0.05, 0.4}
		var shares []float64
		r := must(solve(progress.With(t.Context(), func(share float64) { shares = append(shares, share) }), shared.Replay, q))(t)
		if r.NearestSpot.Saving.Interval[0] <= 0 || lookahead != nil && r.Home.Saving.Interval[0] <= 0 {
			t.Errorf("with lookahead %v the savings are %+v and %+v", lookahead, r.NearestSpot.Saving, r.Home.Saving)
		}
		cheap, dear := r.Tradeoff[0], r.Tradeoff[len(r.Tradeoff)-1]
		if len(r.Tradeoff) != 3 || cheap.Record != r.Hedgeway.Record || dear.IdleDriving >= cheap.IdleDriving || dear.MeanResponse <= cheap.MeanResponse {
			t.Errorf("with lookahead %v the trade-off runs from %v s for %v s of driving to %v s for %v s", lookahead, cheap.MeanResponse, cheap.IdleDriving, dear.MeanResponse, dear.IdleDriving)
		}
		near(t, "the progress half way", shares[len(shares)/2], 0.5, 0.05)
	}
}

func TestLookaheadFollowsAChangeOfDemand(t *testing.T) {
	t.Parallel()
	q := onALine(t, true)
	var list []orderlog.Order
	for k := range 200 {
		list = append(list, orderAt(1000*float64(k), []string{"a", "e"}[k/100], "c"))
	}
	q.Vehicles, q.History, q.Orders, q.Lookahead = q.Vehicles[:1], logOf(t, list[:100]...), logOf(t, list[100:]...), &coverage.Lookahead{HalfLife: 10}
	r := replayed(t, q)
	near(t, "the last response from home", r.Home.Responses[99], 30, 1e-9)
	near(t, "an early response", r.Hedgeway.Responses[5], 30, 1e-9)
	near(t, "a response after two half-lives", r.Hedgeway.Responses[20], 10, 1e-9)
}

func TestReplayOnUnevenGroundTakesTheTimeOfRealPaths(t *testing.T) {
	t.Parallel()
	q := onALine(t, false)
	q.World.Resolution, q.World.Speed = 0.25, text("1+x/40")
	near(t, "the response", replayed(t, q).Stay.Responses[0], 40*math.Log(2/1.5), 0.02)
	q.World.Speed, q.World.Cost = nil, number(3)
	near(t, "the response where time costs more", replayed(t, q).Stay.Responses[0], 20, 1e-5)
}

func TestReplayKeepsToAreasAndCapacities(t *testing.T) {
	t.Parallel()
	q := onALine(t, false)
	q.World.Clearance, q.Waiting = 1, &park.Waiting{Areas: []park.Area{{ID: "yard", Shape: box(18, -2, 22, 2)}}}
	r := replayed(t, q)
	nearPoint(t, "the first home", r.Homes[0].At, at(18, 0), 1e-6)
	nearPoint(t, "the second home", r.Homes[1].At, at(22, 0), 1e-6)
	warns(t, r.Report, "give spots for an exact replay")

	q = onALine(t, true)
	q.Waiting.Spots = []park.Spot{{Location: travel.Location{Name: "c"}, Capacity: 2}}
	for _, p := range replayed(t, q).Policies()[1:3] {
		near(t, p.Name+"'s last response", p.Responses[3], 10, 1e-9)
	}
}

func TestReplayRefusals(t *testing.T) {
	t.Parallel()
	dated := func(texts ...string) *orderlog.Log {
		var list []orderlog.Order
		for _, text := range texts {
			list = append(list, orderlog.Order{Time: orderlog.Time{Text: text}, Place: orderlog.Place{Name: "a"}})
		}
		return logOf(t, list...)
	}
	for _, c := range []struct {
		change         func(*replay.Query)
		code           fault.Code
		pointer, words string
	}{
		{func(q *replay.Query) { q.Service = -1 }, fault.InvalidRequest, "/service", "give seconds"},
		{func(q *replay.Query) { q.MoveCosts = []float64{0, -1} }, fault.InvalidRequest, "/move_costs/1", "price"},
		{func(q *replay.Query) { q.Lookahead = &coverage.Lookahead{HalfLife: 1} }, fault.InvalidRequest, "/lookahead/half_life", "from 10"},
		{func(q *replay.Query) { q.Lookahead, q.Objective = &coverage.Lookahead{HalfLife: 50}, risk.WorstCase{} }, fault.InvalidRequest, "/objective", "mean"},
		{func(q *replay.Query) { q.Orders = dated("2026-02-03") }, fault.InvalidRequest, "/orders", "no times of day"},
		{func(q *replay.Query) { q.History, q.Orders = dated("2026-02-04T08:00"), dated("2026-02-03T08:00") }, fault.InvalidRequest, "/history", "future"},
		{func(q *replay.Query) { q.Orders = logOf(t, orderAt(100, "a", "dock")) }, fault.InvalidRequest, "/orders", `"dock"`},
		{func(q *replay.Query) { q.Vehicles[1].Start.Name = "f" }, fault.InvalidRequest, "/vehicles/1/start_place", `"f"`},
		{func(q *replay.Query) { q.Waiting.Spots = q.Waiting.Spots[:1] }, fault.Infeasible, "/vehicles", "room for 1"},
		{func(q *replay.Query) { q.World.Layout.Lanes[0].TwoWay = false }, fault.Unreachable, "/history", "[0, 0]"},
		{func(q *replay.Query) { q.World.Layout.Lanes[0].TwoWay, q.History = false, q.History.Slice(1, 2) }, fault.Unreachable, "/orders", "from c to a for the order at time 100"},
	} {
		q := onALine(t, true)
		c.change(q)
		_, err := solve(t.Context(), shared.Replay, q)
		refused(t, err, c.code, c.pointer, c.words)
	}
}

func TestReplayLearnsThePaceThatTheHistoryLacks(t *testing.T) {
	t.Parallel()
	q := randomShift(t, 3, 300)
	want := replayed(t, q).Hedgeway.MeanResponse
	dates := *q.History
	dates.Clock, q.History = orderlog.Dates, &dates
	r := replayed(t, q)
	warns(t, r.Report, "how often orders come")
	near(t, "the mean response", r.Hedgeway.MeanResponse, want, 0.05*want)
}

// A replay plans more coarsely, so this holds it to what a fleet manager gets from fleet plans.
func TestFleetPlansGiveWhatTheirReplayShows(t *testing.T) {
	t.Parallel()
	for _, lookahead := range []*coverage.Lookahead{nil, {HalfLife: 1e9}} {
		q := randomShift(t, 2, 200)
		q.Lookahead = lookahead
		want := replayed(t, q).Hedgeway
		gap, _ := q.History.MeanGap()
		live := &FleetQuery{Scenario: Scenario{World: q.World, MoveCost: q.MoveCost, Reveal: reveal.Exponential{Rate: 1 / gap}}}
		if lookahead != nil {
			live.Lookahead = &coverage.Lookahead{HalfLife: lookahead.HalfLife, BusyTime: want.BusyTime}
		}
		for _, c := range q.History.Counts() {
			live.Outcomes = append(live.Outcomes, Outcome{Place: q.History.Places[c.Place].Name, Probability: new(float64(c.Orders))})
		}
		_, responses, driven := simulatePlainly(q, func(now float64, fleet []plainVehicle) {
			live.Vehicles = nil
			for _, v := range fleet {
				live.Vehicles = append(live.Vehicles, Vehicle{StartPlace: fmt.Sprint(v.node), FreeIn: v.from - now})
			}
			for k, v := range must(shared.Fleet(t.Context(), live))(t).Vehicles {
				if fleet[k].free <= now {
					fleet[k].goal = int(v.Waypoint.X)
				}
			}
		})
		near(t, fmt.Sprint("the mean response with lookahead ", lookahead), stat.Mean(responses, nil), want.MeanResponse, 0.06*want.MeanResponse)
		near(t, fmt.Sprint("the idle driving with lookahead ", lookahead), driven, want.IdleDriving, 0.1*want.IdleDriving)
	}
}
