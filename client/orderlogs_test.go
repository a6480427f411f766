package client_test

import (
	"context"
	"net/http"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/client"
	"github.com/hedgeway/hedgeway/internal/store"
)

func TestOrdersAsValuesAndAsAFileAreOneLog(t *testing.T) {
	noError := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	st, err := store.Open(t.Context(), store.Options{DataDir: t.TempDir()})
	noError(err)
	defer st.Close()
	worker, err := handler.Attach(t.Context(), st)
	noError(err)
	defer worker.Stop(t.Context())
	c, err := client.NewClientWithResponses(serverURL, client.WithRequestEditorFn(func(_ context.Context, r *http.Request) error {
		r.Header.Set("Authorization", "Bearer "+apiKey)
		return nil
	}))
	noError(err)

	order := client.Order{Place: new("Dock"), To: &client.Point{3, 4}}
	noError(order.Time.FromDateTime("2026-02-03T08:00:00"))
	values, err := c.CreateOrderLogWithResponse(t.Context(), nil, []client.Order{order})
	noError(err)
	file, err := c.CreateOrderLogWithBodyWithResponse(t.Context(),
		&client.CreateOrderLogParams{DateOrder: new(client.CreateOrderLogParamsDateOrderDmy), PlaceColumn: new("Bay")},
		"text/csv", strings.NewReader("Time;Bay;To X;To Y\n03/02/2026 08:00;Dock;3;4\n"))
	noError(err)
	if values.JSON201 == nil || file.JSON200 == nil || values.JSON201.ID != file.JSON200.ID {
		t.Errorf("got %s and %s", values.Body, file.Body)
	}
}
