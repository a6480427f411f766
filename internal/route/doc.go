// Package route turns a solved field into a drivable path: straight where speed
// and cost are even, tight round obstacles, and timed by exact integration.
//
// A [CostField] and a free point go in. A [Path]
// comes out. This is the gradient descent of the paper's section 2, with the
// grid's error then taken out of the path:
//
//  1. The solver descends the field. That gives a walk: a list of neighbouring nodes.
//  2. Douglas and Peucker's method reduces the walk to a polyline of clear segments.
//  3. Local search tightens the polyline, and keeps it clear. It drops a vertex, or
//     replaces it by the convex hull of the corners in its triangle (gift wrapping).
//     Where cost is uneven it also moves vertices, by line search and pattern
//     search, and subdivides segments.
//
// A [Problem] solves such a field. With a [Roadmap], the field and its paths also
// pass the gaps that are too narrow for the grid.
//
// The result is a local optimum, so a trace tries several starts and keeps the best: the ways down both
// sides of a ridge nearby, and those of the field's [Guide]. [Follow] starts from a given walk, and [Tighten] from a given path.
//
// A vertex belongs to a path, and a corner to an obstacle or a zone.
package route
