package render

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

func pt(x, y float64) world.Point { return world.Point{X: x, Y: y} }

func must(p *Picture, err error) *Picture {
	if err != nil {
		panic(err)
	}
	return p
}

// unitRaster samples f on n × n nodes of the unit square.
func unitRaster(n int, f func(x, y float64) float64) world.Raster {
	h := 1 / float64(n-1)
	r := world.Raster{Width: n, Height: n, Across: pt(h, 0), Up: pt(0, h)}
	for k := range n * n {
		r.Values = append(r.Values, float32(f(float64(k%n)*h, float64(k/n)*h)))
	}
	return r
}

func sample() (*planner.Scene, *planner.Plan, *planner.Field) {
	ring := func(x0, y0, x1, y1 float64) []world.Point {
		return []world.Point{pt(x0, y0), pt(x1, y0), pt(x1, y1), pt(x0, y1)}
	}
	path := func(a, b world.Point) []planner.TimedPoint {
		return []planner.TimedPoint{{Point: a}, {Point: b, Time: 1}}
	}
	start, waypoint := pt(0.1, 0.2), pt(0.3, 0.6)
	scene := &planner.Scene{
		Speed: unitRaster(101, func(x, y float64) float64 { return 1.4 + 0.6*math.Cos(2*math.Pi*x)*math.Sin(2*math.Pi*y) }),
		Start: start,
		Outlines: world.Outlines{
			Obstacles: []world.Polygon{{Outer: ring(0.5, -1e308, 0.9, 0.4), Holes: [][]world.Point{ring(0.6, 0.1, 0.8, 0.3)}}},
			Possible:  []world.Polygon{{Outer: ring(0.7, 0.8, 0.9, 0.9)}},
		},
		Outcomes: []planner.Representative{{ID: "北門", Target: pt(0.3, 0.95), Probability: 0.4}, {ID: "<a>&\"\x00\uffff", Target: pt(0.9, 0.6), Probability: 0.6}},
	}
	leg := planner.Leg{Waypoint: waypoint, Path: path(start, waypoint)}
	for _, o := range scene.Outcomes {
		leg.Branches = append(leg.Branches, planner.Branch{Outcome: o.ID, Path: path(waypoint, o.Target)})
	}
	field := &planner.Field{Kind: planner.ReachableField, Level: new(0.45), Raster: unitRaster(101, func(x, y float64) float64 { return math.Hypot(x-start.X, y-start.Y) })}
	return scene, &planner.Plan{Strategies: []planner.Strategy{{Probability: 1, Legs: []planner.Leg{leg}}}}, field
}

var samplePlan = sync.OnceValue(func() *Picture {
	scene, plan, field := sample()
	return must(Plan(scene, plan, field, ""))
})

// svgTexts parses the SVG, and returns its size and its texts.
func svgTexts(t *testing.T, p *Picture) (int, []string) {
	t.Helper()
	file, err := p.SVG()
	if err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(file, &svg); err != nil || bytes.Contains(file, []byte("NaN ")) || bytes.Contains(file, []byte(`"NaN"`)) {
		t.Fatalf("%v in %.300s", err, file)
	}
	return len(file), svg.Texts
}

