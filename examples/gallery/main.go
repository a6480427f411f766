// Gallery redraws the paper's experiments, against a running server, as a page of the manual.
package main

import (
	"bytes"
	"context"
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
initial uncertainty*, as the server draws them. With a server running, this redraws the page:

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
		picture, err := draw(ctx, url, e)
		if err != nil {
			return fmt.Errorf("%s: %w", e.File, err)
		}
		name := "gallery/" + strings.TrimSuffix(e.File, ".json") + ".svg"
		if err := os.WriteFile(filepath.Join(dir, name), picture, 0o644); err != nil {
			return err
		}
		fmt.Fprintf(page, "\n## %s\n\n%s\n[`%s`](../examples/%[3]s) to `%s`; paper §%s.\n\n![%[1]s](%[6]s)\n", e.Title, e.About, e.File, e.Route, e.Paper, name)
	}
	return os.WriteFile(filepath.Join(dir, "gallery.md"), page.Bytes(), 0o644)
}

func draw(ctx context.Context, url string, e examples.Example) ([]byte, error) {
	body, err := examples.FS.ReadFile(e.File)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url+e.Route+"?format=svg", bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s", response.Status, answer)
	}
	return answer, err
}
