// Package examples holds ready requests, and the maps and order logs that some
// of them name. The server offers them at /examples/.
package examples

import (
	"embed"
	"encoding/json"
)

// FS holds index.json, the requests that it lists, and the files that those need stored.
//
//go:embed *.json warehouse.yaml warehouse.png picks.csv centre/layout.json centre/orders.csv
var FS embed.FS

// Example is an entry of index.json.
type Example struct {
	File  string `json:"file"`
	Route string `json:"route"`
	Title string `json:"title"`
	About string `json:"about"`
	// Paper is the section of the paper whose experiment this is, if any.
	Paper string `json:"paper"`
}

// Index lists the examples.
func Index() ([]Example, error) {
	data, err := FS.ReadFile("index.json")
	if err != nil {
		return nil, err
	}
	var index []Example
	err = json.Unmarshal(data, &index)
	return index, err
}
