package ground

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// evaluationsToDescend is about how many places one descent tries for each point that it moves.
const evaluationsToDescend = 250

// worthwhile is the share of the remaining cost that a search must gain to go on. Traced paths differ by as much by chance.
func (s *Site) worthwhile() float64 {
	if s.Ground.Exact() {
		return 1e-5
	}
	return travel.TracedError
}

// Allowed returns the free point of an area for p, looking up to reach from it for one that is free.
func Allowed(g *travel.Ground, area *world.Area, p world.Vec, reach float64) (world.Vec, bool) {
	p = area.Nearest(p)
	free, ok := g.FreeBeside(p)
	if !ok {
		free, ok = g.Snap(p, reach)
	}
	return free, ok && area.Contains(free)
}

// descent lowers a function of some free points, each in its area.
//
// The function has ridges and steps, so the method uses no gradients, and starts afresh
// where it stalls. A point that is not allowed counts as the nearest that is, plus the way there.
type descent struct {
	site  *Site
	areas []*world.Area
	f     func(at []world.Vec) (float64, error)
	// best is the points to start from, and then the best so far.
	best []world.Vec
	// size is that of the first steps, and scale a usual remaining cost.
	size, scale float64

	least    float64
	err      error
	panicked any
}

func (d *descent) run(ctx context.Context) error {
	const mostStarts, patience = 5, 12
	n, gain := len(d.best), d.site.worthwhile()*d.scale
	d.least, d.err = d.f(d.best)
	problem := optimize.Problem{Func: d.value, Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() }}
	settings := &optimize.Settings{FuncEvaluations: n * evaluationsToDescend / 2, Converger: &optimize.FunctionConverge{Absolute: gain / 100, Iterations: n * patience}}
	for start := 0; start < mostStarts && d.err == nil; start++ {
		before, method := d.least, &optimize.NelderMead{InitialVertices: d.simplex(float64(start))}
		for _, x := range method.InitialVertices {
			method.InitialValues = append(method.InitialValues, d.value(x))
		}
		_, err := optimize.Minimize(problem, method.InitialVertices[0], settings, method)
		if d.panicked != nil {
			panic(d.panicked)
		}
		if d.err = cmp.Or(d.err, err); start > 0 && before-d.least < gain {
			break
		}
		d.size /= 2
	}
	return d.err
}

// simplex returns the best points, and those with each moved in two directions from an angle on.
func (d *descent) simplex(angle float64) [][]float64 {
	var center []float64
	for _, p := range d.best {
		center = append(center, p.X, p.Y)
	}
	vertices := [][]float64{center}
	for k := range center {
		x, step := slices.Clone(center), world.Vec{X: d.size}.Turn(angle+float64(k%2)*math.Pi/3)
		x[k/2*2] += step.X
		x[k/2*2+1] += step.Y
		vertices = append(vertices, x)
	}
	return vertices
}

func (d *descent) value(x []float64) (value float64) {
	const farthestSnap = 6                                        // in cells
	defer func() { d.panicked = cmp.Or(d.panicked, recover()) }() // The library calls this on a goroutine of its own.
	at, detour := make([]world.Vec, len(d.best)), 0.0
	for k := range at {
		asked := world.Vec{X: x[2*k], Y: x[2*k+1]}
		p, ok := Allowed(d.site.Ground, d.areas[k], asked, min(d.size, farthestSnap))
		if !ok || d.err != nil {
			return math.MaxFloat64
		}
		at[k], detour = p, detour+asked.Dist(p)*d.site.Ground.Rate(p).Cost
	}
	if value, d.err = d.f(at); d.err == nil && value < d.least {
		d.best, d.least = at, value
	}
	return min(value+detour/8, math.MaxFloat64)
}
