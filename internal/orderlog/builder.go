package orderlog

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/world"
)

// builder gathers orders in any order of time.
type builder struct {
	Log
	// A log may have millions of places, and one map with a Place for its key is twice as slow.
	names  map[string]int32
	points map[[2]uint64]int32
}

func newBuilder(orders int) *builder {
	return &builder{
		Log:   Log{Times: make([]float64, 0, orders), Place: make([]int32, 0, orders)},
		names: map[string]int32{}, points: map[[2]uint64]int32{},
	}
}

// add takes a nil to and a NaN service for none.
func (b *builder) add(time float64, place Place, to *Place, service float64) {
	if to != nil && b.To == nil {
		b.To = slices.Repeat([]int32{NoPlace}, cap(b.Times))[:b.Len()]
	}
	if !math.IsNaN(service) && b.Service == nil {
		b.Service = slices.Repeat([]float64{math.NaN()}, cap(b.Times))[:b.Len()]
	}
	b.Times, b.Place = append(b.Times, time), append(b.Place, b.intern(place))
	if to != nil {
		b.To = append(b.To, b.intern(*to))
	} else if b.To != nil {
		b.To = append(b.To, NoPlace)
	}
	if b.Service != nil {
		b.Service = append(b.Service, service)
	}
}

func (b *builder) intern(p Place) int32 {
	if p.Name != "" {
		i, known := b.names[p.Name]
		if !known {
			i = int32(b.places())
			b.names[strings.Clone(p.Name)] = i // The name would keep its whole file alive.
		}
		return i
	}
	bits := [2]uint64{math.Float64bits(p.At.X + 0), math.Float64bits(p.At.Y + 0)} // −0 + 0 is 0.
	i, known := b.points[bits]
	if !known {
		i = int32(b.places())
		b.points[bits] = i
	}
	return i
}

func (b *builder) places() int { return len(b.names) + len(b.points) }

// finish sorts the orders, and numbers the places as they then appear, so that the order of rows leaves no trace.
func (b *builder) finish(clock Clock, zone string) *Log {
	l := b.Log
	l.Clock, l.Zone = clock, zone
	if !slices.IsSorted(l.Times) {
		order := make([]int32, l.Len())
		for i := range order {
			order[i] = int32(i)
		}
		slices.SortFunc(order, func(i, j int32) int { return cmp.Or(cmp.Compare(l.Times[i], l.Times[j]), cmp.Compare(i, j)) })
		l.Times, l.Place, l.To, l.Service = permuted(l.Times, order), permuted(l.Place, order), permuted(l.To, order), permuted(l.Service, order)
	}
	renumbered, next := slices.Repeat([]int32{NoPlace}, b.places()), int32(0)
	for _, column := range [][]int32{l.Place, l.To} {
		for i, p := range column {
			if p == NoPlace {
				continue
			}
			if renumbered[p] == NoPlace {
				renumbered[p], next = next, next+1
			}
			column[i] = renumbered[p]
		}
	}
	l.Places = make([]Place, b.places())
	for name, i := range b.names {
		l.Places[renumbered[i]].Name = name
	}
	for bits, i := range b.points {
		l.Places[renumbered[i]].At = world.Point{X: math.Float64frombits(bits[0]), Y: math.Float64frombits(bits[1])}
	}
	return &l
}

func permuted[T any](column []T, order []int32) []T {
	if column == nil {
		return nil
	}
	sorted := make([]T, len(order))
	for i, from := range order {
		sorted[i] = column[from]
	}
	return sorted
}

// idOf hashes all that a log means. Callers keep ids, so what goes into it must never change.
func idOf(l *Log) string {
	const idBytes = 12
	hash := sha256.New()
	var record []byte
	number := func(v float64) { record = binary.LittleEndian.AppendUint64(record, math.Float64bits(v+0)) } // −0 + 0 is 0.
	text := func(s string) {
		number(float64(len(s)))
		record = append(record, s...)
	}
	flush := func() {
		hash.Write(record)
		record = record[:0]
	}
	text(string(l.Clock))
	text(l.Zone)
	number(float64(l.Len()))
	for i, time := range l.Times {
		number(time)
		number(float64(l.Place[i]))
		number(float64(l.ToOf(i)))
		number(l.ServiceOf(i, -1))
		flush()
	}
	for _, p := range l.Places {
		text(p.Name)
		number(p.At.X)
		number(p.At.Y)
		flush()
	}
	return "l" + hex.EncodeToString(hash.Sum(nil)[:idBytes])
}
