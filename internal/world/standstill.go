package world

import (
	"slices"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// hasStandstill reports whether the speed is somewhere the number zero.
func hasStandstill(media []medium) bool {
	for i := range media {
		for q, isSpeed := range media[i].quantities() {
			if isSpeed && q.constant() && q.frame.Cell > maxStep*q.number {
				return true
			}
		}
	}
	return false
}

// standstillEdges returns the parts of the zones' edges that have impassable ground on the left, and passable on the right.
func standstillEdges(s *Site) (edges []capsule) {
	for j := range Jumps(s) {
		switch {
		case !j.Left.Passable():
			edges = append(edges, capsule{j.A, j.B, s.Epsilon})
		case !j.Right.Passable():
			edges = append(edges, capsule{j.B, j.A, s.Epsilon})
		}
	}
	return edges
}

// HidesGaps reports whether a formula or a raster makes some ground impassable, in such a way that
// only the grid knows its outline. A gap beside that ground may then be closed though the vehicle fits.
func HidesGaps(s *Site) bool {
	ownCells := !slices.ContainsFunc(s.layers, func(c *cells) bool { return !c.isGrid(s.Grid) })
	if !s.formulas && (len(s.layers) == 0 || ownCells && s.Boundary().Len() == 0) || s.Cost == s.Time && !s.standstill.Load() {
		return false
	}
	hidden := func(i, j int) bool {
		p := Vec{float64(i), float64(j)}
		return s.Contains(solver.Node{I: i, J: j}) && !s.walls.contains(p) && !s.Rate(p).Passable() &&
			!slices.ContainsFunc(s.terrainsAt(nil, p), func(t terrain) bool { return t.speed.constant() && s.Cell > maxStep*t.speed.number })
	}
	for j := range s.H {
		end := 0
		for from, to := range s.Time.RunsBelow(solver.Blocked, j) {
			if end = to; hidden(from-1, j) || hidden(to, j) {
				return true
			}
		}
		if end == 0 && hidden(s.W/2, j) {
			return true
		}
	}
	return false
}
