package planner

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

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

// mixByLP solves the linear program for the shares, and its dual for the prices.
func mixByLP(courses []*course, chances []Chance, steepest float64) (mixture, error) {
	const tolerance = 1e-10
	n, k := len(courses), len(chances)
	// Values count from the least, in units that keep the simplex method well scaled.
	unit := cmp.Or(courses[n-1].value-courses[0].value, steepest)
	value := func(i int) float64 { return (courses[i].value - courses[0].value) / unit }
	// The bounds are eased by distinct hairs, because the method can stall at a degenerate vertex.
	bound := func(j int) float64 { return chances[j].Probability + riskRounding*float64(j+1)/(4*maxChances) }

	// Columns: the shares, each risk's room below its bound, and its excess.
	a, b, c := mat.NewDense(k+1, n+2*k, nil), make([]float64, k+1), make([]float64, n+2*k)
	basis := []int{0}
	for i := range courses {
		c[i], b[k] = value(i), 1
		a.SetCol(i, append(slices.Clone(courses[i].risks), 1))
	}
	for j := range chances {
		b[j], c[n+k+j] = bound(j), steepest/unit
		a.Set(j, n+j, 1)
		a.Set(j, n+k+j, -1)
		if basis = append(basis, n+j); courses[0].risks[j] > b[j] {
			basis[j+1] += k
		}
	}
	_, x, err := lp.Simplex(c, a, b, tolerance, basis)
	if err != nil {
		return mixture{}, fmt.Errorf("mixing %d courses: %w", n, err)
	}
	var mix mixture
	total := 0.0
	for i, share := range x[:n] {
		if share > riskRounding {
			mix.courses, mix.shares, total = append(mix.courses, courses[i]), append(mix.shares, share), total+share
		}
	}
	for i := range mix.shares {
		mix.shares[i] /= total
	}

	// The dual maximises z − Σ price·bound with z ≤ value + Σ price·risk for each course.
	// Columns: the prices, z, each course's slack, and each price's room below the steepest.
	a, b, c = mat.NewDense(n+k, 2*k+1+n, nil), make([]float64, n+k), make([]float64, 2*k+1+n)
	basis, c[k] = nil, -1
	for row := range n + k {
		a.Set(row, k+1+row, 1)
		basis = append(basis, k+1+row)
	}
	for j := range chances {
		c[j], b[n+j] = bound(j), steepest/unit
		a.Set(n+j, j, 1)
		for i := range courses {
			b[i] = value(i) + tolerance*float64(i+1)
			a.Set(i, k, 1)
			a.Set(i, j, -courses[i].risks[j])
		}
	}
	if _, x, err = lp.Simplex(c, a, b, tolerance, basis); err != nil {
		return mixture{}, fmt.Errorf("pricing the risks of %d courses: %w", n, err)
	}
	for _, charge := range x[:k] {
		mix.prices = append(mix.prices, max(charge, 0)*unit)
	}
	return mix, nil
}
