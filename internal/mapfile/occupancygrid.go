package mapfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// gridInfo is a nav_msgs/MapMetaData.
type gridInfo struct {
	Resolution    float64
	Width, Height int
	Origin        struct {
		Position    *world.Point
		Orientation quaternion
	}
}

type quaternion struct{ X, Y, Z, W float64 }

func readOccupancyGrid(r *reading, text []byte) (*world.Map, error) {
	message, at := jsonValue(text), ""
	if inRosbridge := message.members("msg")[0]; inRosbridge != nil {
		message, at = inRosbridge, "/msg"
	}
	members := message.members("info", "data")
	var info gridInfo
	if err := json.Unmarshal(members[0], &info); err != nil {
		at += "/info"
		if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && e.Field != "" {
			at += "/" + strings.ToLower(strings.ReplaceAll(e.Field, ".", "/"))
		}
		return nil, invalidAt(at, "%s has the wrong type, or is missing; follow nav_msgs/OccupancyGrid", at)
	}
	if err := r.checkSize(info.Width, info.Height); err != nil {
		return nil, err
	}
	if info.Resolution <= 0 {
		return nil, invalidAt(at+"/info/resolution", "info.resolution is missing or not positive; give the side of a cell")
	}
	m := &world.Map{Width: info.Width, Height: info.Height, Resolution: asTyped(info.Resolution)}
	if info.Origin.Position != nil {
		m.Origin = *info.Origin.Position
	} else {
		r.warn("info.origin.position is missing, so the map starts at (0, 0)")
	}
	var level bool
	if m.Yaw, level = info.Origin.Orientation.yaw(); !level {
		return nil, invalidAt(at+"/info/origin/orientation", "the orientation tilts the map out of the ground plane; give a quaternion with x = y = 0")
	}
	var err error
	m.Cells, err = occupancyData(members[1], m.Width*m.Height, at+"/data")
	return m, err
}

// asTyped undoes the float32 of the message: 0.05000000074505806 was typed as 0.05.
func asTyped(v float64) float64 {
	if float64(float32(v)) != v {
		return v
	}
	typed, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', -1, 32), 64) // a formatted number parses
	return typed
}

// yaw takes the all-zero quaternion of an unset message for no turn.
func (q quaternion) yaw() (yaw float64, level bool) {
	const maxTilt = 1e-3 // the tangent of half the angle; it shortens lengths by two millionths
	if q.W < 0 {
		q.Z, q.W = -q.Z, -q.W
	}
	return 2 * math.Atan2(q.Z, math.Abs(q.W)), math.Hypot(q.X, q.Y) <= maxTilt*math.Hypot(q.Z, q.W)
}

func occupancyData(list []byte, count int, pointer string) ([]int8, error) {
	if !bytes.HasPrefix(list, []byte("[")) {
		return nil, invalidAt(pointer, "data is not a list; give width × height numbers, bottom row first")
	}
	list = bytes.TrimSpace(list[1 : len(list)-1])
	if found := bytes.Count(list, []byte(",")) + min(len(list), 1); found != count {
		return nil, invalidAt(pointer, "data has %d values and width × height is %d; send the whole message, with data as one flat list", found, count)
	}
	cells := make([]int8, 0, count)
	for item := range bytes.SplitSeq(list, []byte(",")) {
		item = bytes.TrimSuffix(bytes.TrimSpace(item), []byte(".0"))
		v, err := strconv.Atoi(string(item))
		if err != nil || v < int(world.Unknown) || v > int(world.Occupied) {
			return nil, invalidAt(pointer+"/"+strconv.Itoa(len(cells)), "data[%d] is %s; give a whole number from 0 to 100, or -1 for unknown", len(cells), textfile.Excerpt(string(item)))
		}
		cells = append(cells, int8(v))
	}
	return cells, nil
}
