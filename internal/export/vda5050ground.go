package export

import (
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// shortestEdge is 10 cm, also after rounding. Vehicles slow down at nodes, and skip those that are too close.
	shortestEdge = 0.1 + 1e-6
	// sharpestTurn, in radians, is the most that one node turns in place of two. The node is then no further from them than they are apart, about.
	sharpestTurn = 2 * math.Pi / 3
	// alikeSpeeds is the ratio within which speeds share an edge, at the lower of them.
	alikeSpeeds = 1.05
	// maxSpeedEdges bounds the edges that changes of speed add to an answer.
	maxSpeedEdges = 10_000
)

// shortestLimit is the least length for which a speed gets an edge of its own, among paths of some length in all.
func shortestLimit(length float64) float64 { return max(shortestEdge, length/maxSpeedEdges) }

// edgeLimits cuts the segment ab into edges, each with one speed.
func edgeLimits(site *world.Site, a, b world.Point, shortest float64) []world.SpeedLimit {
	return mergeLimits(site.SpeedLimits(a, b), shortest/distance(a, b))
}

// A run is a part of a path without a wait. The vehicle sets off at its time.
type run struct {
	time   float64
	points []world.Point
}

// runs cuts a path at its waits. One that never moves has none.
func runs(path []planner.TimedPoint) (all []run) {
	waited := true
	for i := 1; i < len(path); i++ {
		from, to := path[i-1], path[i]
		if from.Point == to.Point {
			waited = waited || to.Time > from.Time
			continue
		}
		if waited {
			all, waited = append(all, run{from.Time, []world.Point{from.Point}}), false
		}
		all[len(all)-1].points = append(all[len(all)-1].points, to.Point)
	}
	return all
}

// followGround adds the nodes and edges of a polyline on open ground.
func (w *orderWriter) followGround(order *VDAOrder, name string, site *world.Site, points []world.Point) {
	points = lengthenEdges(site, points)
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		from := a
		for _, limit := range edgeLimits(site, a, b, w.shortestLimit) {
			to := b
			if limit.End < 1 {
				to = world.Point(world.Vec(a).Lerp(world.Vec(b), limit.End))
			}
			last := order.Nodes[len(order.Nodes)-1]
			node := w.node(fmt.Sprintf("%s.%d", name, len(order.Nodes)), last.SequenceID+2, to, last.Position.MapID)
			node.Position.Theta = bearing(a, b)
			edge := vdaEdge{EdgeID: node.NodeID + ".edge", Length: distance(from, to)}
			w.limitSpeed(&edge.vdaLimits, limit.Speed)
			w.extend(order, edge, node)
			from = to
		}
	}
}

// lengthenEdges removes the short edges of a polyline, as far as the site allows. Its ends stay.
func lengthenEdges(site *world.Site, points []world.Point) []world.Point {
	points = slices.Clone(points)
	for k := 0; k+1 < len(points); k++ {
		if distance(points[k], points[k+1]) >= shortestEdge {
			continue
		}
		if fewer, ok := removeEdge(site, points, k); ok {
			points, k = fewer, max(k-3, -1) // The edges just before it may have changed.
		}
	}
	return points
}

// removeEdge takes a point out at the edge from point k. Where it can, it extends two edges until
// they meet: that leads outside a curve, and so away from the obstacle. Otherwise it cuts a corner.
func removeEdge(site *world.Site, points []world.Point, k int) ([]world.Point, bool) {
	for _, i := range [...]int{k, k + 1, k - 1} {
		if i < 1 || i+2 >= len(points) {
			continue
		}
		if corner, ok := meetingPoint(points[i-1], points[i], points[i+1], points[i+2]); ok && canReplace(site, points[i:i+2], points[i], corner, points[i+1]) {
			return slices.Replace(points, i, i+2, corner), true
		}
	}
	for _, i := range [...]int{k + 1, k} {
		if i >= 1 && i+1 < len(points) && points[i-1] != points[i+1] && canReplace(site, points[i-1:i+2], points[i-1], points[i+1]) {
			return slices.Delete(points, i, i+1), true
		}
	}
	return nil, false
}

// meetingPoint returns where ab, continued past b, meets dc, continued past c.
func meetingPoint(a, b, c, d world.Point) (world.Point, bool) {
	in, out, gap := world.Vec(b).Sub(world.Vec(a)).Unit(), world.Vec(d).Sub(world.Vec(c)).Unit(), world.Vec(c).Sub(world.Vec(b))
	pastB, pastC := gap.Cross(out)/in.Cross(out), in.Cross(gap)/in.Cross(out)
	return world.Point(world.Vec(b).Add(in.Scale(pastB))), pastB >= 0 && pastC >= 0 && in.Dot(out) >= math.Cos(sharpestTurn)
}

// canReplace reports whether a polyline is clear, and dearer than the old one by no more than a short edge.
func canReplace(site *world.Site, old []world.Point, with ...world.Point) bool {
	length := 0.0
	for i := 1; i < len(old); i++ {
		length += distance(old[i-1], old[i])
	}
	drive := site.Drive(with...)
	return drive.Passable() && drive.Cost <= site.Drive(old...).Cost*(1+shortestEdge/length)
}

// mergeLimits joins the limits of a segment until they differ, and each holds for at least a share of it.
// No speed rises, so a slow strip that is too short grows into its faster neighbours.
func mergeLimits(limits []world.SpeedLimit, shortest float64) (merged []world.SpeedLimit) {
	for begin := 0.0; begin < 1; begin = merged[len(merged)-1].End {
		next := world.SpeedLimit{End: min(begin+shortest, 1), Speed: limits[0].Speed}
		for limits[0].End < next.End {
			limits = limits[1:]
			next.Speed = min(next.Speed, limits[0].Speed)
		}
		for fastest := next.Speed; len(limits) > 0; limits = limits[1:] {
			speed := limits[0].Speed
			if fastest = max(fastest, speed); fastest > alikeSpeeds*min(next.Speed, speed) {
				break
			}
			next = world.SpeedLimit{End: limits[0].End, Speed: min(next.Speed, speed)}
		}
		if n := len(merged); n > 0 && 1-begin < shortest {
			return mergeLast(merged, next.Speed, shortest)
		}
		merged = append(merged, next)
	}
	return merged
}

// mergeLast ends a segment whose rest is too short for a limit of its own.
func mergeLast(merged []world.SpeedLimit, speed, shortest float64) []world.SpeedLimit {
	last, begin := &merged[len(merged)-1], 0.0
	if len(merged) > 1 {
		begin = merged[len(merged)-2].End
	}
	if last.Speed > alikeSpeeds*speed && 1-begin >= 2*shortest {
		last.End = 1 - shortest
		return append(merged, world.SpeedLimit{End: 1, Speed: speed})
	}
	*last = world.SpeedLimit{End: 1, Speed: min(last.Speed, speed)}
	return merged
}
