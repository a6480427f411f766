package planner

import (
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// terrain returns the ground under an answer, and warns if the answer's paths cross graded cells.
func (in *instance) terrain(paths [][]TimedPoint) *Terrain {
	t := &Terrain{Before: in.ground.Site, After: map[string]*world.Site{}}
	for i, target := range in.targets {
		if target != nil {
			t.After[in.outcomes[i].id] = target.Ground.Site
		}
	}
	if !in.branchPaths() {
		in.warnOfGrades(in.ground)
		return t
	}
	in.warnings = append(in.warnings, in.ground.GradesCrossed(func(yield func(a, b world.Point) bool) {
		for _, path := range paths {
			for k := 1; k < len(path); k++ {
				if !yield(path[k-1].Point, path[k].Point) {
					return
				}
			}
		}
	})...)
	return t
}

// warnOfGrades is for an answer that does not hold all its paths.
func (w *warnings) warnOfGrades(g *travel.Ground) { *w = append(*w, g.GradesPresent()...) }

func planPaths(plan *Plan) (paths [][]TimedPoint) {
	for _, s := range plan.Strategies {
		for _, leg := range s.Legs {
			paths = append(paths, leg.Path)
			for _, b := range leg.Branches {
				paths = append(paths, b.Path)
			}
		}
	}
	return paths
}

func fleetPaths(plan *FleetPlan) (paths [][]TimedPoint) {
	for _, v := range plan.Vehicles {
		paths = append(paths, v.Path)
	}
	for _, a := range plan.Assignments {
		paths = append(paths, a.Path)
	}
	return paths
}

// snapped is the distance from a start, as the request gives it, to where its path begins.
func (p *problem) snapped(start travel.Location, path []TimedPoint) float64 {
	names := p.names
	if p.layout != nil {
		names = p.layout.Names
	}
	at, named := names[start.Name]
	switch {
	case start.Name == "":
		at = start.At
	case !named: // It is a node.
		return 0
	}
	return min(world.Vec(at).Dist(world.Vec(path[0].Point)), p.Snap) // A node may have taken the name.
}
