package layoutfile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// maxDegree bounds the work for one point, which grows with its square.
	maxDegree = 10
	// stepsPerSpan chords fall short of a quarter circle by (π/2/64)²/24, or 0.0025%.
	stepsPerSpan = 64
	// viaTolerance is how far a lane's Via may stray from its curve, in metres.
	viaTolerance = 0.005
)

// checkNURBS says why a curve cannot be evaluated.
func checkNURBS(c *world.NURBS) error {
	switch n := len(c.Control); {
	case c.Degree < 1 || c.Degree > maxDegree:
		return fmt.Errorf("a degree outside 1 to %d", maxDegree)
	case n <= c.Degree:
		return errors.New("too few control points for its degree")
	case len(c.Knots) != n+c.Degree+1:
		return errors.New("the wrong number of knots")
	case !slices.IsSorted(c.Knots) || c.Knots[c.Degree] == c.Knots[n]:
		return errors.New("knots that do not rise")
	case c.Knots[len(c.Knots)-1]-c.Knots[0] > farthest:
		return errors.New("knots far outside 0 to 1")
	case slices.Min(c.Weights) <= 0:
		return errors.New("a weight that is not positive")
	}
	return nil
}

// sample returns points along a checked curve, from end to end.
func sample(c *world.NURBS) []world.Point {
	steps := stepsPerSpan
	if c.Degree == 1 {
		steps = 1
	}
	var line []world.Point
	for span := c.Degree; span < len(c.Control); span++ {
		low, high := c.Knots[span], c.Knots[span+1]
		if low == high {
			continue
		}
		for step := range steps + 1 {
			line = append(line, deBoor(c, span, low+(high-low)*float64(step)/float64(steps)))
		}
	}
	return line
}

func length(line []world.Point) float64 {
	sum := 0.0
	for i := 1; i < len(line); i++ {
		sum += world.Vec(line[i]).Dist(world.Vec(line[i-1]))
	}
	return sum
}

// deBoor evaluates the curve at u, between the knots span and span + 1, by de
// Boor's algorithm in homogeneous coordinates.
func deBoor(c *world.NURBS, span int, u float64) world.Point {
	var points [maxDegree + 1]world.Vec
	var weights [maxDegree + 1]float64
	first := span - c.Degree
	for j := range c.Degree + 1 {
		weights[j] = c.Weights[first+j]
		points[j] = world.Vec(c.Control[first+j]).Scale(weights[j])
	}
	for r := 1; r <= c.Degree; r++ {
		for j := c.Degree; j >= r; j-- {
			low, high := c.Knots[first+j], c.Knots[span+j+1-r]
			s := (u - low) / (high - low)
			points[j], weights[j] = points[j-1].Lerp(points[j], s), weights[j-1]+s*(weights[j]-weights[j-1])
		}
	}
	return world.Point(points[c.Degree].Scale(1 / weights[c.Degree]))
}

// bezier is the curve with these control points and no inner knot.
func bezier(control ...world.Point) *world.NURBS {
	n := len(control)
	ones := slices.Repeat([]float64{1}, n)
	return &world.NURBS{Degree: n - 1, Knots: append(make([]float64, n), ones...), Weights: ones, Control: control}
}

// via is the few inner points of a line that keep its shape.
func via(line []world.Point) []world.Point {
	var inner []world.Point
	// Douglas-Peucker is quadratic at worst, so it gets a long line in pieces.
	const piece = 16 * stepsPerSpan
	for start := 0; start < len(line)-1; start += piece {
		var dense orb.LineString
		for _, p := range line[start:min(start+piece+1, len(line))] {
			dense = append(dense, orb.Point{p.X, p.Y})
		}
		for _, p := range simplify.DouglasPeucker(viaTolerance).LineString(dense)[1:] {
			inner = append(inner, world.Point{X: p[0], Y: p[1]})
		}
	}
	if len(inner) < 2 {
		return nil
	}
	return slices.Clone(inner[:len(inner)-1])
}
