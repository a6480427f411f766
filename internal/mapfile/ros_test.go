package mapfile

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	rosSample = "image: /nowhere/map.pgm\nresolution: 0.05\norigin: [2.0, 3.0, 1.0]\noccupied_thresh: 0.6\nfree_thresh: 0.2\n"
	// greys open with a line feed, and 102 and 204 lie on the thresholds.
	greys     = "\x0a\x66\x67\xcb\xcc\xff"
	pgmSample = "P5\n3 2\n255\n" + greys
)

func mustReadROS(t *testing.T, yaml, picture string) *File {
	t.Helper()
	f, err := ReadROS([]byte(yaml), []byte(picture), small)
	if err != nil {
		t.Fatalf("%q, %q: %v", yaml, picture, err)
	}
	return f
}

func encoded(encode func(io.Writer, image.Image) error, m image.Image) string {
	var b bytes.Buffer
	if err := encode(&b, m); err != nil {
		panic(err)
	}
	return b.String()
}

func sampleImages() []string {
	images := []string{
		pgmSample, pgmSample + "\n",
		"P5# a\n3 # b\n#c\n2\n255# d\n" + greys,
		"P5\n3 2\n255\n# late\n" + greys,
		"P5\r\n3 2\r\n255\r\n" + greys,
		"P5 3 2 65535\n\x0a\x0a\x66\x66\x67\x67\xcb\xcb\xcc\xcc\xff\xff",
		"P2\n# f\xfcr\n3 2\n255\n10 102 103\n203 204 255\n",
		"P3 3 2 255 10 10 10 102 102 102 103 103 103 203 203 203 204 204 204 255 255 255",
		"P6 3 2 255\n\x0a\x0a\x0a\x66\x66\x66\x67\x67\x67\xcb\xcb\xcb\xcc\xcc\xcc\xff\xff\xff",
		"\uFEFFP2\r\n3 2\r\n510\r\n20 204 206 406 408 510",
	}
	box := image.Rect(0, 0, 3, 2)
	source := &image.Gray{Pix: []byte(greys), Stride: 3, Rect: box}
	var palette color.Palette
	for _, g := range source.Pix {
		palette = append(palette, color.Gray{Y: g})
	}
	for _, m := range []draw.Image{image.NewGray(box), image.NewGray16(box), image.NewRGBA(box), image.NewNRGBA64(box), image.NewPaletted(box, palette)} {
		draw.Draw(m, box, source, image.Point{}, draw.Src)
		images = append(images, encoded(png.Encode, m), encoded(bmp.Encode, m),
			encoded(func(w io.Writer, m image.Image) error {
				return tiff.Encode(w, m, &tiff.Options{Compression: tiff.Deflate})
			}, m))
	}
	return append(images, encoded(func(w io.Writer, _ image.Image) error {
		return gif.Encode(w, &image.Paletted{Pix: []byte{0, 1, 2, 3, 4, 5}, Stride: 3, Rect: box, Palette: palette}, nil)
	}, nil))
}

func TestROSModes(t *testing.T) {
	for extra, want := range map[string][]int8{ // the image's bottom row comes first
		"negate: 0":                  {-1, 0, 0, 100, 100, -1},
		"negate: 1\nmode: Trinary":   {100, 100, 100, 0, -1, -1},
		"negate: yes":                {100, 100, 100, 0, -1, -1},
		"negate: false\nmode: SCALE": {1, 0, 0, 100, 100, 99},
		"negate: true\nmode: raw":    {-1, -1, -1, 10, -1, -1},
	} {
		m := mustReadROS(t, rosSample+extra, pgmSample).Map
		if !slices.Equal(m.Cells, want) || m.Width != 3 || m.Resolution != 0.05 || m.Origin != (world.Point{X: 2, Y: 3}) || m.Yaw != 1 {
			t.Errorf("%q: got %+v, want %v", extra, m, want)
		}
	}
}

