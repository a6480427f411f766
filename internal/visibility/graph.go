package visibility

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hedgeway/hedgeway/internal/world"
)

// The limits of a graph. They keep it within about 150 MB, and a second or two of one processor.
const (
	mostEdges      = 1 << 19
	mostDepartures = 1 << 21
	mostSteps      = 1 << 27
)

// ErrTooCluttered means that a site has too many corners, or that they see too many others.
var ErrTooCluttered = errors.New("too cluttered for a visibility graph")

// Graph is the tangent graph of a site. It is safe for concurrent use.
type Graph struct {
	*Outline
	arcsIn, sidesIn lists[int32] // by bucket
	departures      *departures
	// islands holds a point of every obstacle that paths can pass on both sides, and of others, by rising x.
	islands []vec
	weights *weights

	shortlists shortlists
	lastViews  [256]atomic.Pointer[View]
	seeding    seeding
	sweepers   sync.Pool
	searches   sync.Pool
}

// New builds the graph of an outline. It returns ErrTooCluttered if a sample of the corners sees too many others.
func New(ctx context.Context, o *Outline, each world.Each) (*Graph, error) {
	g, err := newGraph(ctx, o, each)
	if err != nil {
		return nil, err
	}
	g.islands, g.shortlists = sortedByX(leftmostCorners(g.arcs)), newShortlists(len(g.arcs))
	if g.seeding, err = newSeeding(ctx, g, each); err != nil {
		return nil, err
	}
	return g, nil
}

// newGraph builds what views and searches need.
func newGraph(ctx context.Context, o *Outline, each world.Each) (_ *Graph, err error) {
	g := &Graph{Outline: o}
	g.sweepers.New = func() any {
		return &sweeper{Graph: g, seenSides: newMarks(len(g.sides)), seenArcs: newMarks(len(g.arcs))}
	}
	g.searches.New = func() any {
		return &search{Graph: g, first: make([]int32, len(g.arcs)), limit: make([]float64, len(g.arcs))}
	}
	err = each(ctx, 2, func(k int) error {
		if k == 0 { // An arc ends where it comes within Epsilon of another obstacle, short of the cusp between them.
			g.arcsIn = g.sort(len(g.arcs), func(i int) box { return g.arcs[i].bounds().grown(math.Sqrt(8 * g.epsilon * g.arcs[i].radius)) })
		} else {
			g.sidesIn = g.sort(len(g.sides), func(i int) box { return boxOf(g.ends(g.sides[i])) })
		}
		return nil
	})
	if err == nil {
		g.departures, err = newDepartures(ctx, g, each)
	}
	return g, err
}

// collect runs find on the numbers below n, in batches, and returns what each batch appended.
// It gives up past most results or mostSteps, or when a sample of the batches takes twice its share of either.
func collect[T any](ctx context.Context, each world.Each, n, most int, find func(room []T, from, to int) (found []T, steps int)) ([][]T, error) {
	const batchSize, sampleStride = 32, 16
	batches := make([][]T, (n+batchSize-1)/batchSize)
	sampled := len(batches) / sampleStride
	inSample := func(k int) bool { return k%sampleStride == sampleStride-1 }
	rooms := sync.Pool{New: func() any { return new([]T) }}
	var results, steps atomic.Int64
	run := func(k int, share float64) error {
		room, _ := rooms.Get().(*[]T)
		defer rooms.Put(room)
		var took int
		*room, took = find((*room)[:0], k*batchSize, min((k+1)*batchSize, n))
		batches[k] = slices.Clone(*room)
		if float64(results.Add(int64(len(*room)))) > share*float64(most) || float64(steps.Add(int64(took))) > share*mostSteps {
			return ErrTooCluttered
		}
		return ctx.Err()
	}
	if err := each(ctx, sampled, func(k int) error { return run((k+1)*sampleStride-1, 2.0/sampleStride) }); err != nil {
		return nil, err
	}
	return batches, each(ctx, len(batches), func(k int) error {
		if inSample(k) {
			return nil
		}
		return run(k, 1)
	})
}

// What the parts of a graph take, in bytes. An arc's include its share of the seeding and of the shortlists.
const arcBytes, departureBytes = 1024, 32

// Bytes is about the memory that the graph can come to hold, its site aside.
func (g *Graph) Bytes() int {
	return g.bytes() + 4*len(g.arcsIn.first) + arcBytes*len(g.arcs) + departureBytes*int(g.departures.most)
}

// edgesPerCorner is how many edges of a gridded map there are for each exposed corner: half turn the other way, and others are covered.
const edgesPerCorner = 3

// Corners estimates how many corners a variant's graph has.
func Corners(v *world.Variant) int64 {
	ofShapes, ofMaps := v.CountEdges()
	return min(ofShapes+ofMaps/edgesPerCorner, mostEdges/2)
}

// Estimate estimates the memory that building a variant's graph takes, and the work,
// in units of one node of one field. It also estimates the memory of one tree.
func Estimate(v *world.Variant) (bytes int64, work float64, treeBytes int64) {
	// A corner of a shape may see hundreds of others. One of a gridded map sees few.
	const seenByShape, seenByMap = 128, 12
	const edgeBytes, edgeWork, bitangentBytes, bitangentWork = 240, 60, 3 * departureBytes, 60
	ofShapes, ofMaps := v.CountEdges()
	edges, corners := min(ofShapes+ofMaps, mostEdges), Corners(v)
	bitangents := min(ofShapes*min(2*ofShapes, seenByShape)+ofMaps/edgesPerCorner*seenByMap, mostDepartures/2)
	return edges*edgeBytes + corners*arcBytes + bitangents*bitangentBytes, float64(edges*edgeWork + bitangents*bitangentWork), corners * (4 + labelBytes)
}
