package export

import (
	"cmp"
	"fmt"
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// defaultSpacing suits Nav2's controllers, which look only at the poses within a few metres.
	defaultSpacing = 0.1
	// maxPoses bounds what a small Spacing can make of a plan. The default widens to stay within defaultPoses.
	maxPoses, defaultPoses = 200_000, 50_000
)

// ROSOptions say how to write a plan for ROS.
type ROSOptions struct {
	// FrameID is "map" when empty.
	FrameID string
	// Spacing is the longest step between poses; 0 picks the default.
	Spacing float64
	// ZeroStamps leaves the planned times out. To tf, a stamp of zero means the latest transform.
	ZeroStamps bool
	WGS84      bool
}

// spacing is the one to use for paths of some length in all.
func (o ROSOptions) spacing(length float64) float64 {
	return cmp.Or(o.Spacing, max(defaultSpacing, length/defaultPoses))
}

// ROSPlan is the chosen strategy, with each path as a nav_msgs/Path.
type ROSPlan struct {
	Legs     []ROSLeg `json:"legs"`
	Warnings []string `json:"warnings"`
}

// ROSLeg is the drive up to one chance of a reveal.
type ROSLeg struct {
	Until *float64 `json:"until"`
	ROSDrive
	Branches []ROSBranch `json:"branches"`
}

// ROSBranch is the drive once an outcome is revealed.
type ROSBranch struct {
	Outcome     string  `json:"outcome"`
	Probability float64 `json:"probability"`
	ROSDrive
}

// ROSDrive is a path. On a layout it also has the ids of the nodes passed, and ends where it leaves its level.
type ROSDrive struct {
	Path  ROSPath  `json:"path"`
	Nodes []string `json:"nodes,omitempty"`
	Level string   `json:"level,omitempty"`
	// Continued is the rest, level by level. A controller would drive from one level's points straight to the next's.
	Continued []ROSDrive `json:"continued,omitempty"`
}

// ROSPath is a ROS 2 nav_msgs/Path. Stamps count from the start of the plan.
type ROSPath struct {
	Header rosHeader     `json:"header"`
	Poses  []stampedPose `json:"poses"`
}

type rosHeader struct {
	Stamp struct {
		Sec     int32  `json:"sec"`
		Nanosec uint32 `json:"nanosec"`
	} `json:"stamp"`
	FrameID string `json:"frame_id"`
}

type vector struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
	Z float64 `json:"z"`
}

type stampedPose struct {
	Header rosHeader `json:"header"`
	Pose   struct {
		Position    vector `json:"position"`
		Orientation struct {
			vector
			W float64 `json:"w"`
		} `json:"orientation"`
	} `json:"pose"`
}

// ROS writes the chosen strategy of a plan as nav_msgs/Path messages.
func ROS(plan *planner.Plan, opts ROSOptions) (*ROSPlan, error) {
	if err := Metric(opts.WGS84 || inDegrees(plan.Layout)); err != nil {
		return nil, err
	}
	legs := plan.Strategies[plan.Chosen].Legs
	out := &ROSPlan{Warnings: append(listed(plan.Warnings), laneWarnings(plan.Layout, legs)...)}
	if opts.Spacing == 0 {
		if opts.Spacing = opts.spacing(totalLength(legs)); opts.Spacing > defaultSpacing {
			out.Warnings = append(out.Warnings, fmt.Sprintf("the paths are so long that their poses are up to %.3g apart; give a spacing for closer ones", opts.Spacing))
		}
	}
	if err := opts.check(legs); err != nil {
		return nil, err
	}
	var heading float64
	for _, leg := range legs {
		l := ROSLeg{Until: leg.Until, Branches: make([]ROSBranch, len(leg.Branches))}
		l.ROSDrive, heading = opts.drive(plan.Layout, leg.Way, leg.Path, heading)
		for i, b := range leg.Branches {
			drive, _ := opts.drive(plan.Layout, b.Way, b.Path, heading)
			l.Branches[i] = ROSBranch{b.Outcome, b.Probability, drive}
		}
		out.Legs = append(out.Legs, l)
	}
	return out, nil
}