func TestOneROSMapHoweverItIsSaved(t *testing.T) {
	const yaml = rosSample + "mode: scale\n"
	want := mustRead(t, strings.Replace(gridSample, "0, 100, -1, 50, 0, 0", "1, 0, 0, 100, 100, 99", 1)).Map.ID
	for _, picture := range sampleImages() {
		if m := mustReadROS(t, yaml, picture).Map; m.ID != want {
			t.Errorf("%.40q: got %v", picture, m.Cells)
		}
	}
	for _, saved := range append(resaved(yaml), "# Halle S\xfcd\n"+yaml, yaml+"negate:\n", "%YAML:1.0\n"+strings.Replace(yaml, "0.05", `"5e-2"`, 1)) {
		if mustReadROS(t, saved, pgmSample).Map.ID != want {
			t.Errorf("%q reads differently", saved)
		}
	}
}

func TestAlphaIsUnknownOutsideRawMode(t *testing.T) {
	m := &image.NRGBA{Pix: []byte{40, 40, 40, 254, 70, 70, 70, 0, 0, 100, 0, 255}, Stride: 12, Rect: image.Rect(0, 0, 3, 1)}
	for mode, want := range map[string][]int8{"trinary": {-1, -1, 100}, "scale": {-1, -1, 100}, "raw": {40, 70, 59}} {
		if got := mustReadROS(t, rosSample+"mode: "+mode, encoded(png.Encode, m)).Map.Cells; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", mode, got, want)
		}
	}
}

// upright is rosSample without a yaw.
var upright = strings.Replace(rosSample, "1.0]", "0]", 1)

func TestROSWarnings(t *testing.T) {
	const unknownGrey = "P2 1 1 255 205"
	if f := mustReadROS(t, upright+"negat: 1", unknownGrey); f.Map.Counts().Free != 1 || len(f.Warnings) != 2 || !strings.Contains(f.Warnings[0], "negat") || !strings.Contains(f.Warnings[1], "205") {
		t.Errorf("got %+v", f)
	}
	if f := mustReadROS(t, strings.Replace(upright, "0.2", "0.196", 1), unknownGrey); f.Map.Counts().Unknown != 1 || len(f.Warnings) > 0 {
		t.Errorf("got %+v", f)
	}
}

func TestBitmapsAndJPEG(t *testing.T) {
	want := []int8{0, 0, 0, 0, 0, 0, 0, 0, 100, 100, 0, 100, 0, 0, 0, 0, 0, 0}
	for _, picture := range []string{"P1 9 2\n101000000\n0 0 0 0 0 0 0 0 1", "P4 9 2\n\xa0\x00\x00\x80"} {
		if got := mustReadROS(t, upright, picture).Map.Cells; !slices.Equal(got, want) {
			t.Errorf("%q: got %v", picture, got)
		}
	}
	half := image.NewGray(image.Rect(0, 0, 16, 8))
	draw.Draw(half, image.Rect(0, 0, 8, 8), image.White, image.Point{}, draw.Src)
	f := mustReadROS(t, upright, encoded(func(w io.Writer, m image.Image) error { return jpeg.Encode(w, m, nil) }, half))
	if f.Map.Counts() != (world.CellCounts{Free: 64, Occupied: 64}) || !strings.Contains(f.Warnings[0], "JPEG") {
		t.Errorf("got %v, %q", f.Map.Counts(), f.Warnings)
	}
}

func TestYaw(t *testing.T) {
	want := mustReadROS(t, upright, pgmSample).Map.ID
	for _, nan := range []string{"-nan", "nan", ".nan", ".NaN", "-nan(ind)"} {
		if f := mustReadROS(t, strings.Replace(rosSample, "1.0]", nan+"]", 1), pgmSample); f.Map.ID != want || !strings.Contains(f.Warnings[0], "taken as 0") {
			t.Errorf("%s: got %+v", nan, f)
		}
	}
	for yaw, c := range map[Yaw]struct{ turned, warned bool }{"": {true, true}, ApplyYaw: {true, false}, IgnoreYaw: {false, false}} {
		opts := small
		opts.Yaw = yaw
		f, err := ReadROS([]byte(rosSample), []byte(pgmSample), opts)
		if err != nil || (f.Map.ID != want) != c.turned || (len(f.Warnings) > 0) != c.warned {
			t.Errorf("%q: got %+v, %v", yaw, f, err)
		}
	}
}

