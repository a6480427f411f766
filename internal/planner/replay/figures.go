package replay

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgeway/hedgeway/internal/planner/trial"
)

// Record is what happened under one policy.
type Record struct {
	// Vehicles and Responses have an entry for each order: who served it, and after how long.
	Vehicles  []int32
	Responses []float64
	// IdleDriving is the total time of driving without an order.
	IdleDriving float64
	// BusyTime is the mean time for which an order occupies a vehicle, and Utilization that as a share of the fleet's time.
	BusyTime, Utilization float64
	// Timeline is set if the query asks for it.
	Timeline *Timeline
}

func (r *Record) add(vehicle int, response, busyTime float64) {
	r.Vehicles, r.Responses = append(r.Vehicles, int32(vehicle)), append(r.Responses, response)
	r.BusyTime += (busyTime - r.BusyTime) / float64(len(r.Responses))
}

// Figures sum up a Record.
type Figures struct {
	*Record
	// Name is that of the policy.
	Name                      string
	MeanResponse, P95Response float64
	// Late is the share of responses over the limit, if there is one.
	Late *float64
}

func (r *Record) figures(name string, limit *float64) Figures {
	responses := trial.Sample(slices.Sorted(slices.Values(r.Responses)))
	f := Figures{Record: r, Name: name, MeanResponse: stat.Mean(responses, nil), P95Response: stat.Quantile(0.95, stat.Empirical, responses, nil)}
	if limit != nil {
		f.Late = new(responses.Over(*limit + tie))
	}
	return f
}

// Saving is by how much one policy's mean response is below another's.
type Saving struct {
	// Response is a time, and Share that time over the other's mean response. Share is 0 if that is.
	Response, Share float64
	// The 95% confidence intervals are nil if there are too few orders.
	Interval, ShareInterval []float64
}

// saving compares the responses to the same orders.
func saving(ours, theirs []float64) Saving {
	saved := make([]float64, len(ours))
	for k := range saved {
		saved[k] = theirs[k] - ours[k]
	}
	s, base := Saving{Response: stat.Mean(saved, nil)}, stat.Mean(theirs, nil)
	s.Interval = interval(s.Response, saved)
	if base == 0 {
		return s
	}
	s.Share = s.Response / base
	for k := range saved { // The delta method: a ratio errs as the mean of these does.
		saved[k] = (saved[k] - s.Share*theirs[k]) / base
	}
	s.ShareInterval = interval(s.Share, saved)
	return s
}

const (
	// fewestBatches still give an interval that says something.
	fewestBatches = 5
	fewestOrders  = 2 * fewestBatches
	// shortestBatch is many times the run of orders that one delay reaches, unless the fleet is overloaded.
	shortestBatch = 50
)

// interval returns the 95% interval of an estimate that errs as the mean of a
// series does, by the method of batch means. One order delays the next, but the
// means of long batches are nearly independent. While they are not, batches are doubled.
func interval(estimate float64, series []float64) []float64 {
	const mostBatches, tolerated = 20, 0.2
	if len(series) < fewestOrders {
		return nil
	}
	means := batchMeans(series, min(max(len(series)/shortestBatch, fewestBatches), mostBatches))
	for len(means) >= 2*fewestBatches && stat.Correlation(means[1:], means[:len(means)-1], nil) > tolerated {
		means = batchMeans(series, len(means)/2)
	}
	n := float64(len(means))
	half := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stat.StdDev(means, nil) / math.Sqrt(n)
	return []float64{estimate - half, estimate + half}
}

func batchMeans(series []float64, batches int) []float64 {
	means := make([]float64, batches)
	for b := range means {
		means[b] = stat.Mean(series[b*len(series)/batches:(b+1)*len(series)/batches], nil)
	}
	return means
}
