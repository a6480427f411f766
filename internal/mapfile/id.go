package mapfile

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// idBytes is the length of an id's hash. A letter goes before it, so that
	// neither YAML nor a spreadsheet takes an id for a number.
	idBytes = 12
	// yawStep hides the rounding of a yaw that came through a quaternion.
	yawStep = 1e-12
)

// contentID hashes what a map means, not how it was saved. Clients keep ids, so
// what is hashed, and in which order, must never change.
func contentID(m *world.Map) string {
	hash := sha256.New()
	w := hasher{bufio.NewWriter(hash)}
	w.numbers(float64(m.Width), float64(len(m.Cells)), float64(len(m.Values)), float64(len(m.Polygons)))
	w.numbers(m.Resolution, m.Origin.X, m.Origin.Y, math.Round(math.Remainder(m.Yaw, 2*math.Pi)/yawStep))
	w.numbers(m.Bounds.Min.X, m.Bounds.Min.Y, m.Bounds.Max.X, m.Bounds.Max.Y)
	for _, cell := range m.Cells {
		_ = w.WriteByte(byte(cell))
	}
	for _, v := range m.Values {
		w.numbers(float64(v))
	}
	for _, polygon := range m.Polygons {
		w.numbers(float64(len(polygon.Holes)))
		for _, ring := range append([][]world.Point{polygon.Outer}, polygon.Holes...) {
			w.points(ring)
		}
	}
	if m.Layout != nil {
		w.layout(m.Layout)
	}
	for _, place := range m.Places {
		w.texts("place", place.ID)
		w.numbers(place.At.X, place.At.Y)
	}
	_ = w.Flush()
	return "m" + hex.EncodeToString(hash.Sum(nil)[:idBytes])
}

// hasher writes to a hash, which cannot fail.
type hasher struct{ *bufio.Writer }

func (w hasher) numbers(numbers ...float64) {
	for _, v := range numbers {
		_, _ = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), canonicalBits(v)))
	}
}

func (w hasher) points(points []world.Point) {
	w.numbers(float64(len(points)))
	for _, p := range points {
		w.numbers(p.X, p.Y)
	}
}

func (w hasher) texts(texts ...string) {
	for _, s := range texts {
		w.numbers(float64(len(s)))
		_, _ = w.WriteString(s)
	}
}

func (w hasher) layout(l *world.Layout) {
	w.texts("layout")
	w.numbers(bit(l.WGS84))
	for _, node := range l.Nodes {
		w.texts("node", node.ID, node.Level, node.MapID)
		w.numbers(node.At.X, node.At.Y, orNaN(node.Heading), bit(node.Parking), bit(node.Closed))
		w.actions(node.Actions)
	}
	for _, lane := range l.Lanes {
		w.texts("lane", lane.ID)
		w.numbers(float64(lane.From), float64(lane.To), bit(lane.TwoWay), bit(lane.Closed), lane.Time, lane.Length, lane.Speed, lane.SpeedShare)
		w.points(lane.Via)
		if lane.Instructions != nil {
			w.instructions(lane.Instructions)
		}
	}
	for _, station := range l.Stations {
		w.texts("station", station.ID)
		w.numbers(float64(len(station.Nodes)))
		for _, node := range station.Nodes {
			w.numbers(float64(node))
		}
	}
}

func (w hasher) instructions(in *world.Instructions) {
	w.texts("instructions")
	w.numbers(orNaN(in.Orientation), bit(in.GlobalOrientation), in.MaxRotationSpeed, in.MinHeight, in.MaxHeight, bit(in.Sketched))
	if in.RotationAllowed != nil {
		w.texts("rotation")
		w.numbers(bit(*in.RotationAllowed))
	}
	if curve := in.Trajectory; curve != nil {
		w.texts("trajectory")
		w.points(curve.Control)
		w.numbers(float64(curve.Degree))
		w.numbers(curve.Knots...)
		w.numbers(curve.Weights...)
	}
	w.actions(in.Actions)
}

func (w hasher) actions(actions []world.Action) {
	for _, action := range actions {
		w.texts("action", action.Type, action.Blocking)
		for _, p := range action.Parameters {
			w.texts("parameter", p.Key, p.Value)
		}
	}
}

func bit(set bool) float64 {
	if set {
		return 1
	}
	return 0
}

func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

// canonicalBits gives both zeros one pattern, and all NaNs another.
func canonicalBits(v float64) uint64 {
	switch {
	case v == 0:
		return 0
	case math.IsNaN(v):
		return math.MaxUint64
	}
	return math.Float64bits(v)
}
