package solver

import "context"

// A refiner holds the nodes row by row, with a blocked border as wide as the stencil.
type refiner struct {
	nodes   []refined
	stride  int
	factors []factor
	// factorReach is how far from its apex a factor is evaluated exactly. Growing with the grid, it keeps the order.
	factorReach float64

	firstOrder *Field
	waiting    []int8 // For how many more neighbours each node waits.
	// front holds nodes whose turn has come, and nodes to repair: they went before a neighbour that turned out lower.
	front queue

	roadmap *RoadmapSolution
	isGate  []bool // nil without a roadmap
}

type refined struct {
	value, cost float32
	factor      int32 // 0 until the node's turn has come.
}

const (
	stencilReach = 2
	sourceFactor = 1
)

func (r *refiner) index(n Node) int { return (n.J+stencilReach)*r.stride + n.I + stencilReach }

func (r *refiner) node(index int) Node {
	j := int(uint32(index) / uint32(r.stride)) // Dividing 32 bits is faster.
	return Node{index - j*r.stride - stencilReach, j - stencilReach}
}

func newRefiner(cost, firstOrder *Field, source vec) *refiner {
	r := &refiner{
		firstOrder:  firstOrder,
		stride:      cost.W + 2*stencilReach,
		factors:     []factor{sourceFactor: {apex: source}},
		factorReach: max(16, float64(max(cost.W, cost.H))/24),
	}
	r.nodes = make([]refined, r.stride*(cost.H+2*stencilReach))
	r.waiting = make([]int8, len(r.nodes))
	row := make([]float32, r.stride)
	for j := -stencilReach; j < cost.H+stencilReach; j++ {
		cost.readRow(Node{-stencilReach, j}, row)
		nodes := r.nodes[r.index(Node{-stencilReach, j}):][:len(row)]
		for i, c := range row {
			nodes[i] = refined{value: Far, cost: c}
		}
	}
	r.countWaiting()
	return r
}

func (r *refiner) seed(seeds []Seed) {
	for _, seed := range seeds {
		if n := &r.nodes[r.index(seed.Node)]; n.cost < Far {
			n.value = min(n.value, seed.Value)
		}
	}
}

// field returns the values in the layout of a Field.
func (r *refiner) field() *Field {
	u := NewField(r.firstOrder.Grid, Far)
	row := make([]float32, u.W)
	for j := range u.H {
		for i, n := range r.nodes[r.index(Node{0, j}):][:u.W] {
			row[i] = n.value
		}
		u.SetRow(Node{0, j}, row)
	}
	return u
}

// countWaiting counts each node's neighbours that are lower at first order,
// or equal and earlier in the grid, and queues the nodes that have none.
func (r *refiner) countWaiting() {
	u := r.firstOrder
	below, row, above := make([]float32, u.W+2), make([]float32, u.W+2), make([]float32, u.W+2)
	u.readRow(Node{-1, -1}, row)
	u.readRow(Node{-1, 0}, above)
	for j := range u.H {
		below, row, above = row, above, below
		u.readRow(Node{-1, j + 1}, above)
		for i, at := 1, r.index(Node{0, j}); i <= u.W; i, at = i+1, at+1 {
			if v := row[i]; v < Far {
				r.waiting[at] = int8(oneIf(row[i-1] <= v) + oneIf(below[i] <= v) + oneIf(row[i+1] < v) + oneIf(above[i] < v))
				if r.waiting[at] == 0 {
					r.front.push(v, at)
				}
			}
		}
	}
}

