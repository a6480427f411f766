package visibility

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

var worlds = flag.Int("worlds", 60, "how many random worlds each property is tried on")

func forRandomWorlds(t *testing.T, check func(t *testing.T, r *rand.Rand, g *Graph)) {
	for seed := range uint64(*worlds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 1))
			check(t, r, graphOf(t, randomWorld(r)))
		})
	}
}

// bruteForce returns the lengths from the first point to all. It tries every common tangent of every two
// circles and points, asks Site.Clear about each, and joins the neighbours on a circle if chords between them are clear.
func bruteForce(site *world.Site, points []vec) []float64 {
	var circles []world.Corner
	for _, p := range points {
		circles = append(circles, world.Corner{Center: p})
	}
	for e := range site.Boundary().Edges() {
		for _, end := range []vec{e.A, e.B} {
			if c := (world.Corner{Center: end, Radius: e.Radius + site.Epsilon}); !slices.Contains(circles, c) {
				circles = append(circles, c)
			}
		}
	}
	type stop struct {
		node  simple.Node
		angle float64
	}
	at := func(c world.Corner, angle float64) vec { return c.Center.Add(vec{X: c.Radius}.Turn(angle)) }
	graph, stops, nodes := simple.NewWeightedUndirectedGraph(0, math.Inf(1)), make([][]stop, len(circles)), len(points)
	join := func(a, b simple.Node, length float64) {
		if w, _ := graph.Weight(a.ID(), b.ID()); length < w {
			graph.SetWeightedEdge(simple.WeightedEdge{F: a, T: b, W: length})
		}
	}
	node := func(i int, angle float64) simple.Node {
		if i < len(points) {
			return simple.Node(i)
		}
		stops[i], nodes = append(stops[i], stop{simple.Node(nodes), math.Remainder(angle, 2*math.Pi)}), nodes+1
		return simple.Node(nodes - 1)
	}
	graph.AddNode(simple.Node(0))
	for i, a := range circles {
		for j, b := range circles[:i] {
			d := b.Center.Sub(a.Center)
			for _, signs := range [][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
				cos := (a.Radius - signs[0]*b.Radius) / d.Len()
				if b.Radius == 0 && !(math.Abs(cos) <= 1) {
					cos = 1
				}
				onA := math.Atan2(d.Y, d.X) + signs[1]*math.Acos(cos)
				onB := onA + (1-signs[0])*math.Pi/2
				if p, q := at(a, onA), at(b, onB); !math.IsNaN(onA) && site.Free(p) && site.Clear(p, q) {
					join(node(i, onA), node(j, onB), p.Dist(q))
				}
			}
		}
	}
	for i, c := range circles {
		slices.SortFunc(stops[i], func(a, b stop) int { return cmp.Compare(a.angle, b.angle) })
		for k, a := range stops[i] {
			b := stops[i][(k+1)%len(stops[i])]
			turn := b.angle - a.angle
			if k == len(stops[i])-1 {
				turn += 2 * math.Pi
			}
			if arcIsFree(site, c, a.angle, turn) {
				join(a.node, b.node, c.Radius*turn)
			}
		}
	}
	shortest, lengths := path.DijkstraFrom(simple.Node(0), graph), make([]float64, len(points))
	for i := range lengths {
		lengths[i] = shortest.WeightTo(int64(i))
	}
	return lengths
}

// arcIsFree tests an arc with free ends at the points where it comes nearest to each edge, or crosses it.
func arcIsFree(site *world.Site, c world.Corner, from, turn float64) bool {
	normals := slices.Clone(axes[:])
	for e := range site.Boundary().Edges() {
		a, b := e.A.Sub(c.Center), e.B.Sub(c.Center)
		if (vec{}).Nearest(a, b).Len() > c.Radius+e.Radius {
			continue
		}
		along := b.Sub(a).Unit()
		foot := along.Left().Scale(along.Cross(a))
		half := along.Scale(math.Sqrt(max(c.Radius*c.Radius-foot.Dot(foot), 0)))
		normals = append(normals, a, b, foot.Add(half), foot.Sub(half))
	}
	return !slices.ContainsFunc(normals, func(n vec) bool {
		angle := math.Mod(math.Atan2(n.Y, n.X)-from+4*math.Pi, 2*math.Pi)
		return n != vec{} && angle < turn && !site.Free(c.Center.Add(n.Unit().Scale(c.Radius)))
	})
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-6 }

func TestLengthsAreThoseOfBruteForce(t *testing.T) {
	forRandomWorlds(t, func(t *testing.T, r *rand.Rand, g *Graph) {
		points := randomPoints(r, g.site, 12)
		if len(points) == 0 {
			return
		}
		tree := must(g.Tree(t.Context(), points[0]))
		for i, want := range bruteForce(g.site, points) {
			from := points[i]
			way := tree.WayFrom(g.View(from))
			// Brute force misses the ways of a point that is nearer to an obstacle than paths keep.
			hugs := min(g.marginAt(from), g.marginAt(points[0])) < g.epsilon/2
			if !near(way.Length, want) && (!hugs || way.Length > want) {
				t.Fatalf("from %v to %v is %v, want %v", from, points[0], way.Length, want)
			}
			between, err := g.Between(t.Context(), from, points[0])
			if math.IsInf(way.Length, 1) {
				if _, errPath := tree.Path(from); !errors.Is(err, route.ErrNoWay) || !errors.Is(errPath, route.ErrNoWay) {
					t.Fatalf("with no way, the errors are %v and %v", err, errPath)
				}
				continue
			}
			checkPath(t, g.site, must(between, err), from, points[0], way.Length)
			checkPath(t, g.site, must(tree.Path(from)), from, points[0], way.Length)
		}
	})
}

