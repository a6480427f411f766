// Package park decides where a vehicle waits. It takes the fastest way to
// one allowed place and stays there. The package takes costs from a Site, which may be
// lanes or open ground, and returns strategies or a front. It sees no grid.
//
// A lone vehicle's choice is finite, and every spot is tried. With stages it is
// a shortest path through the positions that each stage can end in, found by
// dynamic programming. Chance constraints are met by column generation.
//
// Package fleet, below this one, chooses for several vehicles.
package park
