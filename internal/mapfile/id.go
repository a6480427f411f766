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
	w := bufio.NewWriter(hash) // whose writes cannot fail
	put := func(numbers ...float64) {
		for _, v := range numbers {
			_, _ = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), canonicalBits(v)))
		}
	}
	put(float64(m.Width), float64(len(m.Cells)), float64(len(m.Values)), float64(len(m.Polygons)))
	put(m.Resolution, m.Origin.X, m.Origin.Y, math.Round(math.Remainder(m.Yaw, 2*math.Pi)/yawStep))
	put(m.Bounds.Min.X, m.Bounds.Min.Y, m.Bounds.Max.X, m.Bounds.Max.Y)
	for _, cell := range m.Cells {
		_ = w.WriteByte(byte(cell))
	}
	for _, v := range m.Values {
		put(float64(v))
	}
	for _, polygon := range m.Polygons {
		put(float64(len(polygon.Holes)))
		for _, ring := range append([][]world.Point{polygon.Outer}, polygon.Holes...) {
			put(float64(len(ring)))
			for _, p := range ring {
				put(p.X, p.Y)
			}
		}
	}
	_ = w.Flush()
	return "m" + hex.EncodeToString(hash.Sum(nil)[:idBytes])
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
