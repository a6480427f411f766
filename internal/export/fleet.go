package export

import (
	"cmp"
	"fmt"
	"math"
	"regexp"

	"github.com/hedgeway/hedgeway/internal/planner"
)

// FleetGeoJSON gives each vehicle's start, leg and waypoint, and each outcome's branch and
// target, after the lanes and spots. A level that is not empty leaves the others out.
func FleetGeoJSON(plan *planner.FleetPlan, wgs84 bool, level string) (*FeatureCollection, error) {
	summary := Properties{"value": plan.Value, "expected_remaining": plan.ExpectedRemaining, "lower_bound": plan.LowerBound}
	if !math.IsInf(plan.WorstRemaining, 1) {
		summary["worst_remaining"] = plan.WorstRemaining
	}
	c, err := collect(plan.Report, wgs84, summary).on(plan.Layout, level)
	if err != nil {
		return nil, err
	}
	c.lanes()
	c.areas(plan.Areas)
	for _, spot := range plan.Spots {
		if c.shows(spot.Level) {
			c.point("spot", spot.At, named("id", spot.ID, "level", spot.Level))
		}
	}
	for _, v := range plan.Vehicles {
		vehicle := Properties{"vehicle": v.ID}
		if c.shows(v.Level) {
			c.point("start", v.Path[0].Point, vehicle, named("level", v.Level))
		}
		c.drive("leg", v.Way, v.Path, vehicle, Properties{"drive_time": v.DriveTime}, named("spot", v.Spot))
		if c.shows(v.WaypointLevel) {
			c.point("waypoint", v.Waypoint, vehicle, named("spot", v.Spot, "level", v.WaypointLevel))
		}
	}
	marked := map[string]bool{}
	for _, a := range plan.Assignments {
		end := c.drive("branch", a.Way, a.Path, Properties{"vehicle": a.Vehicle, "outcome": a.Outcome, "probability": a.Probability, "remaining": a.Remaining})
		c.target(marked, a.Outcome, end, a.Path)
	}
	return c.FeatureCollection, nil
}

// VDAFleet is a VDA 5050 order for each vehicle that moves.
type VDAFleet struct {
	Orders   []VDAFleetOrder `json:"orders"`
	Warnings []string        `json:"warnings"`
}

// VDAFleetOrder sends a vehicle to its spot, once it is free after SendIn.
type VDAFleetOrder struct {
	Vehicle string   `json:"vehicle"`
	Spot    string   `json:"spot"`
	SendIn  float64  `json:"send_in"`
	Order   VDAOrder `json:"order"`
}

// serialNumber matches those that the standard allows in a topic.
var serialNumber = regexp.MustCompile(`^[A-Za-z0-9_.:-]+$`)

// FleetVDA5050 writes the drives of a fleet's plan as orders. A vehicle's id is its serial number, and ends its order's id.
func FleetVDA5050(plan *planner.FleetPlan, opts VDAOptions) (*VDAFleet, error) {
	w, err := newOrderWriter(plan.Layout, plan.ScenarioHash, fleetLength(plan), opts)
	if err != nil {
		return nil, err
	}
	site := cmp.Or(plan.Terrain, &planner.Terrain{}).Before
	out, prefix := &VDAFleet{Orders: []VDAFleetOrder{}}, w.blank.OrderID
	for _, v := range plan.Vehicles {
		if v.DriveTime == 0 {
			continue
		}
		if !serialNumber.MatchString(v.ID) {
			w.warn(fmt.Sprintf("the id of vehicle %q is its order's serialNumber, which VDA 5050 limits to A-Z, a-z, 0-9 and _.:-; give the vehicle its serial number for an id", v.ID))
		}
		w.blank.SerialNumber, w.blank.OrderID = v.ID, prefix+"-"+v.ID
		order, _ := w.message(0, w.firstNode(v.Way, v.Path[0], v.Snapped), drive{"leg0", v.Way, site, v.Path})
		out.Orders = append(out.Orders, VDAFleetOrder{v.ID, v.Spot, v.Path[0].Time, order})
	}
	out.Warnings = append(listed(plan.Warnings), w.warnings...)
	return out, nil
}

func fleetLength(plan *planner.FleetPlan) (length float64) {
	for _, v := range plan.Vehicles {
		length += pathLength(v.Path)
	}
	return length
}
