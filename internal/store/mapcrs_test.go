package store

import (
	"testing"

	"github.com/hedgeway/hedgeway/internal/world"
)

func projectedMap() *world.Map {
	return &world.Map{CRS: "EPSG:3857", Polygons: []world.Polygon{{Outer: []world.Point{{}, {X: 1}, {Y: 1}}}}}
}

func TestAMapKeepsItsCRS(t *testing.T) {
	data, err := encodeMap(projectedMap())
	noError(t, err)
	if m, err := decodeMap("m1", data); err != nil || m.CRS != "EPSG:3857" || data[0] != plainEncoding {
		t.Errorf("got %+v in encoding %d, %v", m, data[0], err)
	}
}