// run visits each node after those that it waits for. Regular nodes go at once,
// and so mostly along rows. The others go in order of value, which lets them
// see all lower nodes nearby.
func (r *refiner) run(ctx context.Context) error {
	const pollEvery = 1 << 12
	var ready []int
	// The front's keys are of first order, and so may be below the refined values of the roadmap.
	const lead = 1.1
	for count := 0; len(ready) > 0 || r.roadmap.catchUp(&r.front, lead, r.offer); count++ {
		if count%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		var at int
		if last := len(ready) - 1; last >= 0 {
			at, ready = ready[last], ready[:last]
			if r.isGate != nil && r.isGate[at] || !r.visitRegular(at) {
				r.front.push(r.firstOrder.At(r.node(at)), at)
				continue
			}
		} else {
			_, at = r.front.pop()
			repair := r.nodes[at].factor != 0
			if r.visit(at); r.isGate != nil && r.isGate[at] {
				gate, _ := r.roadmap.Gate(r.firstOrder.Index(r.node(at)))
				r.roadmap.Seed(gate, r.nodes[at].value)
			}
			if repair {
				continue
			}
		}
		ready = r.release(r.release(r.release(r.release(ready, at-r.stride), at+r.stride), at-1), at+1)
	}
	return nil
}

// release tells the node at index that a neighbour is done, and appends it to ready if that was the last it waited for.
func (r *refiner) release(ready []int, index int) []int {
	if r.waiting[index]--; r.waiting[index] == 0 {
		return append(ready, index)
	}
	return ready
}

// visit updates a node. The first-order solution orders nodes wrongly where
// fronts meet and on plateaus, so it also queues neighbours that came too early.
func (r *refiner) visit(at int) {
	// The gains, as shares of the node's cost, that overturn a seed, which is more
	// exact than the scheme unless a way round is cheaper, and an earlier update.
	const beatsSeed, beatsUpdate = 0.05, 0.001
	n, p := &r.nodes[at], vecOf(r.node(at))
	v, ray, id := r.update(at, p)
	switch {
	case v < n.value-beatsSeed*n.cost, n.factor != 0 && v < n.value-beatsUpdate*n.cost:
		n.value = v
	case n.factor != 0:
		return
	default: // A seed that stands, or a node that no neighbour has reached yet.
		id, ray = sourceFactor, p.minus(r.factors[sourceFactor].apex)
	}
	n.factor = id
	if r.nodes[at-r.stride-1].cost+r.nodes[at-r.stride+1].cost+r.nodes[at+r.stride-1].cost+r.nodes[at+r.stride+1].cost >= Far {
		r.factorCorner(at, p, ray)
	}
	r.requeueAbove(at)
}

// requeueAbove queues the neighbours that have had their turn, but lie above the node.
func (r *refiner) requeueAbove(at int) {
	n := &r.nodes[at]
	for _, next := range [...]int{at - 1, at + 1, at - r.stride, at + r.stride} {
		if m := &r.nodes[next]; oneIf(m.factor != 0)&oneIf(m.value > n.value) != 0 {
			r.front.push(n.value, next)
		}
	}
}

// nearerFactor chooses between the factors of a node's upwind neighbours.
func (r *refiner) nearerFactor(p vec, a, b int32) int32 {
	if a == b || a == 0 || b == 0 {
		return max(a, b, sourceFactor)
	}
	if p.minus(r.factors[b].apex).squared() < p.minus(r.factors[a].apex).squared() {
		return b
	}
	return a
}

// factorCorner gives the node at p a factor of its own if rays that arrive along ray fan out from it.
func (r *refiner) factorCorner(at int, p, ray vec) {
	n := &r.nodes[at]
	if n.value >= Far || ray == (vec{}) {
		return
	}
	from, _ := r.factors[n.factor].origin(p)
	f := factor{apex: p, ray: ray.times(1 / ray.length()), lead: p.minus(from).length()}
	for _, d := range [...]Node{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}} {
		if r.nodes[at+d.J*r.stride+d.I].cost >= Far && r.nodes[at+d.I].cost+r.nodes[at+d.J*r.stride].cost < Far {
			f.fanRound(vecOf(d))
		}
	}
	if f.fans() {
		n.factor = int32(len(r.factors))
		r.factors = append(r.factors, f)
	}
}
