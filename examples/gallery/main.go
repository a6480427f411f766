// Gallery redraws the paper's experiments, against a running server, as a page of the manual.
// It also draws the README's picture of a fleet.
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"github.com/hedgeway/hedgeway/examples"
)

const preamble = `# Gallery

The experiments of Qi, Dhillon and Vladimirsky, *Optimality and robustness in path-planning under
initial uncertainty*, as the server draws them. With a server running, this redraws the page and ` + "`fleet.png`" + `:

` + "```sh\ngo run ./examples/gallery --url http://localhost:8080 -o docs\n```\n"

func main() {
	url := flag.String("url", "http://localhost:8080", "the server")
	dir := flag.String("o", "docs", "the folder for gallery.md and gallery/")
	flag.Parse()
	if err := run(context.Background(), *url, *dir); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, url, dir string) error {
	index, err := examples.Index()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(dir, "gallery"), 0o755); err != nil {
		return err
	}
	page := bytes.NewBufferString(preamble)
	for _, e := range index {
		if e.Paper == "" {
			continue
		}
		picture, err := postFile(ctx, url+e.Route+"?format=svg", e.File)
		if err != nil {
			return fmt.Errorf("%s: %w", e.File, err)
		}
		name := "gallery/" + strings.TrimSuffix(e.File, ".json") + ".svg"
		if err := os.WriteFile(filepath.Join(dir, name), picture, 0o644); err != nil {
			return err
		}
		fmt.Fprintf(page, "\n## %s\n\n%s\n[`%s`](../examples/%[3]s) to `%s`; paper §%s.\n\n![%[1]s](%[6]s)\n", e.Title, e.About, e.File, e.Route, e.Paper, name)
	}
	picture, err := drawFleet(ctx, url)
	if err != nil {
		return fmt.Errorf("fleet.png: %w", err)
	}
	return errors.Join(os.WriteFile(filepath.Join(dir, "fleet.png"), picture, 0o644), os.WriteFile(filepath.Join(dir, "gallery.md"), page.Bytes(), 0o644))
}

// drawFleet stores the distribution centre, and stages the fleet of its replay for an order that is a few minutes off.
func drawFleet(ctx context.Context, url string) ([]byte, error) {
	for route, file := range map[string]string{"/v1/maps": "centre/layout.json", "/v1/order-logs": "centre/orders.csv"} {
		if _, err := postFile(ctx, url+route, file); err != nil {
			return nil, err
		}
	}
	var replay map[string]json.RawMessage
	text, err := examples.FS.ReadFile("centre.json")
	if err == nil {
		err = json.Unmarshal(text, &replay)
	}
	if err != nil {
		return nil, err
	}
	const request = `{"world": %s, "vehicles": %s, "demand": %s, "move_cost": %s, "reveal": {"type": "exponential", "rate": 0.005}}`
	return post(ctx, url+"/v1/fleet-plans?format=png", fmt.Appendf(nil, request, replay["world"], replay["vehicles"], replay["history"], replay["move_cost"]))
}

func postFile(ctx context.Context, url, file string) ([]byte, error) {
	body, err := examples.FS.ReadFile(file)
	if err != nil {
		return nil, err
	}
	return post(ctx, url, body)
}

func post(ctx context.Context, url string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s: %s", response.Status, answer)
	}
	return answer, err
}
