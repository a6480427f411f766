package visibility

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// spacing, in cells, is the most between two samples of an outline. Below 1, their cells share a node.
	spacing = 0.9
	// mostSamples bounds the samples that are kept, and with them the roadmap.
	mostSamples = 1 << 20
	// stepsPerSample is its work, as mostSteps counts.
	stepsPerSample = 8
)

// FindRoadmap returns the ways through the passages that the vehicle fits and a site's grid closes
// or lengthens, or nil if there are none. It may return ErrTooCluttered.
//
// Any passage has an obstacle on at least one side. So this follows the outline of the
// free space, and keeps the stretches that no walk over the nodes beside them follows too.
func FindRoadmap(ctx context.Context, o *Outline, each world.Each) (*route.Roadmap, error) {
	batches, err := collect(ctx, each, len(o.arcs)+len(o.sides), mostSamples, func(samples []sample, from, to int) ([]sample, int) {
		f := follower{Outline: o, samples: samples}
		for i := from; i < to && f.steps <= mostSteps; i++ {
			if i < len(o.arcs) {
				f.followArc(&o.arcs[i])
			} else {
				f.followSide(o.sides[i-len(o.arcs)])
			}
		}
		return f.samples, f.steps
	})
	if err != nil {
		return nil, err
	}
	samples := slices.Concat(batches...)
	edges, err := joinSamples(ctx, o, samples, each)
	if err != nil {
		return nil, err
	}
	return roadmapOf(o.site, samples, slices.Concat(edges...)), ctx.Err()
}

// sample is a point on the outline, or just off it.
type sample struct {
	at vec
	// node, if there is one, is an open corner of the sample's cell that it sees.
	node    solver.Node
	hasNode bool
	// continues is set if the roadmap has an edge from the sample before this one, and ends at the end of an arc or a side.
	continues, ends bool
}

// follower samples the outline, and keeps the ends of each part and the samples that the roadmap needs.
type follower struct {
	*Outline
	samples []sample
	steps   int
	parts   intervals
}

func (f *follower) sample(p vec) sample {
	f.steps += stepsPerSample
	node, ok := f.nodeBeside(p)
	return sample{at: p, node: node, hasNode: ok}
}

// follow takes n + 1 samples of a curve, and calls join to lead the roadmap from one to the next where it must.
func (f *follower) follow(n int, at func(share float64) vec, join func(share float64)) {
	last := f.sample(at(0))
	f.samples = append(f.samples, last)
	for k, kept := 1, true; k <= n; k++ {
		next := f.sample(at(float64(k) / float64(n)))
		if next.continues = !f.walkFollows(&last, &next); next.continues {
			if !kept {
				f.samples = append(f.samples, last)
			}
			join(float64(k-1) / float64(n))
		}
		if next.ends = k == n; next.continues || next.ends {
			f.samples = append(f.samples, next)
		}
		last, kept = next, next.continues
	}
}

func (f *follower) followArc(a *arc) {
	n := math.Ceil(2 * a.half * max(a.radius/spacing, 2/math.Pi))
	f.follow(int(n), func(share float64) vec { return a.point((2*share - 1) * a.half) }, func(share float64) {
		from := (2*share - 1) * a.half
		p := polyline{clear: f.sees, epsilon: f.epsilon, points: route.Stationary(a.point(from))}
		p.circumscribe(a, from, 2*a.half/n)
		for _, q := range p.points[1 : len(p.points)-1] {
			f.samples = append(f.samples, sample{at: q.Vec, continues: true})
		}
	})
}

func (f *follower) followSide(s side) {
	a, b := f.ends(s)
	a, b = a.Add(s.normal.Scale(f.epsilon)), b.Add(s.normal.Scale(f.epsilon))
	if along := b.Sub(a); along.Cross(s.normal) > 0 { // Like an arc, it goes with the obstacle on its left.
		a, b = b, a
	}
	var steps int
	f.parts, steps = f.appendExposed(f.parts[:0], a, b)
	f.steps += steps
	for _, part := range f.parts {
		from, to := a.Lerp(b, part.lo), a.Lerp(b, part.hi)
		if !f.boundary.Solid(from.Lerp(to, 0.5)) {
			f.follow(int(from.Dist(to)/spacing)+1, func(share float64) vec { return from.Lerp(to, share) }, func(float64) {})
		}
	}
}