// laneWarnings names what a path cannot say about the lanes that are driven.
func laneWarnings(layout *planner.Layout, legs []planner.Leg) (warnings []string) {
	var changesLevel, limited, turned bool
	for _, leg := range legs {
		ways := []planner.Way{leg.Way}
		for _, b := range leg.Branches {
			ways = append(ways, b.Way)
		}
		for _, way := range ways {
			for _, step := range way.Steps {
				lane := &layout.Lanes[step.Lane]
				in := lane.Instructions
				changesLevel = changesLevel || layout.Nodes[lane.From].Level != layout.Nodes[lane.To].Level
				limited = limited || lane.SpeedAt(layout.Speed) < layout.Speed
				turned = turned || in != nil && in.Orientation != nil && (*in.Orientation != 0 || in.GlobalOrientation)
			}
		}
	}
	if changesLevel {
		warnings = append(warnings, "a path ends where the vehicle leaves its level; follow those in continued once it is on the next")
	}
	if limited {
		warnings = append(warnings, "a ROS path has no speed limits, and some of these lanes do; the plan allows for them, but the vehicle must keep to them itself")
	}
	if turned {
		warnings = append(warnings, "each pose faces the next, though some of these lanes are to be driven backwards or sideways")
	}
	return warnings
}

// drive also returns the last heading.
func (o ROSOptions) drive(layout *planner.Layout, way planner.Way, path []planner.TimedPoint, heading float64) (ROSDrive, float64) {
	var drives []ROSDrive
	for _, stretch := range layout.Stretches(way, path) {
		drive := ROSDrive{Level: stretch.Level}
		drive.Path, heading = o.path(stretch.Path, heading)
		drives = append(drives, drive)
	}
	first := drives[0]
	first.Nodes, first.Continued = way.Nodes, drives[1:]
	return first, heading
}

func (o ROSOptions) check(legs []planner.Leg) error {
	var added, latest float64
	for path := range paths(legs) {
		for i := 1; i < len(path); i++ {
			added += o.steps(path[i-1], path[i]) - 1
			latest = max(latest, path[i].Time)
		}
	}
	switch {
	case added > maxPoses:
		return fault.New(fault.TooLarge, "", "a spacing of %g adds %.0f poses, over the fixed limit of %d; widen it", o.Spacing, added, maxPoses)
	case latest >= math.MaxInt32 && !o.ZeroStamps:
		return fault.Invalid("", "the plan lasts %g seconds, more than a ROS stamp holds; give times in seconds and speeds in m/s", latest)
	}
	return nil
}

// steps counts the pieces into which a segment is cut.
func (o ROSOptions) steps(a, b planner.TimedPoint) float64 {
	return max(1, math.Ceil(distance(a.Point, b.Point)/o.Spacing))
}

// path turns each pose to the next, and keeps the heading through waits and at
// the end. A path that never moves keeps the heading given. It also returns the last heading.
func (o ROSOptions) path(path []planner.TimedPoint, heading float64) (ROSPath, float64) {
	out := ROSPath{Header: o.header(0), Poses: []stampedPose{}}
	for _, p := range path {
		if p.Point != path[0].Point {
			heading = bearing(path[0].Point, p.Point)
			break
		}
	}
	for i, a := range path {
		b := path[min(i+1, len(path)-1)]
		if a.Point != b.Point {
			heading = bearing(a.Point, b.Point)
		}
		for k, n := 0.0, o.steps(a, b); k < n; k++ {
			at := world.Point{X: a.X + k/n*(b.X-a.X), Y: a.Y + k/n*(b.Y-a.Y)}
			out.Poses = append(out.Poses, o.pose(at, a.Time+k/n*(b.Time-a.Time), heading))
		}
	}
	return out, heading
}

func (o ROSOptions) pose(at world.Point, time, heading float64) stampedPose {
	p := stampedPose{Header: o.header(time)}
	p.Pose.Position = vector{X: at.X, Y: at.Y}
	p.Pose.Orientation.Z, p.Pose.Orientation.W = math.Sincos(heading / 2)
	return p
}

func (o ROSOptions) header(seconds float64) rosHeader {
	h := rosHeader{FrameID: cmp.Or(o.FrameID, "map")}
	if o.ZeroStamps {
		return h
	}
	nanoseconds := int64(math.Round(seconds * 1e9))
	h.Stamp.Sec, h.Stamp.Nanosec = int32(nanoseconds/1e9), uint32(nanoseconds%1e9)
	return h
}