// checkWays holds Way to WayFrom, and both to the triangle inequality and to their own direction, around some points.
func checkWays(t *testing.T, r *rand.Rand, tree *Tree, points []vec) {
	t.Helper()
	g := tree.graph
	for _, p := range points {
		here := tree.Way(p)
		for _, step := range []float64{0, 1e-6, 0.5, 3, 10} {
			q := p.Add(vec{X: step}.Turn(7 * r.Float64()))
			if !g.site.Free(q) {
				continue
			}
			way := tree.Way(q)
			if want := tree.WayFrom(g.View(q)); !near(way.Length, want.Length) {
				t.Fatalf("from %v to %v Way gives %v, and WayFrom %v", q, tree.root, way.Length, want.Length)
			}
			if g.site.Clear(p, q) && math.Abs(way.Length-here.Length) > step+1e-6 {
				t.Fatalf("to %v it is %v from %v, but %v from %v", tree.root, here.Length, p, way.Length, q)
			}
		}
		step := min(p.Dist(here.Next), 1e-5)
		if q := p.Add(here.Next.Sub(p).Unit().Scale(step)); g.site.Clear(p, q) && math.Abs(here.Length-tree.Way(q).Length-step) > 1e-6 {
			t.Fatalf("from %v the length does not fall towards %v", p, here.Next)
		}
	}
}

func TestWaysAgreeWithTheirNeighbours(t *testing.T) {
	forRandomWorlds(t, func(t *testing.T, r *rand.Rand, g *Graph) {
		if points := randomPoints(r, g.site, 60); len(points) > 0 {
			checkWays(t, r, must(g.Tree(t.Context(), points[0])), points)
		}
	})
}

func TestNoPeakHidesWhereTheLengthIsCalledConvex(t *testing.T) {
	var convex, all int
	forRandomWorlds(t, func(t *testing.T, r *rand.Rand, g *Graph) {
		points := randomPoints(r, g.site, 30)
		if len(points) == 0 {
			return
		}
		tree := must(g.Tree(t.Context(), points[0]))
		for i, p := range points {
			for _, q := range points[:i] {
				if !g.site.Clear(p, q) {
					continue
				}
				a, b := tree.Way(p), tree.Way(q)
				if all++; !tree.ConvexBetween(a, b) {
					continue
				}
				convex++
				for share := 0.1; share < 1; share += 0.2 {
					if m := p.Lerp(q, share); g.site.Free(m) && tree.Way(m).Length > a.Length+share*(b.Length-a.Length)+1e-6 {
						t.Fatalf("between %v and %v the length to %v rises above its chord", p, q, tree.root)
					}
				}
			}
		}
	})
	if convex < all/2 {
		t.Errorf("only %d of %d segments are called convex", convex, all)
	}
}

func TestSeededFieldsReachEveryNodeThatTheRootDoes(t *testing.T) {
	forRandomWorlds(t, func(t *testing.T, r *rand.Rand, g *Graph) {
		points := randomPoints(r, g.site, 1)
		if len(points) == 0 {
			return
		}
		site, tree := g.site, must(g.Tree(t.Context(), points[0]))
		seeds := must(tree.Seeds(t.Context(), site.Cell))
		for _, seed := range seeds {
			if want := tree.Way(site.FreePoint(seed.Node)).Length; !site.Open(seed.Node) || float64(seed.Value)/site.Cell < want-1e-4 {
				t.Fatalf("seed %v is closed, or below %v", seed, want*site.Cell)
			}
		}
		u := must(solver.Fastest().Solve(t.Context(), solver.Eikonal{Cost: site.Cost, Seeds: seeds}))
		for k := range site.Nodes() {
			n := solver.Node{I: k % site.W, J: k / site.W}
			if !site.Open(n) {
				continue
			}
			// The scheme rounds off a ridge by less than a cell, and is 41% long in a passage one node wide.
			got, want := float64(u.At(n))/site.Cell, tree.Way(site.FreePoint(n)).Length
			if math.IsInf(want, 1) != (u.At(n) >= solver.Far) || u.At(n) < solver.Far && (got < want-1 || got > math.Sqrt2*want+2) {
				t.Fatalf("at %v the field is %v, and the length to %v is %v", n, got, tree.root, want)
			}
		}
	})
}

func TestTreesDoNotDependOnEarlierOnes(t *testing.T) {
	forRandomWorlds(t, func(t *testing.T, r *rand.Rand, g *Graph) {
		t.Helper()
		forgetful := must(New(t.Context(), g.Outline, inTurn))
		forgetful.departures.most = -1
		for _, p := range randomPoints(r, g.site, 4) {
			if got, want := must(g.Tree(t.Context(), p)), must(forgetful.Tree(t.Context(), p)); !slices.Equal(got.labels, want.labels) {
				t.Fatalf("from %v the labels are %v, and on a new graph %v", p, got.labels, want.labels)
			}
		}
	})
}
