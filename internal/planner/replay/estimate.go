package replay

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// A replay makes two plans for each order, so it bounds what each is made for.
const (
	// mostPlaces of past orders are remembered.
	mostPlaces = 5000
	// They are grouped into so many targets, for fixed homes and for plain plans.
	homeTargets, laneTargets, groundTargets = 1024, 256, 64
)

// pooled is how many spots homes are chosen among, and shortlisted how many of those plans are.
func pooled(vehicles int) int        { return max(512, 4*vehicles) }
func shortlisted(vehicles int) int   { return max(48, 3*vehicles) }
func pointsInAreas(vehicles int) int { return max(256, 4*vehicles) }

// The most that is kept for later orders, of each kind.
const (
	searchesBytes = 64 << 20
	waysBytes     = 32 << 20
)

// size is what a replay's work and memory follow from.
type size struct {
	*Query
	spots int
	// targets is the most that a plan has.
	targets int
	// search is one search of the site, and way one way on it.
	searchWork            float64
	searchBytes, wayBytes int64
	// anchors is how many there are, or +Inf if too many to keep, and anchorWork that of the ways from one.
	anchors, anchorWork float64
	// origins is about how many places, other than goals, a search can start from. directions is 2 where searches run both ways.
	origins, directions int
}

func (q *Query) onLayout(l *world.Layout, spots int) size {
	const stopBytes = 96
	// A way across a grid of lanes passes about twice the root of its nodes.
	stops := 2 * int64(math.Sqrt(float64(len(l.Nodes)))+1)
	s := size{Query: q, spots: spots, targets: laneTargets, searchWork: lanes.SearchWork(l), searchBytes: lanes.SearchBytes(l) / 2, wayBytes: stops * stopBytes}
	s.origins, s.directions = len(l.Nodes), 2
	if s.anchors, s.anchorWork = float64(s.origins), s.searchWork; int64(s.origins)*s.searchBytes > searchesBytes {
		s.anchors = math.Inf(1)
	}
	return s
}

func (q *Query) onGround(w *world.World, even bool) size {
	const wayBytes = 2048
	s := size{Query: q, spots: len(q.Waiting.Spots), targets: max(groundTargets, coverage.Targets(len(q.Vehicles))), wayBytes: wayBytes}
	s.origins, s.directions = anchorsAcross*anchorsAcross/2, 1
	if len(q.Waiting.Areas) > 0 {
		s.spots += pointsInAreas(len(q.Vehicles)) + 2*len(q.Waiting.Areas)
	}
	_, _, treeBytes := travel.EstimateGround(w.Base)
	s.searchWork, s.searchBytes = travel.PathWork(w.Frame), treeBytes+wayBytes
	if !even {
		s.searchWork, s.searchBytes = s.searchWork+float64(w.Nodes()), s.searchBytes+w.FieldBytes()
		s.anchors, s.anchorWork = float64(s.origins), float64(min(s.spots, shortlisted(len(q.Vehicles))))*travel.PathWork(w.Frame)
	}
	return s
}

// goals is the most places that are searched for.
func (s size) goals() int {
	return len(s.Orders.Places) + min(len(s.History.Places), mostPlaces) + s.spots
}

// searchesThatFit is how many searches are worth keeping, within searchesBytes.
func (s size) searchesThatFit() int {
	return min(int(searchesBytes/s.searchBytes), s.goals()+s.origins+len(s.Vehicles))
}

// searchesKept has room for those that every plan needs.
func (s size) searchesKept() int {
	needed := min(s.targets+shortlisted(len(s.Vehicles))+2*coverage.Landmarks, s.goals())
	return max(s.searchesThatFit(), needed)
}

func (s size) waysKept() int { return int(max(waysBytes/s.wayBytes, 1)) }

func (s size) estimate() (work float64, bytes int64) {
	const (
		recordBytes, placeBytes, spotBytes = 64, 512, 128
		searchesOfAnOrder, kindsOfWaysKept = 4, 4
	)
	vehicles, orders, prices := len(s.Vehicles), float64(s.Orders.Len()), float64(len(s.moveCosts()))
	targets, pool := min(s.targets, s.goals()), min(s.spots, pooled(vehicles))
	planWork, planBytes := coverage.Estimate(vehicles, min(s.spots, shortlisted(vehicles)), targets)
	searches := float64(s.goals())
	if s.goals() > s.searchesKept() {
		searches = float64(pool+targets) + searchesOfAnOrder*orders
	}
	work = searches*s.searchWork + 2*orders*prices*planWork
	work += min(s.anchors, orders*prices*float64(vehicles)) * s.anchorWork
	bytes = int64(s.searchesKept()+(s.directions-1)*s.searchesThatFit())*s.searchBytes + kindsOfWaysKept*waysBytes/2 + 8*planBytes
	bytes += int64(orders*(prices+3))*recordBytes + int64(s.History.Len())*recordBytes + int64(s.goals()+len(s.History.Places))*placeBytes + int64(s.spots)*spotBytes
	return work, bytes + s.timelineBytes() + 16*int64(pool)*int64(min(homeTargets, s.goals())+vehicles)
}

// EstimateOnLayout returns the work and the memory of a replay on a layout with some number of spots.
func (q *Query) EstimateOnLayout(spots int) (work float64, bytes int64) {
	work, bytes = q.onLayout(q.World.Layout, spots).estimate()
	return work, bytes + lanes.GraphBytes(q.World.Layout)
}

// EstimateOnGround returns the work and the memory of a replay on open ground.
func (q *Query) EstimateOnGround(w *world.World) (work float64, bytes int64) {
	work, bytes = q.onGround(w, w.Base.Variation().Even()).estimate()
	more, memory, _ := travel.EstimateGround(w.Base)
	return work + more, bytes + memory
}