func painted(t *testing.T, p *Picture) image.Image {
	t.Helper()
	file, err := p.PNG()
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// colourAt finds a point of the world in a PNG whose plot is square and shows view.
func colourAt(img image.Image, view world.Rect, p world.Point) color.Color {
	x := plotLeft + (p.X-view.Min.X)/(view.Max.X-view.Min.X)*maxPlotHeight
	y := plotTop + (view.Max.Y-p.Y)/(view.Max.Y-view.Min.Y)*maxPlotHeight
	return color.NRGBAModel.Convert(img.At(int(x*density), int(y*density)))
}

func TestAPlanIsDrawnInPlace(t *testing.T) {
	img := painted(t, samplePlan())
	view := world.Rect{Min: pt(-0.005, -0.005), Max: pt(1.005, 1.005)}
	for p, want := range map[world.Point]color.NRGBA{
		pt(0.1, 0.2): paper, pt(0.2, 0.4): vermilion, pt(0.9, 0.6): ink, pt(0.55, 0.2): slate,
	} {
		if got := colourAt(img, view, p); got != want {
			t.Errorf("%v is %v, want %v", p, got, want)
		}
	}
	if colourAt(img, view, pt(0.7, 0.2)) == slate {
		t.Error("the obstacle's hole is filled")
	}
}

func TestNamesStayTextInASmallSVG(t *testing.T) {
	size, texts := svgTexts(t, samplePlan())
	for _, want := range []string{"北門 · 40%", "<a>&\"\uFFFD\uFFFD · 60%", "waypoint", "in reach", "time from the start"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
	if size > 40_000 {
		t.Errorf("the SVG has %d bytes", size)
	}
}

func TestAMapTurnsAboutItsOrigin(t *testing.T) {
	m := &world.Map{Width: 2, Height: 2, Resolution: 1, Yaw: math.Pi / 2, Cells: []int8{world.Occupied, world.Unknown, world.Free, world.Free}}
	img, view := painted(t, must(Map(m, ""))), world.Rect{Min: pt(-2, 0), Max: pt(0, 2)}
	for p, want := range map[world.Point]ground{pt(-0.55, 0.55): occupied, pt(-0.55, 1.55): unknown, pt(-1.55, 0.55): open} {
		if got := colourAt(img, view, p); got != groundColours[want] {
			t.Errorf("%v is %v, want %v", p, got, groundColours[want])
		}
	}
}

func TestAWallThinnerThanAPixelShows(t *testing.T) {
	const width = 5000
	for wall := 2000; wall < 2005; wall++ {
		m := &world.Map{Width: width, Height: 1, Resolution: 1, Cells: make([]int8, width)}
		m.Cells[wall] = world.Occupied
		if !slices.Contains(must(Map(m, "")).backdrop.Pix, occupied) {
			t.Errorf("the wall in column %d is lost", wall)
		}
	}
}

func TestNoiseMakesABoundedPicture(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	scene, _, field := sample()
	field.Raster = unitRaster(300, func(_, _ float64) float64 { return random.Float64() })
	if size, _ := svgTexts(t, must(Field(scene, field, nil, ""))); size > 1_000_000 {
		t.Errorf("the SVG has %d bytes", size)
	}
}

func TestTheLegendLeavesOutWhatIsCovered(t *testing.T) {
	for node, want := range map[int]bool{20: false, 40: true} {
		scene := &planner.Scene{
			Speed:    world.Raster{Width: 50, Height: 1, Values: slices.Repeat([]float32{1}, 50), Across: pt(1, 0), Up: pt(0, 1)},
			Outlines: world.Outlines{Obstacles: []world.Polygon{{Outer: []world.Point{pt(10, -2), pt(30, -2), pt(20, 4)}}}},
		}
		scene.Speed.Values[node] = float32(math.Inf(1))
		if _, texts := svgTexts(t, must(Plan(scene, &planner.Plan{}, nil, ""))); slices.Contains(texts, "blocked") != want {
			t.Errorf("node %d blocked: got %q", node, texts)
		}
	}
}

func TestLongitudesWrapOnTheAxis(t *testing.T) {
	scene := &planner.Scene{
		Speed: world.Raster{Width: 2, Height: 2, Values: []float32{1, 1, 1, 1}, Origin: pt(179.99, 60), Across: pt(0.02, 0), Up: pt(0, 0.01)},
		WGS84: true, Start: pt(179.99, 60), Outcomes: []planner.Representative{{ID: "buoy", Target: pt(-179.99, 60.01)}},
	}
	_, texts := svgTexts(t, must(Plan(scene, &planner.Plan{}, nil, "")))
	for _, want := range []string{"179.99", "-179.99", "buoy", "400 m"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
}

func TestDegenerateAnswersAreDrawn(t *testing.T) {
	scene, _, field := sample()
	field.Raster = unitRaster(2, func(_, _ float64) float64 { return math.Inf(1) })
	scene.Speed.Height = 2
	flat := []world.Polygon{{Outer: []world.Point{pt(0, 0), pt(1, 0), pt(2, 0)}}}
	for want, p := range map[string]*Picture{
		"unreachable": must(Field(scene, field, nil, "")),
		"no data":     must(Map(&world.Map{Width: 9, Height: 1, Resolution: 1, Values: slices.Repeat([]float32{float32(math.NaN())}, 9)}, "")),
		"1 polygon":   must(Map(&world.Map{Polygons: flat, Bounds: world.Rect{Max: pt(2, 0)}}, "")),
		"0 waypoints": Front(&planner.Front{}),
		"on the hull": Front(&planner.Front{Kind: planner.RiskExpected, Points: []planner.FrontPoint{{OnHull: true}}}),
	} {
		if _, texts := svgTexts(t, p); !strings.Contains(strings.Join(texts, "\n"), want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
}

func BenchmarkPlan(b *testing.B) {
	scene, plan, field := sample()
	for name, write := range map[string]func(*Picture) ([]byte, error){"svg": (*Picture).SVG, "png": (*Picture).PNG} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := write(must(Plan(scene, plan, field, ""))); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
