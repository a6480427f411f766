// Generate makes up the distribution centre of examples/centre.json: its layout, and two mornings of orders.
// From the project's root, go run ./examples/centre/generate writes the same files again.
package main

import (
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"sort"
	"strings"
	"time"
)

const (
	facesInAisle      = 20
	aisleGap, faceGap = 6.0, 2.0
	depth             = (facesInAisle + 2) * faceGap
	ordersInDay       = 900
	meanGap           = 16.0 // seconds
)

// site collects the lines of layout.json, and the pick faces with their shares of the orders.
type site struct {
	nodes, lanes, faces []string
	// cumulative sums the faces' weights.
	cumulative []float64
	random     *rand.Rand
}

func (s *site) node(id, level string, x, y float64, more string) {
	s.nodes = append(s.nodes, fmt.Sprintf(`{"id":%q,"at":[%g,%g],"level":%q%s}`, id, x, y, level, more))
}

func (s *site) lane(from, to, more string) {
	s.lanes = append(s.lanes, fmt.Sprintf(`{"from":%q,"to":%q%s}`, from, to, more))
}

// spur adds a node beside another.
func (s *site) spur(id, from, level string, x, y float64, more string) {
	s.node(id, level, x, y, more)
	s.lane(from, id, `,"two_way":true`)
}

// floor adds one-way aisles, named by letters, between three two-way cross aisles.
func (s *site) floor(level, letters string, popularity func(x, y float64) float64) {
	for a, letter := range letters {
		x := aisleGap * float64(a)
		var stops []string
		for row := range facesInAisle + 3 {
			y := faceGap * float64(row)
			if cross, ok := map[int]string{0: "south", facesInAisle/2 + 1: "middle", facesInAisle + 2: "north"}[row]; ok {
				stops = append(stops, fmt.Sprintf("%c-%s", letter, cross))
				if a > 0 {
					s.lane(fmt.Sprintf("%c-%s", letters[a-1], cross), stops[row], `,"two_way":true`)
				}
			} else {
				stops = append(stops, fmt.Sprintf("%c%02d", letter, len(s.faces)%facesInAisle+1))
				s.addFace(stops[row], popularity(x, y)*math.Exp(0.6*s.random.NormFloat64()))
			}
			s.node(stops[row], level, x, y, "")
		}
		for k := 1; k < len(stops); k++ {
			s.lane(stops[k-1+a%2], stops[k-a%2], `,"speed":1.2`)
		}
		if a%2 == 0 {
			s.spur(fmt.Sprintf("bay %c north", letter), stops[len(stops)-1], level, x, depth+3, `,"parking":true`)
			s.spur(fmt.Sprintf("bay %c middle", letter), stops[len(stops)/2], level, x+aisleGap/2, depth/2+2.5, `,"parking":true`)
			s.spur(fmt.Sprintf("bay %c south", letter), stops[0], level, x, -3, `,"parking":true`)
		}
	}
}

func (s *site) addFace(id string, weight float64) {
	if n := len(s.cumulative); n > 0 {
		weight += s.cumulative[n-1]
	}
	s.faces, s.cumulative = append(s.faces, id), append(s.cumulative, weight)
}

// orders come at random, and each ends at the packing station of its part of the building.
func (s *site) orders() string {
	var csv strings.Builder
	csv.WriteString("time,place,to_place\n")
	for day := range 2 {
		at := time.Date(2026, time.March, 2+day, 6, 0, 0, 0, time.UTC)
		for range ordersInDay {
			at = at.Add(time.Duration(s.random.ExpFloat64() * meanGap * float64(time.Second)))
			face := s.faces[sort.SearchFloat64s(s.cumulative, s.random.Float64()*s.cumulative[len(s.faces)-1])]
			fmt.Fprintf(&csv, "%s,%s,pack %d\n", at.Format(time.DateTime), face, 1+(face[0]-'A')/8)
		}
	}
	return csv.String()
}

func main() {
	s := &site{random: rand.New(rand.NewPCG(1, 2))}
	hot := func(dx, dy float64) float64 { return math.Exp(-(dx*dx + dy*dy) / 250) }
	s.floor("ground", "ABCDEFGHIJKLMNOP", func(x, y float64) float64 { return 0.2 + 2*hot(x-18, y-32) + 1.5*hot(x-72, y-14) })
	s.floor("mezzanine", "QRST", func(_, _ float64) float64 { return 0.25 })
	s.spur("pack 1", "D-south", "ground", 18, -5, "")
	s.spur("pack 2", "L-south", "ground", 66, -5, "")
	s.spur("pack 3", "R-south", "mezzanine", 6, -5, "")
	s.spur("lift ground", "A-middle", "ground", -4, depth/2, "")
	s.spur("lift mezzanine", "Q-middle", "mezzanine", -4, depth/2, "")
	s.lane("lift ground", "lift mezzanine", `,"id":"lift","two_way":true,"time":20`)
	layout := fmt.Sprintf("{\"nodes\":[\n%s\n],\"lanes\":[\n%s\n]}\n", strings.Join(s.nodes, ",\n"), strings.Join(s.lanes, ",\n"))
	err := errors.Join(
		os.WriteFile("examples/centre/layout.json", []byte(layout), 0o644),
		os.WriteFile("examples/centre/orders.csv", []byte(s.orders()), 0o644))
	if err != nil {
		log.Fatal(err)
	}
}
