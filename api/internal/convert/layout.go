package convert

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

// laneWorld converts a world whose layout is inline, or else in the stored map.
func (r worldReader) laneWorld(w *wire.World, stored *world.Map) world.Spec {
	r.notOnLayout("/world", w, "layout", "map", "speed", "closed", "places", "crs")
	spec := world.Spec{Map: stored, Closed: w.Closed, Places: each("/world/places", w.Places, place), Speed: r.quantity("/world/speed", w.Speed)}
	wgs84 := or(w.CRS, "") == wire.WorldCRSWGS84
	if w.Layout != nil {
		spec.Layout = r.layout(w.Layout, wgs84)
	} else if spec.Layout = stored.Layout; w.CRS != nil && wgs84 != spec.Layout.WGS84 {
		r.invalid("/world/crs", "the coordinates of map %s are not %s, and a stored layout knows its own; remove crs", stored.ID, *w.CRS)
	}
	spec.WGS84 = spec.Layout.WGS84
	return spec
}

// notOnLayout refuses, on a layout, all optional fields of a wire struct but those allowed.
func (r worldReader) notOnLayout(at string, object any, allowed ...string) {
	if !r.onLayout {
		return
	}
	for _, name := range given(object) {
		if !slices.Contains(allowed, name) {
			r.invalid(at+"/"+name, "%s has no meaning on a layout, where vehicles keep to lanes and cost is time; remove it, and use closed or the lanes' speeds", name)
		}
	}
}

// needsLayout refuses a field that is given on open ground.
func (r worldReader) needsLayout(at string, isGiven bool, mend string) {
	if isGiven && !r.onLayout {
		r.invalid(at, "%s belongs to a layout of lanes, and this world is open ground; %s", at[strings.LastIndex(at, "/")+1:], mend)
	}
}

func (r worldReader) layout(w *wire.Layout, wgs84 bool) *world.Layout {
	const at = "/world/layout"
	// nodes holds −1 for a station.
	nodes := make(map[string]int, len(w.Nodes))
	claim := func(at, id string, index int) string {
		if _, taken := nodes[id]; taken {
			r.invalid(at+"/id", "the id %q is used twice among the nodes and stations; make the ids differ", id)
		}
		nodes[id] = index
		return id
	}
	find := func(at, id string) int {
		index, known := nodes[id]
		if (!known || index < 0) && r.err == nil {
			delete(nodes, id)
			r.invalid(at, "no node has the id %q; %s", id, fault.Guess(id, slices.Values(slices.Sorted(maps.Keys(nodes)))))
		}
		return index
	}
	located := func(at string, p wire.Point) world.Point {
		const farthest = 1e9 // Beyond it a micrometre is lost in rounding.
		if wgs84 && (math.Abs(p[0]) > 180 || math.Abs(p[1]) >= 90) {
			r.invalid(at, "[%g, %g] is not on Earth; give [longitude, latitude], or leave out crs", p[0], p[1])
		} else if max(math.Abs(p[0]), math.Abs(p[1])) > farthest {
			r.invalid(at, "[%g, %g] is over %g from the origin; give metres", p[0], p[1], farthest)
		}
		return point(p)
	}
	l := &world.Layout{WGS84: wgs84}
	l.Nodes = each(at+"/nodes", w.Nodes, func(at string, n *wire.Node) world.Node {
		return world.Node{ID: claim(at, n.ID, len(nodes)), At: located(at+"/at", n.At), Level: or(n.Level, ""), MapID: or(n.MapID, ""), Parking: or(n.Parking, false)}
	})
	l.Lanes = each(at+"/lanes", w.Lanes, func(at string, lane *wire.Lane) world.Lane {
		converted := world.Lane{
			ID: or(lane.ID, ""), From: find(at+"/from", lane.From), To: find(at+"/to", lane.To), TwoWay: or(lane.TwoWay, false),
			Time: or(lane.Time, 0), Length: or(lane.Length, 0), Speed: or(lane.Speed, 0),
			Via: each(at+"/via", lane.Via, func(at string, p *wire.Point) world.Point { return located(at, *p) }),
		}
		if r.err != nil {
			return converted
		}
		if from, to := &l.Nodes[converted.From], &l.Nodes[converted.To]; from.Level != to.Level && lane.Time == nil && l.LaneLength(&converted) == 0 {
			r.invalid(at+"/time", "the lane from %q to %q changes level on the spot, so it is a lift; give the time that it takes", from.ID, to.ID)
		}
		return converted
	})
	l.Stations = each(at+"/stations", w.Stations, func(at string, s *wire.Station) world.Station {
		if len(s.Nodes) == 0 {
			r.invalid(at+"/nodes", "station %q has no nodes; give at least one", s.ID)
		}
		station := world.Station{ID: claim(at, s.ID, -1)}
		for k, id := range s.Nodes {
			station.Nodes = append(station.Nodes, find(at+"/nodes/"+strconv.Itoa(k), id))
		}
		return station
	})
	return l
}
