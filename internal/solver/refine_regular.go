package solver

// visitRegular does what visit does, in a fraction of the instructions, for the
// great majority of nodes: those that come in turn, on smooth and open ground
// far from any apex, with two upwind nodes along each axis. For others it
// does nothing and reports false.
func (r *refiner) visitRegular(at int) bool {
	nodes, stride := r.nodes, r.stride
	below, row, above := (*[3]refined)(nodes[at-stride-1:]), (*[5]refined)(nodes[at-2:]), (*[3]refined)(nodes[at+stride-1:])
	backX, backY := 2*oneIf(row[3].value < Far)-1, 2*oneIf(above[1].value < Far)-1
	n, x1, x2, y1, y2 := &row[2], &row[2+backX], &row[2+2*backX], &nodes[at+backY*stride], &nodes[at+2*backY*stride]
	c := n.cost
	switch {
	case row[1].value+row[3].value < Far || below[1].value+above[1].value < Far || n.value < Far: // Out of turn.
		return false
	case x2.value > x1.value || y2.value > y1.value || x1.factor != y1.factor || x1.factor == 0:
		return false
	case abs(x1.cost-c)+abs(x2.cost-c)+abs(y1.cost-c)+abs(y2.cost-c) > smoothCurve/2*c:
		return false
	case below[0].cost+below[2].cost+above[0].cost+above[2].cost >= Far: // Perhaps a corner.
		return false
	}
	p, f := vecOf(r.node(at)), &r.factors[x1.factor]
	if p.minus(f.apex).squared() < r.factorReach*r.factorReach {
		return false
	}
	// Of the factor's remainder, only the cubic term survives in a second-order difference.
	from, _ := f.origin(p)
	dx, dy := float32(p.x-from.x), float32(p.y-from.y)
	inverse, reach := 1/(dx*dx+dy*dy), c*(2.0/3)
	cubic := reach * dx * dy * inverse * inverse * sqrt(inverse)

	// The levels are measured from x1, which keeps float32 exact enough.
	levelX := (x1.value-x2.value)*(1.0/3) - float32(backX)*cubic*dy
	levelY := (y1.value - x1.value) + (y1.value-y2.value)*(1.0/3) - float32(backY)*cubic*dx
	d := levelY - levelX
	rise := (levelX + levelY + sqrt(2*reach*reach-d*d)) / 2
	if aboveLowest := rise - min(y1.value-x1.value, 0); abs(d) >= reach || aboveLowest <= leastRise*c || aboveLowest > c {
		return false
	}
	n.value, n.factor = x1.value+rise, x1.factor
	return true
}
