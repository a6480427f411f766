package solver

import "context"

// Refine returns a second-order solution for a point source at the grid position
// (x, y), given the first-order one from the same cost and seeds. The seeds are
// the nodes near the source, with the costs of straight lines to it.
//
// The singularities of the source and of obstacles' corners are factored out.
// Beside obstacles and jumps in cost the scheme falls back to first order. Every
// node lies on a way down to a seed, so Descend arrives. It takes O(n) time,
// since firstOrder gives the order in which to update the nodes. All kernels run the same code.
func (k Kernel) Refine(ctx context.Context, cost, firstOrder *Field, seeds []Seed, x, y float64) (*Field, error) {
	if err := checkGrids(cost.Grid, firstOrder); err != nil {
		return nil, err
	}
	if err := checkSeeds(cost.Grid, seeds); err != nil {
		return nil, err
	}
	r, order := newRefiner(cost, firstOrder, vec{x, y})
	for _, seed := range seeds {
		if n := &r.nodes[r.index(seed.Node)]; n.cost < Far {
			n.value = min(n.value, seed.Value)
		}
	}
	if err := r.run(ctx, order); err != nil {
		return nil, err
	}
	u := NewField(cost.Grid, Far)
	row := make([]float32, u.W)
	for j := range u.H {
		for i, n := range r.nodes[r.index(Node{0, j}):][:u.W] {
			row[i] = n.value
		}
		u.SetRow(j, row)
	}
	return u, nil
}

// RefineBytes bounds the memory that Refine holds besides its arguments, its result included.
func RefineBytes(g Grid) int64 {
	const perNode = 12 + 2*8 + 4 + 16 // The node, sorting it, the result, and its share of the corners in clutter.
	return perNode * int64(g.Tiles()) * TileNodes
}

// A refiner holds the nodes row by row, with a blocked border as wide as the stencil.
type refiner struct {
	nodes   []refined
	stride  int
	factors []factor
	// factorReach is how far from its apex a factor is evaluated exactly. Growing with the grid, it keeps the order.
	factorReach float64
	// repairs holds nodes that were updated before a neighbour that turned out lower.
	repairs queue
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

func (r *refiner) position(index int) vec {
	j := int(uint32(index) / uint32(r.stride)) //nolint:gosec // Grids hold fewer than 2³¹ values, and this divides faster.
	return vec{float64(index - j*r.stride - stencilReach), float64(j - stencilReach)}
}

// newRefiner also returns the reached nodes, in order of their first-order values.
func newRefiner(cost, firstOrder *Field, source vec) (*refiner, []entry) {
	r := &refiner{stride: cost.W + 2*stencilReach, factors: []factor{sourceFactor: {apex: source}}}
	r.factorReach = max(24, float64(max(cost.W, cost.H))/16)
	r.nodes = make([]refined, r.stride*(cost.H+2*stencilReach))
	for at := range r.nodes {
		r.nodes[at] = refined{value: Far, cost: Blocked}
	}
	order := make([]entry, 0, cost.Nodes())
	for j := range cost.H {
		fieldRow, row := cost.Index(Node{0, j}), r.index(Node{0, j})
		for i := range cost.W {
			from, to := fieldRow+whole(i)*TileSide+i%TileSide, row+i
			r.nodes[to].cost = cost.Values[from]
			if v := firstOrder.Values[from]; v < Far {
				order = append(order, newEntry(v, to))
			}
		}
	}
	return r, sortEntries(order)
}

func (r *refiner) run(ctx context.Context, order []entry) error {
	const pollEvery = 1 << 12
	for count := 0; len(order)+len(r.repairs) > 0; count++ {
		if count%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if len(r.repairs) > 0 {
			_, at := r.repairs.pop()
			r.visit(at)
		} else {
			r.visit(int(order[0].index))
			order = order[1:]
		}
	}
	return nil
}

// visit updates a node. The first-order solution orders nodes wrongly where
// fronts meet and on plateaus, so it also queues neighbours that came too early.
func (r *refiner) visit(at int) {
	// The gains, as shares of the node's cost, that overturn a seed, which is more
	// exact than the scheme unless a way round is cheaper, and an earlier update.
	const beatsSeed, beatsUpdate = 0.05, 0.001
	n, p := &r.nodes[at], r.position(at)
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
	for _, next := range [...]int{at - 1, at + 1, at - r.stride, at + r.stride} {
		if m := &r.nodes[next]; oneIf(m.factor != 0)&oneIf(m.value > n.value) != 0 {
			r.repairs.push(n.value, next)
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
		n.factor = int32(len(r.factors)) //nolint:gosec // Grids hold fewer than 2³¹ values.
		r.factors = append(r.factors, f)
	}
}
