// Package park decides which vehicle waits where. Each takes the fastest way to
// one allowed place and stays there. It takes costs from a Site, which may be
// lanes or open ground, and returns strategies, a front or a lineup. It sees no grid.
//
// A lone vehicle's choice is finite, and every spot is tried. With stages it is
// a shortest path through the positions that each stage can end in, found by
// dynamic programming. Chance constraints are met by column generation.
//
// A fleet is a p-median problem. It is solved by iterated local search, one
// vehicle's best response at a time, and bounded by Lagrangian relaxation.
package park
