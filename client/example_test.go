package client_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hedgeway/hedgeway/client"
)

// A vehicle will be sent to one of two docks in 4 seconds. Where should it go meanwhile?
func Example() {
	hedgeway, err := client.NewClientWithResponses(serverURL, client.WithAPIKey(apiKey))
	if err != nil {
		log.Fatal(err)
	}
	var speed client.Quantity
	if err := speed.FromConstant(0.5); err != nil {
		log.Fatal(err)
	}
	response, err := hedgeway.CreatePlanWithResponse(context.Background(), nil, client.Scenario{
		World: client.World{Bounds: &client.Box{0, 0, 10, 10}, Speed: &speed},
		Start: client.Point{5, 1},
		Outcomes: []client.Outcome{
			{ID: new("west dock"), Target: client.Point{2, 7}},
			{ID: new("east dock"), Target: client.Point{8, 7}},
		},
		Reveal: &client.Reveal{Type: new(client.RevealTypeFixed), Time: new(4.0)},
	})
	if err != nil {
		log.Fatal(err)
	}
	plan := response.JSON200
	if plan == nil {
		log.Fatalf("%s: %s", response.Status(), response.Body)
	}

	fmt.Printf("drive to (%.0f, %.0f)\n", plan.Waypoint[0], plan.Waypoint[1])
	for _, branch := range plan.Strategies[plan.Chosen].Legs[0].Branches {
		fmt.Printf("then %.0f s to the %s\n", branch.Remaining, branch.Outcome)
	}
	// Output:
	// drive to (5, 3)
	// then 10 s to the west dock
	// then 10 s to the east dock
}

func ExampleProblem() {
	hedgeway, err := client.NewClientWithResponses(serverURL, client.WithAPIKey(apiKey))
	if err != nil {
		log.Fatal(err)
	}
	response, err := hedgeway.CreatePlanWithResponse(context.Background(), nil, client.Scenario{
		World:    client.World{Bounds: &client.Box{0, 0, 10, 10}, Obstacles: []client.Shape{{Rect: &client.Box{4, 4, 6, 6}}}},
		Start:    client.Point{1, 1},
		Outcomes: []client.Outcome{{Target: client.Point{5, 5}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	if problem := response.ApplicationProblemJSONDefault; problem != nil {
		fmt.Println(problem.Status, problem.Code, problem.Pointer)
	}
	// Output: 422 target_blocked /outcomes/0/target
}
