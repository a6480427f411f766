package lanes

import (
	"fmt"
	"math"
	"slices"
)

// Obstruction says where the way from one place to another ends, and what would mend it.
func (g *Graph) Obstruction(from, to Place) string {
	if way := g.Reopened().From(from).Way(to); way != nil {
		for k, stop := range way {
			if k > 0 && !g.laneOpen(stop.Step.Lane) {
				return fmt.Sprintf("the way ends at %s, because %s is closed; open it", g.Describe(way[k-1].Place), g.laneName(stop.Step.Lane))
			}
			if node, ok := stop.Place.Node(); ok && !g.NodeOpen(node) {
				return fmt.Sprintf("the way ends before %s, which is closed; open it", g.Describe(stop.Place))
			}
		}
	}
	reached := g.From(from)
	if way := g.bothWays().From(from).Way(to); len(way) > 1 {
		k := len(way) - 1
		for k > 1 && reached.Time(way[k-1].Place) >= Never {
			k--
		}
		end := g.Describe(way[k-1].Place)
		if node, ok := way[k-1].Place.Node(); ok && len(g.out.at(int32(node))) == 0 {
			end += ", a dead end"
		}
		if step := way[k].Step; step.Reverse && !g.Layout.Lanes[step.Lane].TwoWay {
			return fmt.Sprintf("the way ends at %s, because %s is one-way; make it two_way, or add a lane back", end, g.laneName(step.Lane))
		}
		return fmt.Sprintf("the way ends at %s, between closures and one-way lanes; open them, or add a lane", end)
	}
	return fmt.Sprintf("no lane or lift joins their parts of the layout, and the way ends at %s; add one", g.Describe(g.nearestReached(reached, to)))
}

// bothWays returns the graph with nothing closed and no lane one-way.
func (g *Graph) bothWays() *Graph {
	layout := *g.Layout
	layout.Lanes = slices.Clone(layout.Lanes)
	for k := range layout.Lanes {
		layout.Lanes[k].TwoWay = true
	}
	n := &network{Layout: &layout, times: g.times}
	n.out = n.adjacency(false)
	return &Graph{network: n}
}

func (g *Graph) nearestReached(reached *Tree, to Place) Place {
	plane := g.Layout.Plane()
	goal, _ := g.Position(to)
	nearest, least := reached.place, math.Inf(1)
	for k, t := range reached.times {
		if d := plane(g.Layout.Nodes[k].At).Dist(plane(goal)); t < Never && d < least {
			nearest, least = Node(k), d
		}
	}
	return nearest
}
