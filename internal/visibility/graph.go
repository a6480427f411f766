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
	mostBitangents = 1 << 20
	mostSteps      = 1 << 27
)

// ErrTooCluttered means that a site has too many corners, or that they see too many others.
var ErrTooCluttered = errors.New("too cluttered for a visibility graph")

// Graph is the tangent graph of a site. It is safe for concurrent use.
type Graph struct {
	*outline
	arcsIn, sidesIn lists[int32]     // by bucket
	departures      lists[departure] // by directed arc
	// islands holds a point of every obstacle that paths can pass on both sides, and of others, by rising x.
	islands []vec

	shortlists shortlists
	seeding    seeding
	sweepers   sync.Pool
	searches   sync.Pool
}

// departure is a clear common tangent, from one directed arc to another.
type departure struct {
	to            directed
	leave, arrive float64 // angles on the two arcs
	length        float64
}

// bitangent stands for a departure and for its reverse.
type bitangent struct {
	from directed
	departure
}

// New builds the graph of a site. Its time grows with the corners and with what
// each of them sees. It returns ErrTooCluttered as soon as a sample shows that to be too much.
func New(ctx context.Context, site *world.Site, each world.Each) (*Graph, error) {
	o, err := newOutline(ctx, site, site.Boundary(), each)
	if err != nil {
		return nil, err
	}
	g := &Graph{outline: o}
	g.sweepers.New = func() any {
		return &sweeper{Graph: g, seenSides: newMarks(len(g.sides)), seenArcs: newMarks(len(g.arcs))}
	}
	g.searches.New = func() any { return &search{Graph: g, first: make([]int32, len(g.arcs))} }
	// An arc ends where it comes within Epsilon of another obstacle, short of the cusp between them.
	g.arcsIn = g.sort(len(g.arcs), func(i int) box { return g.arcs[i].bounds().grown(math.Sqrt(8 * g.epsilon * g.arcs[i].radius)) })
	g.sidesIn = g.sort(len(g.sides), func(i int) box { return boxOf(g.ends(g.sides[i])) })
	g.islands, g.shortlists = leftmostCorners(g.arcs), newShortlists(len(g.arcs))
	if err := g.findDepartures(ctx, each); err != nil {
		return nil, err
	}
	if g.seeding, err = newSeeding(ctx, g, each); err != nil {
		return nil, err
	}
	return g, nil
}

func (g *Graph) findDepartures(ctx context.Context, each world.Each) error {
	batches, err := collect(ctx, each, len(g.arcs), mostBitangents, func(found []bitangent, first, end int) ([]bitangent, int) {
		s, _ := g.sweepers.Get().(*sweeper)
		defer g.sweepers.Put(s)
		s.steps = 0
		for from := directed(2 * first); from < directed(2*end); from++ {
			for _, t := range s.fromArc(from) {
				leave := g.arcs[from.arc()].angle(from.normal(t.heading))
				found = append(found, bitangent{from, departure{t.to, leave, t.angle, t.length}})
			}
		}
		return found, s.steps
	})
	if err != nil {
		return err
	}
	g.departures = newLists(2*len(g.arcs), func(add func(int, departure)) {
		for _, batch := range batches {
			for _, b := range batch {
				add(int(b.from), b.departure)
				add(int(b.to.reversed()), departure{b.from.reversed(), b.arrive, b.leave, b.length})
			}
		}
	})
	return nil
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

// Bytes is about the memory that the graph holds, its site aside.
func (g *Graph) Bytes() int {
	return g.bytes() + 4*len(g.arcsIn.first) + arcBytes*len(g.arcs) + departureBytes*len(g.departures.items)
}

// Estimate estimates the memory that building a variant's graph takes, and the work,
// in units of one node of one field. It also estimates the memory of one tree.
func Estimate(v *world.Variant) (bytes int64, work float64, treeBytes int64) {
	// A corner of a shape may see hundreds of others. One of a gridded map sees few, and takes about eight edges.
	const seenByShape, seenByMap, edgesPerCorner = 128, 12, 8
	const edgeBytes, edgeWork, bitangentBytes, bitangentWork = 160, 30, 40 + 2*departureBytes, 60
	ofShapes, ofMaps := v.CountEdges()
	edges := min(ofShapes+ofMaps, mostEdges)
	corners := min(ofShapes+ofMaps/edgesPerCorner, mostEdges/2)
	bitangents := min(ofShapes*min(2*ofShapes, seenByShape)+ofMaps/edgesPerCorner*seenByMap, mostBitangents)
	return edges*edgeBytes + corners*arcBytes + bitangents*bitangentBytes, float64(edges*edgeWork + bitangents*bitangentWork), corners * (4 + labelBytes)
}
