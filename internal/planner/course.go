package planner

import "github.com/hedgeway/hedgeway/internal/route"

// course is a drive with the figures of its exact paths.
type course struct {
	drive route.Path
	legs  []courseLeg

	value     float64 // of the objective
	before    float64 // the mean cost before the reveal
	remaining float64 // the mean cost after it
	worst     float64
	gridWorst float64   // worst, as the grid has it
	guard     float64   // worst, with room for any error in it
	risks     []float64 // one for each chance constraint
	// hidden is, for each chance constraint, how far the grid understated a cost that broke its limit.
	hidden []float64
}

type courseLeg struct {
	path     route.Path
	until    *float64
	chance   float64
	odds     odds
	branches []route.Path // one for each member of odds
}

func (c *course) total() float64 { return c.before + c.remaining }

// arrival is when the vehicle comes to its final waypoint.
func (c *course) arrival() float64 { return c.drive.WithoutFinalWait().End().Time }

// note compares exact remaining costs with the grid's.
func (c *course) note(exact, grid []float64, chances []Chance) {
	c.gridWorst = max(c.gridWorst, largest(grid))
	if c.hidden == nil {
		c.hidden = make([]float64, len(chances))
	}
	for k, chance := range chances {
		for i, u := range exact {
			if u > chance.Limit && grid[i] <= chance.Limit {
				c.hidden[k] = max(c.hidden[k], u-grid[i])
			}
		}
	}
}
