package scenario

import (
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
)

// Warnings are the sentences that an answer's caller should read.
type Warnings []string

// Warn adds a warning.
func (w *Warnings) Warn(format string, args ...any) { *w = append(*w, fault.Sprintf(format, args...)) }

func (w *Warnings) warnOnce(format string, args ...any) {
	if warning := fault.Sprintf(format, args...); !slices.Contains(*w, warning) {
		*w = append(*w, warning)
	}
}

// Note adds a warning, unless it is empty.
func (w *Warnings) Note(warning string) {
	if warning != "" {
		*w = append(*w, warning)
	}
}

// WarnOf says, once, how the grid may limit answers on a ground.
func (w *Warnings) WarnOf(g *travel.Ground) {
	for _, warning := range g.Warnings() {
		w.warnOnce("%s", warning)
	}
}

// Report is ReportOf for an answer on a ground.
func (w *Warnings) Report(g *travel.Ground) answer.Report { return w.ReportOf(g.Loader, g.Nodes()) }

// ReportOf leaves out the warnings that nobody would read to the end.
func (w *Warnings) ReportOf(l *travel.Loader, nodes int) answer.Report {
	const most = 300
	solved, cached := l.Counts()
	shown := *w
	if len(shown) > most {
		shown = append(shown[:most:most], fmt.Sprintf("%d more warnings are left out", len(shown)-most))
	}
	return answer.Report{Warnings: shown, Nodes: nodes, FieldsSolved: solved, FieldsCached: cached}
}

// WarnOfGrades is for an answer that does not hold all its paths.
func (w *Warnings) WarnOfGrades(g *travel.Ground) { *w = append(*w, g.GradesPresent()...) }
