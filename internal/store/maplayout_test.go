package store

import (
	"math"
	"os"
	"reflect"
	"testing"

	"github.com/hedgeway/hedgeway/internal/store/storetest"
	"github.com/hedgeway/hedgeway/internal/world"
)

// layoutMap has every field set in the first item of each list.
func layoutMap() *world.Map {
	p, q := world.Point{X: 0.1, Y: -2}, world.Point{X: math.Pi, Y: 1e-9}
	actions := []world.Action{{Type: "horn", Blocking: "NONE", Parameters: []world.Parameter{{Key: "seconds", Value: "2"}}}}
	return &world.Map{
		ID: "layout", Bounds: world.Rect{Min: p, Max: q}, Places: []world.Place{{ID: "倉庫\x00", At: q}},
		Layout: &world.Layout{
			WGS84: true,
			Nodes: []world.Node{
				{ID: "a", At: p, Level: "L1", MapID: "hall", Heading: new(0.5), Parking: true, Closed: true, Actions: actions},
				{ID: "b", At: q, Heading: new(0.0)}, {ID: "c"},
			},
			Lanes: []world.Lane{{
				ID: "bc", From: 1, To: 2, TwoWay: true, Closed: true, Time: 3, Length: 4, Via: []world.Point{q}, Speed: 5, SpeedShare: 0.6,
				Instructions: &world.Instructions{
					Orientation: new(1.0), GlobalOrientation: true, RotationAllowed: new(true), MaxRotationSpeed: 7, MinHeight: 8, MaxHeight: 9,
					Trajectory: &world.NURBS{Degree: 1, Knots: []float64{0.1, 0.1, 1, 1}, Weights: []float64{1, 2}, Control: []world.Point{p, q}},
					Sketched:   true, Actions: actions,
				},
			}, {To: 1, Instructions: &world.Instructions{RotationAllowed: new(false)}}},
			Stations: []world.Station{{ID: "dock", Nodes: []int{2, 0}}},
		},
	}
}

func TestEncodingCoversEveryFieldOfALayout(t *testing.T) {
	var check func(path string, v reflect.Value)
	check = func(path string, v reflect.Value) {
		switch {
		case v.IsZero():
			t.Errorf("the sample does not set %s, so nothing shows that it is stored", path)
		case v.Kind() == reflect.Pointer:
			check(path, v.Elem())
		case v.Kind() == reflect.Slice:
			check(path, v.Index(0))
		case v.Kind() == reflect.Struct:
			for field, value := range v.Fields() {
				check(path+"."+field.Name, value)
			}
		}
	}
	check("Layout", reflect.ValueOf(layoutMap().Layout))
	check("Places", reflect.ValueOf(layoutMap().Places))
}

func TestLayoutsAndPlacesComeBackUnchanged(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		grid := gridMap()
		grid.Places = layoutMap().Places
		before := openReplica(t, db)
		putMap(t, before, grid)
		putMap(t, before, layoutMap())

		after := openReplica(t, db)
		for want, counts := range map[*world.Map]LayoutCounts{grid: {}, layoutMap(): {Nodes: 3, Lanes: 3, Levels: 2, Places: 5, Spots: 1}} {
			got, err := after.Maps.Get(t.Context(), want.ID)
			noError(t, err)
			info, err := after.Maps.Info(t.Context(), want.ID)
			noError(t, err)
			if !reflect.DeepEqual(got, want) || info.Layout != counts || info.Places != 1 {
				t.Errorf("got %+v, described as %+v", got, info)
			}
		}
	})
}

// The file is as it was first released, and is never written again.
func TestReleasedLayoutEncodingOpens(t *testing.T) {
	data, err := os.ReadFile("testdata/encoding2.map")
	noError(t, err)
	if got, err := decodeMap("layout", data); err != nil || !reflect.DeepEqual(got, layoutMap()) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestOnlyLayoutsAndPlacesNeedTheLaterEncoding(t *testing.T) {
	for m, want := range map[*world.Map]byte{gridMap(): plainEncoding, {Places: layoutMap().Places}: namedEncoding, {Layout: layoutMap().Layout}: namedEncoding} {
		if data, err := encodeMap(m); err != nil || data[0] != want {
			t.Errorf("%+v is not in encoding %d: %v", m, want, err)
		}
	}
}
