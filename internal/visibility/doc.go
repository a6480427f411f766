// Package visibility finds exact shortest paths among obstacles. A world.Site
// goes in; lengths and paths in grid units come out.
//
// The method is the tangent graph, or reduced visibility graph. A shortest path
// runs along arcs of the obstacles' convex corners, which the clearance makes
// discs, and along common tangents of those arcs. An arc's tangents are found by
// sweeping its rays through a grid of buckets, front to back, until obstacles have
// shadowed them all. Dijkstra's method or A* labels the arcs, and sweeps each as it comes to it.
//
// Where the ground is uneven, a [Weighted] graph prices the same edges, and offers paths to be tightened. For
// the fields there, [FindRoadmap] follows the arcs, and the sides between them, through the gaps that the grid closes.
//
// Three distances from an obstacle keep rounding from deciding anything. The site
// blocks what is nearer than an edge's radius r. The graph blocks what is nearer
// than r + Epsilon/2, so whatever it passes is Clear. Paths touch r + Epsilon, so
// a path along a wall, or past corners in a line, is never blocked by them.
package visibility
