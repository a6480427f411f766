package render

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/hedgeway/hedgeway/internal/planner/replay"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Replay draws each policy's mean response against its idle driving, and Hedgeway's at each price of driving.
func Replay(r *replay.Result) *Picture {
	point := func(f replay.Figures) world.Point {
		return world.Point{X: f.IdleDriving / float64(r.Orders.Len()), Y: f.MeanResponse}
	}
	baselines, corners := r.Baselines(), []world.Point{{}} // Axes from zero keep a gain in proportion.
	for _, b := range baselines {
		corners = append(corners, point(b.Figures))
	}
	for _, p := range r.Tradeoff {
		corners = append(corners, point(p.Figures))
	}
	view := frontView(corners)
	view.Min.Y, view.Max.X = 0, view.Max.X+(view.Max.X-view.Min.X)/10 // room for tags
	c := newChart(view, 640, 440)
	c.axes("idle driving for each order (s)", "mean response (s)", gridStyle)

	var simple, chosen, others []namedPoint
	for _, b := range baselines {
		at := c.project(point(b.Figures))
		if n := len(simple) - 1; n >= 0 && simple[n].at == at {
			simple[n].id += ", " + b.Name
		} else {
			simple = append(simple, namedPoint{at: at, id: b.Name})
		}
	}
	var curve orb.LineString
	for _, p := range r.Tradeoff {
		mark := namedPoint{at: c.project(point(p.Figures)), id: tickText(p.MoveCost)}
		if curve = append(curve, mark.at); p.Record == r.Hedgeway.Record {
			chosen = append(chosen, mark)
		} else {
			others = append(others, mark)
		}
	}
	c.draw(hullStyle, curve)
	tags := c.markNamed(policyMarker, simple, "simple policy")
	tags = append(tags, c.markNamed(waypointMarker, chosen, "Hedgeway, by move_cost")...)
	tags = append(tags, c.markNamed(hullMarker, others, "at another move_cost")...)
	c.tag(tags, nil, []orb.LineString{curve})
	return c.finish("Response against idle driving", count(r.Orders.Len(), "order")+"; lower left is better. "+verdict(baselines))
}

// verdict states the saving against the best of the simple policies.
func verdict(baselines []replay.Baseline) string {
	best := baselines[0]
	for _, b := range baselines {
		if b.MeanResponse < best.MeanResponse {
			best = b
		}
	}
	text := fmt.Sprintf("Against %s, the fastest simple policy, Hedgeway saves %.1f%%", best.Name, 100*best.Saving.Share)
	if i := best.Saving.ShareInterval; i != nil {
		text += fmt.Sprintf(" (95%% interval: %.1f to %.1f)", 100*i[0], 100*i[1])
	}
	return text
}
