// Package world turns a description of the terrain into what planning needs: a
// raster for the solver, and exact collision and cost along any segment.
//
// A [Spec] goes in: bounds or a stored [Map], with obstacles, zones, speed and
// cost. In the paper these are the domain Ω, the speed f and the running cost K
// of section 2. What comes out is made in three steps:
//
//   - [New] checks the Spec and returns a [World]. Its [Frame] converts the
//     caller's coordinates, a [Point], to grid units, a [Vec].
//   - [World.With] applies one outcome's [Changes] and returns a [Variant].
//     [BeforeReveal] combines the variants of all outcomes, which extends the
//     paper's appendix on uncertain running cost.
//   - [Variant.Build] returns a [Site]. Only this step allocates a grid.
//
// The vehicle is a point in configuration space: each edge of an obstacle is grown
// by the clearance into a capsule, and a uniform grid of buckets indexes the
// capsules. Polygons are filled by scan lines with the even-odd rule. Time and cost
// along a segment are exact across zones and rasters, and come from adaptive
// Simpson quadrature over formulas.
//
// A point is free if the vehicle can be there, a segment is clear if it meets no
// obstacle, and a node is open if the solver may pass through it.
package world
