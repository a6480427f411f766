// Package solver solves Eikonal and Hamilton-Jacobi-Bellman equations on a grid,
// and descends their solutions. It knows no scenario and no geometry.
//
// A problem goes in, with its coefficients as a [Field] of one number for each
// node. The value function comes out, as another Field. Each problem is
// discretised by the first-order upwind differences of the paper's section 2.
//
//   - [Kernel.Solve] solves an [Eikonal] problem, the least cost from a set of
//     seeds (section 2). [Kernel.Refine] raises the solution to second order, by
//     factoring out its singularities. A [Roadmap] carries both through gaps between nodes.
//   - [Kernel.Evolve] solves an [Evolution], the time-dependent equation of
//     sections 2 and 3.2, by explicit steps backwards in time. [Kernel.Record]
//     also keeps checkpoints, from which a [History] traces the optimal motion.
//   - [Kernel.SolveDiscounted] solves a [Discounted] problem, which ends at an
//     exponentially distributed time (section 3.3).
//
// [Descend] and [History.Trace] return a walk: a list of [Step] over neighbouring
// nodes. Package route makes a drivable path of it.
//
// A [Kernel] is one implementation of all this. [Heap], the reference, is Fast
// Marching. The others are hybrids, which order tiles in a heap and run Fast
// Sweeping within each. The program in gen writes their assembly.
package solver
