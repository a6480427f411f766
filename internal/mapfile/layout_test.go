package mapfile

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
)

const layoutSample = "nodes:\n- {id: a, at: [0, 0]}\n- {id: b, at: [6, 0]}\nlanes:\n- {from: a, to: b}\n"

func TestLayoutsAreToldApartHoweverTheyAreSaved(t *testing.T) {
	for name, want := range map[string]Format{
		"hall.lif.json": "lif", "plant.xml": "opentcs", "office.building.yaml": "open_rmf", "office.nav.yaml": "open_rmf",
		"route.geojson": "nav2_route", "inline.json": "hedgeway",
	} {
		data, err := os.ReadFile("../layoutfile/testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		opts := small
		if want == "lif" {
			opts.Layout.VehicleType = "tug"
		}
		clean, err := Read(data, opts)
		if err != nil || clean.Format != want || LayoutPeak(data) == 0 {
			t.Fatalf("%s: got %+v, %v", name, clean, err)
		}
		for _, saved := range resaved(string(data)) {
			if want == "opentcs" && strings.HasPrefix(saved, "#") {
				continue
			}
			if f, err := Read([]byte(saved), opts); err != nil || f.Map.ID != clean.Map.ID {
				t.Errorf("%.20q of %s reads differently: %v", saved, name, err)
			}
		}
	}
}

func TestLayoutIDs(t *testing.T) {
	if got := mustRead(t, layoutSample).Map.ID; got != "mbdf1647b58f8b804e8d0d148" {
		t.Errorf("the id changed to %s, and clients keep ids", got)
	}
	seen := map[string]bool{}
	for _, lane := range []string{"", ", id: x", ", two_way: true", ", speed: 2", ", length: 2", ", time: 2", ", via: [[2, 0]]"} {
		id := mustRead(t, strings.Replace(layoutSample, "to: b", "to: b"+lane, 1)).Map.ID
		if seen[id] {
			t.Errorf("%q does not change the id", lane)
		}
		seen[id] = true
	}
}

func withPlaces(text, places string) (*File, error) {
	opts := small
	opts.Places = []byte(places)
	return Read([]byte(text), opts)
}

func TestPlacesInEveryNotation(t *testing.T) {
	ids := map[string]bool{mustRead(t, movingAISample).Map.ID: true}
	for _, places := range []string{
		`[{"id": "Süd, 1", "at": [0.5, -2]}, {"id": 7, "at": [3, 4]}]`,
		`{"places": [{"id": "7", "at": [3, 4]}, {"id": "Süd, 1", "at": [0.5, -2]}]}`,
		`{"type": "FeatureCollection", "features": [{"id": 0, "properties": {"name": "Süd, 1"}, "geometry": {"type": "Point", "coordinates": [0.5, -2, 9]}},
			{"id": 7, "properties": null, "geometry": {"type": "Point", "coordinates": [3, 4]}}]}`,
		"id,x,y\n\"Süd, 1\",0.5,-2\n\n7, 3, 4\n",
		"\uFEFFHall 2\r\nY;Note;Name;X\r\n-2;;Süd, 1;0,5\r\n4;far;7;3\r\n;;;",
	} {
		f, err := withPlaces(movingAISample, places)
		if err != nil {
			t.Fatalf("%q: %v", places, err)
		}
		if got := fmt.Sprint(f.Map.Places); got != "[{7 {3 4}} {Süd, 1 {0.5 -2}}]" {
			t.Errorf("%q: got %s", places, got)
		}
		ids[f.Map.ID] = true
	}
	if len(ids) != 2 {
		t.Errorf("want one id with the places and one without, got %v", ids)
	}
}

var placeRefusals = map[string]string{
	"":                              "places: no line has the headings",
	"[]":                            "there is no place",
	`[{"at": [0, 0]}]`:              "item 0 has no id",
	`[{"id": "p", "at": [0,5, 1]}]`: "item 0 has no point",
	"id,x,y\np,1,2\np,3,4":          `line 3: "p" already names a place`,
	"id,x,y\na,1,2":                 `"a" already names a place`,
	"id,x,y\np,1,5,2":               "decimal commas",
	"id,x,y\np,1":                   "2 cells under 3 headings",
	"id,x,y\np,nan,2":               "line 2, column 2",
	"id,x,y\n\"p,1,2":               "line 2",
}

func TestPlacesAreRefusedWithTheirRow(t *testing.T) {
	for places, want := range placeRefusals {
		_, err := withPlaces(layoutSample, places)
		wantFault(t, places, err, fault.InvalidMap, want)
	}
}

func FuzzPlaces(f *testing.F) {
	for places := range placeRefusals {
		f.Add(places)
	}
	f.Fuzz(func(t *testing.T, places string) {
		file, err := withPlaces(movingAISample, places)
		checkOutcome(t, file, err)
	})
}
