package fleet

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// One vehicle of many can better the costs of only a few outcomes. So many outcomes are sorted into blocks of
// neighbours, and a mean passes over each block in which the vehicle's least cost is above the highest cap.
const blockSize, manyOutcomes = 32, 512

// row holds the costs from a place, and the least of each block if they are sorted into blocks.
type row struct{ costs, least []float64 }

// blocks is an order of many outcomes in which neighbours lie together, and the rows in that order.
type blocks struct {
	order []int
	rows  map[int]row // by place
}

// newBlocks returns nil unless there are many outcomes, and every moment has them all.
func newBlocks(ctx context.Context, d *drives, moments []Moment) (*blocks, error) {
	const landmarks = 12
	n := len(d.Schedule.Odds().P)
	if n < manyOutcomes || slices.ContainsFunc(moments, func(m Moment) bool { return len(m.Odds.P) < n }) {
		return nil, nil
	}
	places := make([]int, min(landmarks, len(d.Vehicles)))
	for k := range places {
		places[k] = d.Vehicles[k*len(d.Vehicles)/len(places)].Place
		if spot := k * len(d.Capacity) / len(places); d.reaches(k, spot) {
			places = append(places, d.ways[k].At(spot, math.Inf(1)).Place)
		}
	}
	rows, err := d.Site.Costs(ctx, places)
	if err != nil {
		return nil, err
	}
	b := &blocks{make([]int, n), map[int]row{}}
	for i := range b.order {
		b.order[i] = i
	}
	sortIntoBlocks(b.order, rows)
	return b, nil
}

// sortIntoBlocks splits outcomes as a k-d tree does, whose coordinates are their costs from some landmarks.
func sortIntoBlocks(outcomes []int, landmarks [][]float64) {
	if len(outcomes) <= blockSize {
		return
	}
	spread := func(costs []float64) float64 {
		least, most := Far, 0.0
		for _, i := range outcomes {
			least, most = min(least, costs[i]), max(most, min(costs[i], Far))
		}
		return most - least
	}
	widest, most := landmarks[0], 0.0
	for _, costs := range landmarks {
		if s := spread(costs); s > most {
			widest, most = costs, s
		}
	}
	slices.SortFunc(outcomes, func(a, b int) int { return cmp.Compare(widest[a], widest[b]) })
	half := (len(outcomes)/blockSize + 1) / 2 * blockSize
	sortIntoBlocks(outcomes[:half], landmarks)
	sortIntoBlocks(outcomes[half:], landmarks)
}

// sorted returns a moment with its outcomes in the order of the blocks.
func (b *blocks) sorted(m Moment) Moment {
	m.Odds.Outcomes, m.Odds.P = b.order, b.gather(m.Odds.P)
	return m
}

func (b *blocks) gather(values []float64) []float64 {
	sorted := make([]float64, len(b.order))
	for k, i := range b.order {
		sorted[k] = values[i]
	}
	return sorted
}

// row returns that of a place, given its costs.
func (b *blocks) row(place int, costs []float64) row {
	r, known := b.rows[place]
	if !known {
		r.costs = b.gather(costs)
		for block := range slices.Chunk(r.costs, blockSize) {
			r.least = append(r.least, floats.Min(block))
		}
		b.rows[place] = r
	}
	return r
}

// capping takes the means of costs that are capped.
type capping struct {
	p, caps []float64
	// highest and sums hold each block's highest cap, and its caps times their probabilities. They are empty until they are needed.
	highest, sums []float64
}

// set uses again what memory it has.
func (c *capping) set(p, caps []float64) *capping {
	c.p, c.caps, c.highest, c.sums = p, caps, c.highest[:0], c.sums[:0]
	return c
}

// mean is Σ pᵢ min(costᵢ, capᵢ).
func (c *capping) mean(s *state) (sum float64) {
	if s.least == nil {
		return cappedMean(c.p, s.costs, s.Delay, c.caps)
	}
	for first := blockSize * len(c.sums); first < len(c.p); first += blockSize {
		end := min(first+blockSize, len(c.p))
		c.highest, c.sums = append(c.highest, floats.Max(c.caps[first:end])), append(c.sums, floats.Dot(c.p[first:end], c.caps[first:end]))
	}
	for k, least := range s.least {
		if least+s.Delay >= c.highest[k] {
			sum += c.sums[k]
		} else {
			first := k * blockSize
			sum += cappedMean(c.p[first:min(first+blockSize, len(c.p))], s.costs[first:], s.Delay, c.caps[first:])
		}
	}
	return sum
}

// cappedMean is where a search spends most of its time, so it keeps two sums that do not wait for each other.
func cappedMean(p, costs []float64, delay float64, caps []float64) float64 {
	costs, caps = costs[:len(p)], caps[:len(p)]
	var even, odd float64
	for i := 1; i < len(p); i += 2 {
		even += p[i-1] * min(costs[i-1]+delay, caps[i-1])
		odd += p[i] * min(costs[i]+delay, caps[i])
	}
	if last := len(p) - 1; last%2 == 0 {
		even += p[last] * min(costs[last]+delay, caps[last])
	}
	return even + odd
}
