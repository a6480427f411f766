package visibility

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// A search looks at every pair of points, so these bounds keep it within a few milliseconds. There are
// about evenPoints along all jumps together, or fewer if those are shorter than the world's diagonal.
const mostPoints, evenPoints = 640, 256

// steinerPoints are the places along the jumps in a site's ground at which a graph's paths
// may bend, as in Lanthier, Maheshwari and Sack's method for weighted regions.
type steinerPoints struct {
	points []vec
	// corners are those of the jumps.
	corners []vec
	// spacing is the most between two points on one jump.
	spacing float64
}

// newSteinerPoints puts points at the ends of each free stretch of a jump and evenly between
// them, just on its cheaper side. It fails if they would be too many to join each to each.
func newSteinerPoints(o *Outline, metric route.Metric) (s steinerPoints, ok bool) {
	stretches, length := []world.Jump{}, 0.0
	for j := range world.Jumps(o.site) {
		if stretches = appendFreeStretches(stretches, o, metric, j); len(stretches) > mostPoints {
			return s, false
		}
	}
	for _, j := range stretches {
		length += j.A.Dist(j.B)
	}
	s.spacing = max(length, o.site.Diagonal()) / evenPoints
	normals := map[vec]vec{} // of the stretches that end at a corner
	for _, j := range stretches {
		normal := j.B.Sub(j.A).Unit().Left()
		for _, end := range [2]vec{j.A, j.B} {
			if _, ok := normals[end]; !ok {
				s.corners = append(s.corners, end)
			}
			normals[end] = normals[end].Add(normal)
		}
		for k, n := 1.0, math.Ceil(j.A.Dist(j.B)/s.spacing); k < n; k++ {
			s.points = append(s.points, j.A.Lerp(j.B, k/n).Add(normal.Scale(2*o.epsilon)))
		}
	}
	for _, corner := range s.corners {
		s.points = append(s.points, o.extent.clamp(corner.Add(normals[corner].Unit().Scale(4*o.epsilon))))
	}
	s.points = slices.DeleteFunc(s.points, func(p vec) bool { return !o.site.Free(p) || o.marginAt(p) < o.epsilon/2 })
	if len(s.points) > mostPoints {
		return steinerPoints{}, false
	}
	return s, true
}

// appendFreeStretches appends the parts of a jump that no obstacle covers, each with the cheaper side on its left.
func appendFreeStretches(stretches []world.Jump, o *Outline, metric route.Metric, j world.Jump) []world.Jump {
	left, right := metric.Of(j.Left), metric.Of(j.Right)
	if left == right {
		return stretches
	}
	if right < left {
		j.A, j.B = j.B, j.A
	}
	// An end keeps off the obstacle that it meets, even at a slant.
	inset := 1024 * o.epsilon / j.A.Dist(j.B)
	parts, _ := o.appendExposed(nil, j.A, j.B)
	for _, part := range parts {
		free := j
		if part.lo > 0 {
			free.A = j.A.Lerp(j.B, part.lo+inset)
		}
		if part.hi < 1 {
			free.B = j.A.Lerp(j.B, part.hi-inset)
		}
		if part.hi-part.lo > 2*inset && o.site.Free(free.A.Lerp(free.B, 0.5).Add(j.B.Sub(j.A).Unit().Left().Scale(2*o.epsilon))) {
			stretches = append(stretches, free)
		}
	}
	return stretches
}
