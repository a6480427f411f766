package client_test

import (
	"testing"

	"github.com/hedgeway/hedgeway/client"
)

func TestMapsPage(t *testing.T) {
	for want, after := range map[string]*string{"limit=2": nil, "after=17.m1&limit=2": new("17.m1")} {
		request, err := client.NewListMapsRequest(serverURL)
		if err == nil {
			err = client.MapsPage(2, after)(t.Context(), request)
		}
		if err != nil {
			t.Fatal(err)
		}
		if request.URL.RawQuery != want {
			t.Errorf("got %s, want %s", request.URL.RawQuery, want)
		}
	}
}
