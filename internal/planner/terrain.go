package planner

import (
	"github.com/hedgeway/hedgeway/internal/world"
)

// terrain returns the ground under an answer, and warns if the answer's paths cross graded cells.
func (in *instance) terrain(paths [][]TimedPoint) *Terrain {
	t := &Terrain{Before: in.ground.Site, After: map[string]*world.Site{}}
	for i, target := range in.targets {
		if target != nil {
			t.After[in.Listed[i].ID] = target.Ground.Site
		}
	}
	if !in.WantsBranchPaths() {
		in.WarnOfGrades(in.ground)
		return t
	}
	in.Warnings = append(in.Warnings, in.ground.GradesCrossed(func(yield func(a, b world.Point) bool) {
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
