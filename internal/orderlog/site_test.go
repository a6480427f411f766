package orderlog

import (
	"testing"

	"github.com/hedgeway/hedgeway/internal/world"
)

func TestPlacesAreCheckedAgainstAWorld(t *testing.T) {
	const decomposed = "Su\u0308d"
	l := must(readText("time,place,to\n0,"+decomposed+",pack\n1,Dock,pack\n2,N1,[1 2]\n3,Gate,", Options{})).Log
	spec := &world.Spec{
		Places: []world.Place{{ID: decomposed}},
		Map:    &world.Map{Places: []world.Place{{ID: "Dock"}}},
		Layout: &world.Layout{Nodes: []world.Node{{ID: "N1"}}, Stations: []world.Station{{ID: "Pack"}}},
	}
	_, err := l.In(spec)
	wantFault(t, err, "", `lacks 2 of`, `"pack" (did you mean "Pack"?), "Gate";`)

	part := must(l.Slice(0, 3).WithoutTo().In(spec))
	if got := spell(part); got != "0 "+decomposed+"; 1 Dock; 2 N1" || l.Places[0].Name != "Süd" {
		t.Errorf("got %s, from a log that now has %v", got, l.Places)
	}
}
