package client_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/client"
)

func TestOnlyAZeroPointBesideANameIsLeftOut(t *testing.T) {
	name, point := new("dock"), client.Point{1, 2}
	for field, byPointAndName := range map[string]func(client.Point, *string) []any{
		`"start":`: func(p client.Point, name *string) []any {
			return []any{
				client.Scenario{Start: p, StartPlace: name}, &client.FrontRequest{Start: p, StartPlace: name}, client.FieldRequest{Start: p, StartPlace: name},
				client.SimulationRequest{Start: p, StartPlace: name}, client.FleetRequest{Vehicles: []client.Vehicle{{Start: p, StartPlace: name}}},
			}
		},
		`"target":`: func(p client.Point, name *string) []any {
			return []any{client.Scenario{Outcomes: []client.Outcome{{Target: p, Place: name}}}}
		},
	} {
		for want, requests := range map[string][]any{"": byPointAndName(client.Point{}, name), "[0,0]": byPointAndName(client.Point{}, nil), "[1,2]": byPointAndName(point, name)} {
			for _, request := range requests {
				text, err := json.Marshal(request)
				if err != nil || strings.Contains(string(text), field+want) != (want != "") {
					t.Errorf("%T is %s, %v; want %s%s", request, text, err, field, want)
				}
			}
		}
	}
}
