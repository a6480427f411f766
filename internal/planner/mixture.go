package planner

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// riskRounding is far below any probability that matters, and above the rounding of sums of them.
const riskRounding = 1e-9

// mixture is courses with the probabilities of taking them.
type mixture struct {
	courses []*course
	shares  []float64
	// prices are what a unit of each risk is worth: the dual solution.
	prices []float64
}

func alone(c *course) mixture { return mixture{courses: []*course{c}, shares: []float64{1}} }

func (m mixture) mean(figure func(*course) float64) (sum float64) {
	for k, c := range m.courses {
		sum += m.shares[k] * figure(c)
	}
	return sum
}

func (m mixture) risks() []float64 {
	risks := make([]float64, len(m.courses[0].risks))
	for k, c := range m.courses {
		floats.AddScaled(risks, m.shares[k], c.risks)
	}
	return risks
}

func (m mixture) feasible(chances []Chance) bool {
	for k, r := range m.risks() {
		if r > chances[k].Probability+riskRounding {
			return false
		}
	}
	return true
}

// improvedBy reports whether a course beats the mixture at its prices, by more than the noise in paths.
func (m mixture) improvedBy(c *course) bool {
	const noise = 1e-4
	priced := func(c *course) float64 { return c.value + floats.Dot(m.prices, c.risks) }
	return priced(c) < m.mean(priced)-noise*math.Abs(c.remaining)
}

// bestMixture minimises the mean value with each risk within its bound, using
// at most one course more than there are constraints. Where the bounds cannot
// be met, the excess is charged at the steepest price.
func bestMixture(courses []*course, chances []Chance, steepest float64) (mixture, error) {
	if len(chances) == 1 {
		return mixOnHull(riskHull(courses), chances[0].Probability, steepest), nil
	}
	return mixByLP(undominated(courses), chances, steepest)
}

// undominated drops every course that another matches or beats on value and on all risks.
func undominated(courses []*course) (kept []*course) {
	byValue := func(a, b *course) int { return cmp.Or(cmp.Compare(a.value, b.value), slices.Compare(a.risks, b.risks)) }
	for _, c := range slices.SortedStableFunc(slices.Values(courses), byValue) {
		noRiskier := func(other *course) bool {
			for k, r := range other.risks {
				if r > c.risks[k]+riskRounding/100 {
					return false
				}
			}
			return true
		}
		if !slices.ContainsFunc(kept, noRiskier) {
			kept = append(kept, c)
		}
	}
	return kept
}

// lowerHull returns the indices of the vertices of the lower convex hull of n points in rising order of x.
func lowerHull(n int, point func(i int) (x, y float64)) (hull []int) {
	for i := range n {
		for len(hull) >= 2 {
			ax, ay := point(hull[len(hull)-2])
			bx, by := point(hull[len(hull)-1])
			if cx, cy := point(i); (bx-ax)*(cy-ay) > (by-ay)*(cx-ax) {
				break
			}
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, i)
	}
	return hull
}

// riskHull returns the courses on the lower convex hull of one risk against value, safest first.
func riskHull(courses []*course) (hull []*course) {
	courses = undominated(courses)
	slices.Reverse(courses)
	for _, i := range lowerHull(len(courses), func(i int) (float64, float64) { return courses[i].risks[0], courses[i].value }) {
		hull = append(hull, courses[i])
	}
	return hull
}

// tradeOff is the price of risk at which two courses are equally good.
func tradeOff(safe, bold *course) float64 {
	return (safe.value - bold.value) / (bold.risks[0] - safe.risks[0])
}

// mixOnHull finds where the bound cuts the hull.
func mixOnHull(hull []*course, bound, steepest float64) mixture {
	over := slices.IndexFunc(hull, func(c *course) bool { return c.risks[0] > bound+riskRounding })
	switch over {
	case -1:
		return mixture{hull[len(hull)-1:], []float64{1}, []float64{0}}
	case 0:
		return mixture{hull[:1], []float64{1}, []float64{steepest}}
	}
	safe, bold := hull[over-1], hull[over]
	prices := []float64{min(tradeOff(safe, bold), steepest)}
	if share := (bound - safe.risks[0]) / (bold.risks[0] - safe.risks[0]); share > riskRounding {
		return mixture{[]*course{safe, bold}, []float64{1 - share, share}, prices}
	}
	return mixture{[]*course{safe}, []float64{1}, prices}
}
