package mapfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	movingAISample = "type octile\nheight 2\nwidth 3\nmap\n.GS\n#T.\n"
	gridSample     = `{"info": {"resolution": 0.05000000074505806, "width": 3, "height": 2,
		"origin": {"position": {"x": 2, "y": 3, "z": 0}, "orientation": {"x": 0, "y": 0, "z": 0.479425538604203, "w": 0.8775825618903728}}},
		"data": [0, 100, -1, 50, 0, 0]}`
	csvSample  = "1.5,2,0\n0.25,nan,3\n"
	esriSample = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -1\n0.25 -1 3\n1.5 2 0\n"
	geoSample  = `{"type": "FeatureCollection", "features": [
		{"type": "Feature", "properties": {"name": "池 \"}],\\", "type": "Point"}, "geometry": {"type": "Polygon", "coordinates": [[[0,0],[4,0],[4,4],[0,0]], [[2,1],[3,1],[3,2],[2,1]]]}},
		{"type": "Feature", "geometry": {"type": "MultiPolygon", "coordinates": [[[[5,-1,9],[6,0,9],[5,1,9]]]]}}]}`
)

func npy(descr, fortran, shape string, order binary.ByteOrder, values any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", descr, fortran, shape)
	data, _ := binary.Append(nil, order, values)
	return npyMagic + "\x01\x00" + string(rune(len(header))) + "\x00" + header + string(data)
}

func TestEachTextFormatHoweverItIsSaved(t *testing.T) {
	for sample, want := range map[string]struct {
		Format Format
		Cells  world.CellCounts
	}{
		movingAISample: {Format: MovingAI, Cells: world.CellCounts{Free: 4, Occupied: 2, Unknown: 0}},
		gridSample:     {Format: OccupancyGrid, Cells: world.CellCounts{Free: 4, Occupied: 1, Unknown: 1}},
		csvSample:      {Format: CSV},
		esriSample:     {Format: ESRIASCII},
		geoSample:      {Format: GeoJSON},
	} {
		clean := mustRead(t, sample)
		if clean.Format != want.Format || clean.Map.Counts() != want.Cells {
			t.Errorf("got %s %v, want %s %v", clean.Format, clean.Map.Counts(), want.Format, want.Cells)
		}
		for _, saved := range resaved(sample) {
			if mustRead(t, saved).Map.ID != clean.Map.ID {
				t.Errorf("%q reads differently", saved)
			}
		}
	}
}

func TestMovingAIRowsAreNotFlipped(t *testing.T) {
	if m := mustRead(t, "Aisle 4\n"+movingAISample).Map; !slices.Equal(m.Cells, []int8{0, 0, 0, 100, 100, 0}) || m.Resolution != 1 {
		t.Errorf("got %+v", m)
	}
}

func TestOccupancyGrid(t *testing.T) {
	for _, text := range []string{gridSample, `{"op": "publish", "topic": "/map", "msg": ` + gridSample + `}`} {
		m := mustRead(t, text).Map
		if m.Resolution != 0.05 || m.Origin != (world.Point{X: 2, Y: 3}) || math.Abs(m.Yaw-1) > 1e-15 || !slices.Equal(m.Cells, []int8{0, 100, -1, 50, 0, 0}) {
			t.Errorf("got %+v", m)
		}
	}
}