func TestColoursThatNav2ReleasesReadDifferently(t *testing.T) {
	// Green has the luma 150 and the mean 85. Red is occupied either way.
	f := mustReadROS(t, upright, "P3 3 1 255  255 0 0  255 255 255  0 255 0")
	if !slices.Equal(f.Map.Cells, []int8{100, 0, -1}) || len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], "1 pixels, first at (2,0)") {
		t.Errorf("got %v, %q", f.Map.Cells, f.Warnings)
	}
	if f := mustReadROS(t, upright, "P3 1 1 255  255 0 0"); len(f.Warnings) > 0 {
		t.Errorf("got %q", f.Warnings)
	}
}

func TestROSRefusals(t *testing.T) {
	edit := func(old, with string) string { return strings.Replace(rosSample, old, with, 1) }
	for yaml, detail := range map[string]string{
		edit("resolution", "res"):       "yaml: resolution is missing",
		edit("0.05", "0,05"):            "line 2, column 13",
		edit("0.05", "-1"):              "positive",
		edit(", 1.0", ""):               "[x, y, yaw]",
		edit("3.0,", ".nan,"):           "finite",
		edit("2.0, 3.0, 1.0", "2,5, 3"): "decimal comma",
		edit("0.6", "65"):               "percentage",
		edit("0.2", "0.7"):              "free_thresh",
		rosSample + "mode: binary":      "trinary, scale or raw",
		rosSample + "negate: maybe":     "0 or 1",
		rosSample + "resolution: 0.1":   "duplicate key",
	} {
		_, err := ReadROS([]byte(yaml), []byte(pgmSample), small)
		wantFault(t, yaml, err, fault.InvalidMap, detail)
	}
	for picture, detail := range map[string]string{
		"no picture":            "image: this is not",
		"GIF89a":                "GIF cannot be read",
		"8BPS\x00\x01":          "Photoshop",
		"P4 9 1 \x00":           "1 bytes of pixels",
		"P5\n3 2\n":             "header",
		"P5\n0 2\n255\n":        "at least one",
		"P2 2 1 9 1 10":         "row 1, column 2",
		pgmSample + "xx":        "goes on for 2 bytes",
		pgmSample[:16]:          "5 bytes of pixels",
		sampleImages()[10][:50]: "PNG cannot be read",
	} {
		_, err := ReadROS([]byte(rosSample), []byte(picture), small)
		wantFault(t, picture, err, fault.InvalidMap, detail)
	}
	big := image.NewGray(image.Rect(0, 0, 40, 40))
	for _, picture := range []string{"P5 4294967296 4294967296 255 ", encoded(png.Encode, big)[:40], encoded(bmp.Encode, big)} {
		_, err := ReadROS([]byte(rosSample), []byte(picture), small)
		wantFault(t, picture, err, fault.TooLarge, "--max-map-cells")
	}
}

func TestPublishedMaps(t *testing.T) {
	const dir = "../../../shared/maps/ros"
	if _, err := os.Stat(dir); err != nil {
		t.Skip("the published maps are not beside the project")
	}
	for _, c := range []struct {
		name string
		want world.CellCounts
	}{{"nav2/depot", world.CellCounts{Free: 179481, Occupied: 5947, Unknown: 0}}, {"nav2/tb3_sandbox", world.CellCounts{Free: 7903, Occupied: 870, Unknown: 138683}}} {
		yaml, _ := os.ReadFile(filepath.Join(dir, c.name+".yaml"))
		picture, _ := os.ReadFile(filepath.Join(dir, c.name+".pgm"))
		if f, err := ReadROS(yaml, picture, Options{Limits: Limits{Cells: 1 << 20}}); err != nil || f.Map.Counts() != c.want {
			t.Errorf("%s: got %+v, %v", c.name, f, err)
		}
	}
}

func FuzzReadROS(f *testing.F) {
	for _, picture := range sampleImages() {
		f.Add([]byte(rosSample), []byte(picture))
	}
	f.Fuzz(func(t *testing.T, yaml, picture []byte) {
		file, err := ReadROS(yaml, picture, small)
		checkOutcome(t, file, err)
	})
}
