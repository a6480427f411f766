// Package orderlog reads lists of past orders as people export them, and holds
// them in columns. What could be read in two ways is refused with a
// [fault.Error] that gives the row and the mend.
package orderlog

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/hedgeway/hedgeway/internal/world"
)

// Clock says what a log's times count. The values are stored, and are part of the HTTP contract.
type Clock string

// Every clock but Seconds counts the seconds since 1970 began.
const (
	Seconds Clock = "seconds" // from any origin
	Dates   Clock = "dates"   // midnights: the log has no times of day
	Local   Clock = "local"   // as a clock on the wall shows them, in no known zone
	Zoned   Clock = "zoned"   // Unix time
)

// NoPlace stands in Log.To for an order that ends at its own place.
const NoPlace = -1

// Place is where an order is: at its Name, or without one At a point.
type Place struct {
	Name string
	At   world.Point
}

func (p Place) String() string {
	if p.Name != "" {
		return p.Name
	}
	return fmt.Sprintf("[%v, %v]", p.At.X, p.At.Y)
}

// Log holds orders by time, and those of one time in the order in which they
// were given. A Log is shared, and must not be changed.
type Log struct {
	// ID is made from the orders, however they were written. A list and a part of a log have none.
	ID    string
	Clock Clock
	// Zone is the name or the offset of a Zoned log's time zone, if it has just one.
	Zone string

	// Each column has an entry for each order.
	Times []float64
	// Place and To index Places. To is nil if it would be all NoPlace.
	Place, To []int32
	// Service is in seconds, and NaN where none is given. It is nil if it would be all NaN.
	Service []float64

	// Places all differ. A part of a log may not use all of them.
	Places []Place
}

// Len is the number of orders.
func (l *Log) Len() int { return len(l.Times) }

// ToOf returns the index of the place at which order i ends.
func (l *Log) ToOf(i int) int32 {
	if l.To == nil || l.To[i] == NoPlace {
		return l.Place[i]
	}
	return l.To[i]
}

// ServiceOf returns the service time of order i, or the fallback if it has none.
func (l *Log) ServiceOf(i int, fallback float64) float64 {
	if l.Service == nil || math.IsNaN(l.Service[i]) {
		return fallback
	}
	return l.Service[i]
}

// MeanGap is the mean of the seconds between one order and the next. A log of dates, or of one order, has none.
func (l *Log) MeanGap() (gap float64, known bool) {
	n := l.Len()
	if l.Clock == Dates || n < 2 {
		return 0, false
	}
	return (l.Times[n-1] - l.Times[0]) / float64(n-1), true
}

// WorkingGap is MeanGap without nights and other breaks.
func (l *Log) WorkingGap() (gap float64, known bool) {
	const shortestBreak = 20 // mean gaps; orders that come at random leave one such in 500 million
	mean, known := l.MeanGap()
	if !known {
		return 0, false
	}
	sum, gaps := 0.0, 0.0
	for i, t := range l.Times[1:] {
		if gap := t - l.Times[i]; gap <= shortestBreak*mean {
			sum, gaps = sum+gap, gaps+1
		}
	}
	return sum / gaps, true
}

// Count is how many orders there are at one of a log's Places.
type Count struct{ Place, Orders int32 }

// Counts lists the places at which there are orders, the most frequent first. It leaves out those at which orders only end.
func (l *Log) Counts() []Count {
	counts := make([]Count, len(l.Places))
	for _, p := range l.Place {
		counts[p] = Count{Place: p, Orders: counts[p].Orders + 1}
	}
	counts = slices.DeleteFunc(counts, func(c Count) bool { return c.Orders == 0 })
	slices.SortFunc(counts, func(a, b Count) int { return cmp.Or(cmp.Compare(b.Orders, a.Orders), cmp.Compare(a.Place, b.Place)) })
	return counts
}

// Weights sums the orders at each of Places. The last counts 1, and each counts half after halfLife later ones, which may be +Inf.
func (l *Log) Weights(halfLife float64) []float64 {
	weights, weight, decay := make([]float64, len(l.Places)), 1.0, math.Exp2(-1/halfLife)
	for _, p := range slices.Backward(l.Place) {
		weights[p] += weight
		if weight *= decay; weight < 1e-30 { // Older orders change no sum.
			break
		}
	}
	return weights
}

// Slice returns the orders from index i up to j. It shares the log's memory.
func (l *Log) Slice(i, j int) *Log {
	part := &Log{Clock: l.Clock, Zone: l.Zone, Times: l.Times[i:j], Place: l.Place[i:j], Places: l.Places}
	if l.To != nil {
		part.To = l.To[i:j]
	}
	if l.Service != nil {
		part.Service = l.Service[i:j]
	}
	return part
}

// Bytes is the memory that the log takes.
func (l *Log) Bytes() int {
	n := 8*(len(l.Times)+len(l.Service)) + 4*(len(l.Place)+len(l.To)) + int(unsafe.Sizeof(Place{}))*len(l.Places)
	for _, p := range l.Places {
		n += len(p.Name)
	}
	return n
}
