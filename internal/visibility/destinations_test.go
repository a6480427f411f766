package visibility

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestDestinationsAgreeWithTrees(t *testing.T) {
	forRandomWorlds(t, func(t *testing.T, r *rand.Rand, g *Graph) {
		points := randomPoints(r, g.site, 24)
		if len(points) < 3 {
			return
		}
		d, all := must(g.Destinations(t.Context(), points, inTurn)), make([]int, len(points))
		for i := range all {
			all[i] = i
		}
		sources, handicaps := points[:3], []float64{2, 0, 5}
		least, nearest := d.Nearest(sources, handicaps)
		for k, from := range sources {
			tree, lengths := must(g.Tree(t.Context(), from)), d.Lengths(from)
			d.Ways(from, all, func(i int, length float64, next vec, _ float64) {
				want := tree.WayFrom(g.View(points[i])).Length
				if !near(length, want) || length != lengths[i] {
					t.Fatalf("from %v to %v is %v and %v, want %v", from, points[i], length, lengths[i], want)
				}
				if total := want + handicaps[k]; total < least[i]-1e-6 || nearest[i] == k && !math.IsInf(least[i], 1) && !near(total, least[i]) {
					t.Fatalf("%v is %v from source %d, but the nearest is %d at %v", points[i], total, k, nearest[i], least[i])
				}
				step := min(from.Dist(next), 1e-5)
				if q := from.Add(next.Sub(from).Unit().Scale(step)); g.site.Clear(from, q) && math.Abs(length-d.Lengths(q)[i]-step) > 1e-6 {
					t.Fatalf("from %v the length to %v does not fall towards %v", from, points[i], next)
				}
			})
		}
	})
}

func TestAlongFollowsThePath(t *testing.T) {
	forRandomWorlds(t, func(t *testing.T, r *rand.Rand, g *Graph) {
		points := randomPoints(r, g.site, 8)
		if len(points) == 0 {
			return
		}
		tree := must(g.Tree(t.Context(), points[0]))
		for _, p := range points[1:] {
			way := tree.Way(p)
			if math.IsInf(way.Length, 1) || way.Length == 0 {
				continue
			}
			length := r.Float64() * way.Length
			q := tree.Along(way, length)
			if before, after := tree.Way(q).Length, must(g.Tree(t.Context(), p)).Way(q).Length; !near(before, length) || !near(after, way.Length-length) {
				t.Fatalf("%v along the way of %v to %v lies %v, with %v before it and %v after", length, way.Length, p, q, before, after)
			}
		}
	})
}
