//go:build linux

package e2e

import (
	"encoding/json"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/hedgeway/hedgeway/internal/servertest"
	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	noError(t, err)
	return content
}

// queries returns the PromQL of the dashboard and the alert rules.
func queries(t *testing.T) (all []string) {
	t.Helper()
	var dashboard struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	var alerts struct {
		Groups []struct{ Rules []struct{ Expr string } }
	}
	noError(t, json.Unmarshal(readFile(t, "../deploy/grafana/dashboard.json"), &dashboard))
	noError(t, yaml.Unmarshal(readFile(t, "../deploy/prometheus/alerts.yaml"), &alerts))
	var exprs []struct{ Expr string }
	for _, group := range alerts.Groups {
		exprs = append(exprs, group.Rules...)
	}
	for _, panel := range dashboard.Panels {
		exprs = append(exprs, panel.Targets...)
	}
	for _, e := range exprs {
		all = append(all, e.Expr)
	}
	return all
}

// notAMetric matches label matchers, ranges, groupings, functions and operators.
var notAMetric = regexp.MustCompile(`\{[^}]*\}|\[[^]]*\]|\w+ by \([^)]*\)|\w+\(|\b(and|or|unless)\b`)

func metricsIn(query string) []string {
	return regexp.MustCompile(`[a-zA-Z_]\w*`).FindAllString(notAMetric.ReplaceAllString(query, " "), -1)
}

func exportedMetrics(t *testing.T) map[string]float64 {
	t.Helper()
	s := start(t, storetest.SQLite(t))
	s.expectPlan(route(1), 1)
	s.awaitPlan(s.submit("plan", route(2)), 2)
	exported, err := s.Metrics(t.Context())
	noError(t, err)
	return exported
}

func TestDashboardAndAlertsNameExportedMetrics(t *testing.T) {
	t.Parallel()
	exported := exportedMetrics(t)
	exported["up"] = 1 // Prometheus adds it.
	for _, query := range queries(t) {
		names := metricsIn(query)
		if len(names) == 0 {
			t.Errorf("found no metric in %s", query)
		}
		for _, name := range names {
			if _, ok := exported[name]; !ok {
				t.Errorf("%s is not exported: %s", name, query)
			}
		}
	}
}

// flagDefaults reads --help. A flag without a plain default maps to "".
func flagDefaults(t *testing.T) map[string]string {
	t.Helper()
	servertest.DependOnSources()
	help, err := exec.CommandContext(t.Context(), program, "--help").Output()
	noError(t, err)
	defaults := map[string]string{}
	for _, match := range regexp.MustCompile(`(?m)^  (--[a-z-]+) .*?(?:\(default: (\S+)\))?$`).FindAllStringSubmatch(string(help), -1) {
		defaults[match[1]] = match[2]
	}
	return defaults
}

func TestDeploymentsNameRealSettings(t *testing.T) {
	t.Parallel()
	flags := flagDefaults(t)
	for _, file := range []string{"../Dockerfile", "../deploy/compose.yaml", "../deploy/kubernetes/deployment.yaml"} {
		for _, match := range regexp.MustCompile(`HEDGEWAY_(\w+)`).FindAllStringSubmatch(string(readFile(t, file)), -1) {
			if _, ok := flags["--"+strings.ReplaceAll(strings.ToLower(match[1]), "_", "-")]; !ok {
				t.Errorf("%s sets %s, which the server does not read", file, match[0])
			}
		}
	}
}

func TestDocumentedBuildMakesTheImageThatKubernetesRuns(t *testing.T) {
	t.Parallel()
	var kustomization struct{ Images []map[string]string }
	noError(t, yaml.Unmarshal(readFile(t, "../deploy/kubernetes/kustomization.yaml"), &kustomization))
	image := kustomization.Images[0]
	command := "docker build --build-arg VERSION=" + image["newTag"] + " -t " + image["newName"] + ":" + image["newTag"] + " ."
	for _, file := range []string{"../Dockerfile", "../docs/operations.md"} {
		if !strings.Contains(string(readFile(t, file)), command) {
			t.Errorf("%s lacks the command %s", file, command)
		}
	}
}

func TestManualHasEveryFlagAndMetric(t *testing.T) {
	t.Parallel()
	manual := string(readFile(t, "../docs/operations.md"))
	byMachine := []string{"--workers", "--kernel"}
	for name, value := range flagDefaults(t) {
		row := "| `" + name + "` |"
		if value != "" && !slices.Contains(byMachine, name) {
			row += " `" + value + "` |"
		}
		if !strings.Contains(manual, row) {
			t.Errorf("docs/operations.md lacks the row %s", row)
		}
	}
	for name := range exportedMetrics(t) {
		name = regexp.MustCompile(`_(bucket|sum|count)$`).ReplaceAllString(name, "")
		if strings.HasPrefix(name, "hedgeway_") && !strings.Contains(manual, "`"+name+"`") {
			t.Errorf("docs/operations.md lacks the metric %s", name)
		}
	}
}