func TestOneRasterInEveryNotation(t *testing.T) {
	want := mustRead(t, csvSample).Map
	if got := fmt.Sprint(want.Width, want.Values); got != "3 [1.5 2 0 0.25 NaN 3]" {
		t.Fatalf("got %s", got)
	}
	for _, text := range []string{
		"1,5;2;0\n0,25;NaN;3",
		"sep=;\nSpeeds, hall 2;;\n\na;b;c\n1,5;2;0;\n0,25;nan;3;\n;;;",
		"Speeds, 2024\n1.5, 2, 0 # near the door\n\n0.25, nan, 3",
		"2024-05-01 survey\n,,,\n,1.5,2,-0\n,.25,nan,3e0",
		"[Hall]\n1,5\t2\t0\n0,25\tnan\t3",
		"Hall 2 speeds\n 1.5   2 0\n0.25 nan 3",
		"\"1,5\",\"2\",\"0\"\n\"0,25\",nan,3",
		esriSample,
		"Speeds\nNCOLS 3\nNROWS 2\nXLLCENTER 0,5\nYLLCENTER 0,5\nCELLSIZE 1\n0,25 -9999\n3 1,5 2 0",
		npy("<f8", "False", "(2, 3)", binary.LittleEndian, []float64{1.5, 2, 0, 0.25, math.NaN(), 3}),
		npy(">f4", "True", "(2, 3)", binary.BigEndian, []float32{1.5, 0.25, 2, float32(math.NaN()), 0, 3}),
	} {
		if got := mustRead(t, text).Map; got.ID != want.ID {
			t.Errorf("%q: got %+v", text, got)
		}
	}
}

