package export

import (
	"cmp"
	"unsafe"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// These are the bytes of the parts of a message. A slice that append has grown holds up to twice its items.
const (
	bytesPerPose     = 2 * int64(unsafe.Sizeof(stampedPose{}))
	bytesPerROSDrive = 2 * int64(unsafe.Sizeof(ROSBranch{}))
	bytesPerVDANode  = 2 * int64(unsafe.Sizeof(vdaNode{})+unsafe.Sizeof(vdaEdge{}))
	// bytesPerID is what the id of a node or an edge has beyond that of its order.
	bytesPerID = int64(len("hedgeway-0123456789ab.leg1000.branch100000.1000000.edge"))
)

// ROSBytes bounds the memory of what ROS returns.
func ROSBytes(plan *planner.Plan, opts ROSOptions) (bytes int64) {
	legs := plan.Strategies[plan.Chosen].Legs
	for path := range paths(legs) {
		bytes += bytesPerROSDrive + bytesPerPose*int64(len(path))
	}
	length := totalLength(legs)
	return bytes + bytesPerPose*int64(min(length/opts.spacing(length), maxPoses))
}

// VDABytes bounds the memory that VDA5050 holds at once if it emits its updates, with that of an earlier result.
// That is the first order twice, a leg, a branch, and the sites that they are fitted to.
func VDABytes(plan *planner.Plan, opts VDAOptions) int64 {
	legs, terrain := plan.Strategies[plan.Chosen].Legs, cmp.Or(plan.Terrain, &planner.Terrain{})
	shortest := shortestLimit(totalLength(legs))
	size := func(d drive) int64 { return d.bytes(plan.Layout, shortest, opts.OrderID) }
	var first, laterLeg, branch int64
	for l, leg := range legs {
		if bytes := size(drive{way: leg.Way, site: terrain.Before, path: leg.Path}); l == 0 {
			first = bytes
		} else {
			laterLeg = max(laterLeg, bytes)
		}
		for _, b := range leg.Branches {
			branch = max(branch, size(drive{way: b.Way, site: terrain.After[b.Outcome], path: b.Path}))
		}
	}
	return 2*first + laterLeg + branch + terrainBytes(terrain)
}

// FleetVDABytes bounds the memory of what FleetVDA5050 returns.
func FleetVDABytes(plan *planner.FleetPlan, opts VDAOptions) (bytes int64) {
	site, shortest := cmp.Or(plan.Terrain, &planner.Terrain{}).Before, shortestLimit(fleetLength(plan))
	for _, v := range plan.Vehicles {
		bytes += drive{way: v.Way, site: site, path: v.Path}.bytes(plan.Layout, shortest, opts.OrderID+v.ID)
	}
	return bytes
}

// bytes bounds the memory of a drive's message. A part, an action or a control point counts as a node, which is larger.
func (d drive) bytes(layout *planner.Layout, shortestLimit float64, orderID string) int64 {
	nodes := 1
	if layout != nil {
		nodes += len(d.path)
		for _, step := range d.way.Steps {
			lane := &layout.Lanes[step.Lane]
			in := cmp.Or(lane.Instructions, &world.Instructions{})
			nodes += 1 + len(in.Actions) + max(len(layout.Nodes[lane.From].Actions), len(layout.Nodes[lane.To].Actions))
			if in.Trajectory != nil {
				nodes += len(in.Trajectory.Control)
			}
		}
	} else {
		for _, r := range runs(d.path) {
			nodes++
			for i := 1; i < len(r.points); i++ {
				nodes += len(edgeLimits(d.site, r.points[i-1], r.points[i], shortestLimit))
			}
		}
	}
	return int64(nodes) * (bytesPerVDANode + 2*(bytesPerID+int64(len(orderID))))
}

// terrainBytes counts each site once, since most outcomes share one.
func terrainBytes(t *planner.Terrain) (bytes int64) {
	sites := map[*world.Site]bool{t.Before: true}
	for _, site := range t.After {
		sites[site] = true
	}
	delete(sites, nil)
	for site := range sites {
		bytes += int64(site.Bytes())
	}
	return bytes
}