// walkFollows reports whether the grid has a way between two samples that is about as good as the straight one.
func (o *Outline) walkFollows(a, b *sample) bool {
	if !a.hasNode || !b.hasNode || !joined(o.site, a.node, b.node) {
		return false
	}
	// Where it is one node wide, a slanting passage is a staircase, which is up to 41% too long.
	const slant = 0.05 // in cells, between two samples
	d := b.at.Sub(a.at)
	return a.node == b.node || min(math.Abs(d.X), math.Abs(d.Y)) < slant || inOpenCell(o.site, a.node) || inOpenCell(o.site, b.node)
}

// inOpenCell reports whether the open node n is a corner of a cell whose corners are all open.
func inOpenCell(site *world.Site, n solver.Node) bool {
	open := func(di, dj int) bool { return site.Open(solver.Node{I: n.I + di, J: n.J + dj}) }
	return open(1, 0) && (open(0, 1) && open(1, 1) || open(0, -1) && open(1, -1)) ||
		open(-1, 0) && (open(0, 1) && open(-1, 1) || open(0, -1) && open(-1, -1))
}

// joinSamples returns the roadmap's edges: those along the outline, and those that join its parts, end
// to end and across passages. For these a sample takes the nearest that it sees in each octant (a Yao graph).
func joinSamples(ctx context.Context, o *Outline, samples []sample, each world.Each) ([][][2]int32, error) {
	const across = 1.5 // in cells: the widest passage that the grid can close
	samplesIn := o.sort(len(samples), func(i int) box { return box{samples[i].at, samples[i].at} })
	return collect(ctx, each, len(samples), 4*mostSamples, func(edges [][2]int32, from, to int) (_ [][2]int32, steps int) {
		for i := int32(from); i < int32(to); i++ {
			s := &samples[i]
			if s.continues {
				edges = append(edges, [2]int32{i - 1, i})
			}
			reach := across
			if s.hasNode {
				if reach = spacing; !s.ends {
					continue
				}
			}
			var nearest [9]struct { // The last is for a sample in the same place.
				sample   int32
				distance float64
			}
			o.lattices[0].cover(box{s.at, s.at}.grown(reach), func(bucket int) {
				steps += len(samplesIn.at(bucket))
				for _, k := range samplesIn.at(bucket) {
					d := samples[k].at.Sub(s.at)
					if d.Dot(d) > reach*reach || k == i || s.hasNode && samples[k].hasNode && joined(o.site, s.node, samples[k].node) {
						continue
					}
					best := &nearest[octant(d, o.epsilon/16)]
					if distance := d.Len() + o.epsilon; (best.distance == 0 || distance < best.distance) && o.sees(s.at, samples[k].at) {
						best.sample, best.distance = k, distance
					}
				}
			})
			for _, best := range nearest {
				if k := best.sample; best.distance > 0 && (k != i-1 || !s.continues) && (k != i+1 || !samples[k].continues) {
					edges = append(edges, [2]int32{i, k})
				}
			}
		}
		return edges, steps
	})
}

// octant numbers the directions from 0 to 7, and returns 8 for a vector too short to have one.
func octant(d vec, short float64) int {
	if d.Dot(d) < short*short {
		return 8
	}
	sector := sectorOf(d)
	if axes[sector].Cross(d) < 0 {
		return 2 * sector
	}
	return 2*sector + 1
}

// roadmapOf keeps the samples that have edges, and joins them to their nodes.
func roadmapOf(site *world.Site, samples []sample, edges [][2]int32) *route.Roadmap {
	var points []vec
	var kept []int32
	vertices := make([]int32, len(samples)) // each plus one
	for e := range edges {
		for end, k := range edges[e] {
			if vertices[k] == 0 {
				points, kept = append(points, samples[k].at), append(kept, k)
				vertices[k] = int32(len(points))
			}
			edges[e][end] = vertices[k] - 1
		}
	}
	var nodes []solver.Node
	gates := map[solver.Node]int32{}
	for v, k := range kept {
		if s := &samples[k]; s.hasNode {
			if _, ok := gates[s.node]; !ok {
				gates[s.node], nodes = int32(len(points)+len(nodes)), append(nodes, s.node)
			}
			edges = append(edges, [2]int32{int32(v), gates[s.node]})
		}
	}
	return route.NewRoadmap(site, points, nodes, edges)
}

// EstimateRoadmap estimates the memory and the work of FindRoadmap, in the units of Estimate.
func EstimateRoadmap(v *world.Variant) (bytes int64, work float64) {
	const edgeBytes, edgeWork = 400, 300
	ofShapes, ofMaps := v.CountEdges()
	edges := min(4*ofShapes+ofMaps, mostEdges) // An edge of a shape has several samples.
	return edges * edgeBytes, float64(edges * edgeWork)
}
