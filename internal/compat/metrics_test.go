package compat

import (
	"net/http"
	"regexp"
	"testing"
)

func TestReleasedMetricsAreExported(t *testing.T) {
	s := start(t, t.TempDir())
	// Some series begin with the first request, and others when the database is open.
	call(t, s, http.MethodGet, "/v1/maps", "")
	call(t, s, http.MethodGet, "/healthz", "")
	text := string(call(t, s, http.MethodGet, "/metrics", "").Body)

	facts := Facts{}
	for _, metric := range regexp.MustCompile(`(?m)^# TYPE (hedgeway_\w+ \w+)`).FindAllStringSubmatch(text, -1) {
		facts.Add("%s", metric[1])
	}
	label := regexp.MustCompile(`(\w+)="(?:[^"\\]|\\.)*"`)
	for _, series := range regexp.MustCompile(`(?m)^(hedgeway_\w+)\{(.*)\}`).FindAllStringSubmatch(text, -1) {
		for _, name := range label.FindAllStringSubmatch(series[2], -1) {
			facts.Add("%s by %s", series[1], name[1])
		}
	}
	Check(t, "metrics.txt", facts)
}
