package demand

import (
	"context"
	"math"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// point is a point of demand.
type point struct {
	travel.Place
	weight float64
	sample int // its first index in the request
}

func sampleLabel(k int) travel.Label {
	return travel.Label{Name: "sample " + strconv.Itoa(k), Pointer: "/demand/samples/" + strconv.Itoa(k), Blocked: fault.TargetBlocked}
}

// placeSamples merges the samples that coincide, and counts those that snap moved.
func (s *Source) placeSamples(ctx context.Context) (points []point, moved int, _ error) {
	known := map[world.Point]int{}
	for k, sample := range s.Demand.Samples {
		if i, ok := known[sample.Point]; ok {
			points[i].weight += sample.Weight
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		if sample.Weight == 0 {
			continue
		}
		at, warning, err := s.Ground.Place(sample.Point, s.Snap, sampleLabel(k))
		if err != nil {
			return nil, 0, err
		}
		if warning != "" {
			moved++
		}
		known[sample.Point] = len(points)
		points = append(points, point{at, sample.Weight, k})
	}
	return points, moved, nil
}

// latticePoints is the size of a density's quadrature: about that of the grid, within bounds.
func latticePoints(f *world.Frame) int { return min(max(f.Nodes(), 40_000), 250_000) }

// lattice covers the world, its border included.
type lattice struct {
	corner, step  world.Vec
	columns, rows int // of steps
}

func newLattice(site *world.Site) lattice {
	b, inset := site.Boundary(), world.Vec{X: 2 * site.Epsilon, Y: 2 * site.Epsilon}
	size := b.Max.Sub(b.Min).Sub(inset.Scale(2))
	side := math.Sqrt(size.X * size.Y / float64(latticePoints(site.Frame)))
	columns, rows := math.Ceil(size.X/side), math.Ceil(size.Y/side)
	return lattice{b.Min.Add(inset), world.Vec{X: size.X / columns, Y: size.Y / rows}, int(columns), int(rows)}
}

func (l lattice) at(i, j float64) world.Vec {
	return l.corner.Add(world.Vec{X: i * l.step.X, Y: j * l.step.Y})
}

// sampleDensity applies the trapezoid rule. Beside an obstacle, a point stands for the free share of its patch.
func (s *Source) sampleDensity(ctx context.Context) (points []point, _ error) {
	density, err := s.World.Formula(s.Demand.Density, "/demand/density")
	if err != nil {
		return nil, err
	}
	site := s.Ground.Site
	l := newLattice(site)
	free := make([]bool, (l.columns+1)*(l.rows+1))
	index := func(i, j int) int { return min(max(j, 0), l.rows)*(l.columns+1) + min(max(i, 0), l.columns) }
	for k := range free {
		free[k] = site.Free(l.at(float64(k%(l.columns+1)), float64(k/(l.columns+1))))
	}
	for k, open := range free {
		i, j := k%(l.columns+1), k/(l.columns+1)
		v, share := l.at(float64(i), float64(j)), 1.0
		switch {
		case free[index(i-1, j)] != open || free[index(i+1, j)] != open || free[index(i, j-1)] != open || free[index(i, j+1)] != open:
			v, share = l.freeShare(site, i, j)
		case !open:
			continue
		default:
			if i%l.columns == 0 {
				share /= 2
			}
			if j%l.rows == 0 {
				share /= 2
			}
		}
		if share == 0 {
			continue
		}
		p := site.Point(v)
		weight := density.At(p.X, p.Y)
		if !(weight >= 0) {
			return nil, fault.Invalid("/demand/density", "the density is %g at [%g, %g]; it must not be negative, as in max(0, …)", weight, p.X, p.Y)
		}
		if weight*share > 0 {
			points = append(points, point{Place: travel.Place{Vec: v, Point: p}, weight: weight * share})
		}
	}
	return points, ctx.Err()
}

// freeShare returns the share of a lattice point's patch that is free, and a free point in the middle of that.
func (l lattice) freeShare(site *world.Site, i, j int) (middle world.Vec, share float64) {
	const side = 4
	var sum world.Vec
	n := 0.0
	for k := range side * side {
		if v := l.at(float64(i)+(float64(k%side)+0.5)/side-0.5, float64(j)+(float64(k/side)+0.5)/side-0.5); site.Free(v) {
			middle, sum, n = v, sum.Add(v), n+1
		}
	}
	if n > 0 && site.Free(sum.Scale(1/n)) {
		middle = sum.Scale(1 / n)
	}
	return middle, n / (side * side)
}
