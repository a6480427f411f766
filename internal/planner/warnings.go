package planner

import (
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
)

// warnings are the sentences that an answer's caller should read.
type warnings []string

func (w *warnings) warn(format string, args ...any) { *w = append(*w, fault.Sprintf(format, args...)) }

func (w *warnings) warnOnce(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(*w, warning) {
		*w = append(*w, warning)
	}
}

// note adds a warning, unless it is empty.
func (w *warnings) note(warning string) {
	if warning != "" {
		*w = append(*w, warning)
	}
}

// warnOf says, once, how the grid may limit answers on a ground.
func (w *warnings) warnOf(g *travel.Ground) {
	for _, warning := range g.Warnings() {
		w.warnOnce("%s", warning)
	}
}

func (w *warnings) report(g *travel.Ground) Report { return w.reportOf(g.Loader, g.Nodes()) }

// reportOf leaves out the warnings that nobody would read to the end.
func (w *warnings) reportOf(l *travel.Loader, nodes int) Report {
	const most = 300
	solved, cached := l.Counts()
	shown := *w
	if len(shown) > most {
		shown = append(shown[:most:most], fmt.Sprintf("%d more warnings are left out", len(shown)-most))
	}
	return Report{Warnings: shown, Nodes: nodes, FieldsSolved: solved, FieldsCached: cached}
}