func TestWhatIsSkippedOrAssumedIsSaid(t *testing.T) {
	for text, want := range map[string]string{
		"Speeds\n1,1": "above line 2", "1,1,\n1,1,": "empty columns", "0,1\n5,5": "first row counts", "1,1": "no place",
		geoSample: "no bbox", gridSample: "graded",
	} {
		if got := mustRead(t, text).Warnings; len(got) == 0 || !strings.Contains(got[0], want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestLabelsAreDroppedAndNamed(t *testing.T) {
	want := mustRead(t, csvSample).Map.ID
	for writer, text := range map[string]string{
		"pandas":                     ",0,1,2\n0,1.5,2,0\n1,0.25,nan,3\n",
		"pandas with tabs":           "\t0\t1\t2\n0\t1.5\t2\t0\n1\t0.25\tnan\t3\n",
		"pandas with names":          ",a,b,c\nnorth,1.5,2,0\nsouth,0.25,-nan,3\n",
		"pandas with a named index":  "y,0.0,0.5,1.0\n10.0,1.5,2,0\n10.5,0.25,nan,3\n",
		"R's write.csv":              "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,2,0\n\"2\",0.25,NA,3\n",
		"R's write.csv2":             "\"\";\"V1\";\"V2\";\"V3\"\n\"1\";1,5;2;0\n\"2\";0,25;NA;3\n",
		"R's write.table":            "\"V1\" \"V2\" \"V3\"\n\"1\" 1.5 2 0\n\"2\" 0.25 NA 3\n",
		"R without the column names": "\"1\",1.5,2,0\n\"2\",0.25,NA,3\n",
	} {
		if f := mustRead(t, text); f.Map.ID != want || !strings.Contains(f.Warnings[0], "dropped as labels") {
			t.Errorf("%s: got %v, %q", writer, f.Map.Values, f.Warnings)
		}
	}
}

func TestTheCallerSettlesLabels(t *testing.T) {
	for labels, want := range map[Labels]string{
		NoLabels: "[0 1 2 1 7 8 2 9 9]", RowLabels: "[1 2 7 8 9 9]", ColumnLabels: "[1 7 8 2 9 9]", BothLabels: "[7 8 9 9]",
	} {
		opts := small
		opts.Labels = labels
		if f, err := Read([]byte("0,1,2\n1,7,8\n2,9,9"), opts); err != nil || fmt.Sprint(f.Map.Values) != want {
			t.Errorf("%s: got %+v, %v", labels, f, err)
		}
		_, err := Read([]byte(esriSample), opts)
		wantFault(t, esriSample, err, fault.InvalidRequest, "labels is for CSV")
	}
}

func TestNoRowGoesSilently(t *testing.T) {
	for text, want := range map[string]string{
		",,\n5,5,5": "empty rows", "5,5,5\n,,": "empty rows", "5,5,5\n####,5,5\n5,5,5": "line 2 was skipped as a comment",
		"7,5\n8,5\n9,5": "first column counts", "1,1\n2,2\n3,3": "first column counts",
	} {
		if got := mustRead(t, text).Warnings; !strings.Contains(got[0], want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestWesternNamesAreReadWithAWarning(t *testing.T) {
	opts := small
	opts.Places = []byte("id,x,y\nS\xfcd,1,1")
	f, err := Read([]byte("Halle S\xfcd\n"+movingAISample), opts)
	if err != nil || f.Map.Places[0].ID != "Süd" || len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], `Windows-1252, which gives names such as "Süd"`) {
		t.Errorf("got %+v, %v", f, err)
	}
	f = mustRead(t, "{\"nodes\": [{\"id\": \"S\xfcd\", \"at\": [0, 0]}, {\"id\": \"b\", \"at\": [1, 0]}], \"lanes\": [{\"from\": \"b\", \"to\": \"S\xfcd\"}]}")
	if !strings.Contains(fmt.Sprint(f.Warnings), `such as "Süd"`) {
		t.Errorf("got %q", f.Warnings)
	}
}

func TestNPYIntegers(t *testing.T) {
	for descr, values := range map[string]any{
		"|b1": []bool{false, true}, "|u1": []uint8{0, 1}, "|i1": []int8{0, 1}, "<u2": []uint16{0, 1}, "<i2": []int16{0, 1},
		"<u4": []uint32{0, 1}, "<i4": []int32{0, 1}, "<u8": []uint64{0, 1}, "<i8": []int64{0, 1},
	} {
		if m := mustRead(t, npy(descr, "False", "(1, 2)", binary.LittleEndian, values)).Map; !slices.Equal(m.Values, []float32{0, 1}) {
			t.Errorf("%s: got %v", descr, m.Values)
		}
	}
}

func TestPlacement(t *testing.T) {
	opts := small
	opts.Placement = Placement{Resolution: 0.5, Origin: world.Point{X: -1, Y: 2}, TopFirst: true}
	f, err := Read([]byte("1,2\n3,4\n5,6"), opts)
	if err != nil || f.Map.Resolution != 0.5 || f.Map.Origin != opts.Origin || !slices.Equal(f.Map.Values, []float32{5, 6, 3, 4, 1, 2}) || len(f.Warnings) > 0 {
		t.Errorf("got %+v, %v", f, err)
	}
	_, err = Read([]byte(esriSample), opts)
	wantFault(t, esriSample, err, fault.InvalidRequest, "its own place")
}

func TestIDs(t *testing.T) {
	if got := mustRead(t, movingAISample).Map.ID; got != "m34e9b9675a6ea333a44dd4c2" {
		t.Errorf("the id changed to %s, and clients keep ids", got)
	}
	seen := map[string]string{}
	for _, text := range []string{
		"1,2,3,4", "1,2\n3,4", "1,2\n3,5", gridSample, strings.Replace(gridSample, `"x": 2`, `"x": 1`, 1),
		strings.Replace(gridSample, `0.4794`, `0.4795`, 1), geoSample, strings.Replace(geoSample, "[3,2]", "[3,1.5]", 1),
	} {
		id := mustRead(t, text).Map.ID
		if other, taken := seen[id]; taken {
			t.Errorf("%q and %q share an id", text, other)
		}
		seen[id] = text
	}
}

func TestGeoJSON(t *testing.T) {
	m := mustRead(t, geoSample).Map
	if got := fmt.Sprint(m.Polygons, m.Bounds); got != "[{[{0 0} {4 0} {4 4}] [[{2 1} {3 1} {3 2}]]} {[{5 -1} {6 0} {5 1}] []}] {{0 -1} {6 4}}" {
		t.Errorf("got %s", got)
	}
	if got := fmt.Sprint(mustRead(t, `{"bbox": [-9, -8, 0, 9, 8, 1], `+geoSample[1:]).Map.Bounds); got != "{{-9 -8} {9 8}}" {
		t.Errorf("bbox: got %s", got)
	}
	if got, err := ReadAreas([]byte(geoSample), "/at", "", 9); err != nil || !reflect.DeepEqual(got.Polygons, m.Polygons) {
		t.Errorf("at the limit: got %v, %v", got, err)
	}
	_, err := ReadAreas([]byte(geoSample), "/at", "", 8)
	wantFault(t, geoSample, err, fault.TooLarge, "--max-vertices")
	_, err = ReadAreas([]byte(strings.Replace(geoSample, "MultiPolygon", "LineString", 1)), "/at", "", 9)
	wantFault(t, geoSample, err, fault.InvalidRequest, `/at/features/1/geometry/type: "LineString" is not an area`)
}

var refusals = map[string]string{
	"":                                     "empty",
	"about 1.5,2,3\n1,1,1":                 "line 1, column 1",
	",2,3\n1,1,1":                          "line 1, column 1 is empty",
	"hello":                                "no known format",
	"\xff\xd8\xff\xe0 JFIF":                "multipart",
	"\x01\x00\x02\x03\x04\x05\x06\x07\x08": "if it is not text",
	"II*\x00\x08\x00\x00\x00":              "gdal_translate",
	"\x00\x00\x27\x0a\x00":                 "a shapefile, which is not read; convert it with: ogr2ogr",
	"<?xml version=\"1.0\"?>\n<osm version=\"0.6\">": "osmium export",
	"P5\n1 1\n255\n\xfe":                             "multipart",
	rosSample:                                        "multipart",
	`{"world": {}}`:                                  "neither an OccupancyGrid",
	`{"info": {}, "info": {}}`:                       "duplicate key",
	"height 2\nwidth 2\nmap\n..":                     "ends after 1 rows",
	"height 1\nwidth 2\nmap\n...":                    "line 4 has 3 cells",
	"height 1\nwidth 2\nmap\n..\n##":                 "line 5 is a row beyond",
	"height 1\nheight 2\nwidth 2\nmap\n":             "line 2: duplicate key",
	"height 1\nwidth 2\n..":                          "header is incomplete",
	"1,2\n3":                                         "line 2 has 1 cells",
	"1,5,2\n3,5,4,5":                                 "decimal commas",
	"1,5, 2,5":                                       "may be decimal commas",
	"1,2,3\n4,,6":                                    "line 2, column 2 is empty",
	"1,2\n,\n3,4":                                    "line 2 is a row of empty cells",
	"1,2\n#DIV/0!,4":                                 "line 2, column 1",
	"1,5;2\n3;4.5":                                   `line 2, column 2: "4.5", and "1,5" on line 1, mix`,
	"1,250\t900":                                     "thousands",
	"1.250;900":                                      "thousands",
	"1.250,5;900":                                    "not a number",
	"50%,0.5\n1,1":                                   `line 1, column 1: "50%" is a percentage`,
	"l.5,2\n1,1":                                     "shape of a row",
	"1,-2":                                           "column 2: -2 is neither",
	"1,inf":                                          "finite",
	"x,y,speed\n0,0,1":                               "list of points",
	",0.5,1\n0,5,5":                                  "labels=both",
	"0,.5\n1,.5\n2,.5":                               "add labels=rows",
	"3;7\n2;9\n1;7":                                  "add labels=rows",
	"0,1,2\n5,5,5":                                   "add labels=columns",
	"a,1,2\nb,3,4":                                   "add labels=rows",
	"5\t5\n\t\n5\t5":                                 "line 2 is a row of empty cells",

	esriSample + "7":                                           "line 9 has values beyond",
	strings.TrimSuffix(esriSample, "0\n"):                      "has 5 values",
	strings.Replace(esriSample, "cellsize 1", "dx 1\ndy 2", 1): "not square",
	"xllcenter 1\n" + esriSample:                               "either xllcorner or",
	"nrows 2\n" + esriSample:                                   "line 3: duplicate key",

	strings.Replace(gridSample, "50,", "255,", 1):                                                 `data[3] is "255"`,
	strings.Replace(gridSample, "50,", "", 1):                                                     "data has 5 values",
	strings.Replace(gridSample, `"x": 0`, `"x": 1`, 1):                                            "tilts",
	strings.Replace(gridSample, `: 3,`, `: "3",`, 1):                                              "/info/width has the wrong type",
	strings.Replace(geoSample, "[4,0]", "[4,null]", 1):                                            "/features/0/geometry/coordinates/0/1: expected a position",
	strings.Replace(geoSample, "[4,0]", "[4,5,0,5]", 1):                                           "decimal points",
	strings.Replace(geoSample, "[4,0],", "", 1):                                                   "2 corners",
	`{"bbox": [0, 5, 1, 5], ` + geoSample[1:]:                                                     "bbox",
	strings.Replace(geoSample, "[4,0]", "[1e308,0]", 1):                                           "bounds of size",
	strings.Replace(esriSample, "cellsize 1", "cellsize 1e-320", 1):                               "cells of size",
	strings.Replace(esriSample, "xllcorner 0", "xllcorner nan", 1):                                "line 3",
	`{"msg": {"data": []}}`:                                                                       "/msg/info",
	strings.Repeat(`{"type": "GeometryCollection", "geometries": [`, 6) + strings.Repeat("]}", 6): "nested",
	`{"type": "Feature", "geometry": null}`:                                                       "no polygon",
	`{"type": "FeatureCollection", "features": []}`:                                               "no polygon",

	npy("<f4", "False", "(2,)", binary.LittleEndian, []float32{1, 2}):   "two-dimensional",
	npy("<f4", "False", "(2, 2)", binary.LittleEndian, []float32{1, 2}): "asks for 16",
	npy("|O", "False", "(1, 1)", binary.LittleEndian, []float32{1}):     "dtype",
	npy("<i2", "False", "(1, 2)", binary.LittleEndian, []int16{1, -3}):  "element [0, 1]: -3",
}

func TestRefusalsNameCauseAndPlace(t *testing.T) {
	for text, detail := range refusals {
		_, err := Read([]byte(text), small)
		wantFault(t, text, err, fault.InvalidMap, detail)
	}
}

func TestSizeIsRefusedFromTheHeader(t *testing.T) {
	for _, text := range []string{
		"height 4294967296\nwidth 4294967296\nmap\n",
		strings.Replace(esriSample, "ncols 3", "ncols 501", 1),
		strings.Replace(gridSample, `"width": 3`, `"width": 9000000000`, 1),
		npy("<f4", "False", "(4294967296, 4294967296)", binary.LittleEndian, []float32{1}),
		strings.Repeat("1,1\n", 501),
	} {
		_, err := Read([]byte(text), small)
		wantFault(t, text, err, fault.TooLarge, "--max-map-cells")
	}
}

// checkOutcome holds any reading to the package's contract.
func checkOutcome(t *testing.T, f *File, err error) {
	t.Helper()
	if err != nil {
		if e, ok := errors.AsType[*fault.Error](err); !ok || e.Code != fault.InvalidMap && e.Code != fault.TooLarge {
			t.Fatalf("not a map fault: %#v", err)
		}
		return
	}
	m, cells := f.Map, f.Map.Width*f.Map.Height
	if len(m.Cells)+len(m.Values) != cells || cells > small.Limits.Cells || (cells == 0) == (len(m.Polygons) == 0 && m.Layout == nil) || !finite(m.Resolution, m.Origin.X, m.Origin.Y, m.Yaw) {
		t.Fatalf("inconsistent map: %+v", m)
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{movingAISample, gridSample, csvSample, esriSample, geoSample, layoutSample} {
		f.Add([]byte(text))
	}
	for text := range refusals {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Read(data, small)
		checkOutcome(t, file, err)
	})
}
