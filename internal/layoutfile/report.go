package layoutfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// report keeps a reading's first error and its warnings. A reader carries on
// after an error, with zero values and empty lists, and so checks for none.
type report struct {
	err      error
	findings []*finding
}

// A finding is one warning, with the things in the file that it is about.
type finding struct {
	text     string
	examples []string
	more     bool
}

// location is where something stands in a file: a JSON pointer, or a line of XML.
type location struct {
	pointer string
	line    int
}

func (r *report) refuse(code fault.Code, at location, format string, args ...any) {
	if r.err != nil {
		return
	}
	detail := fault.Sprintf(format, args...)
	if at.line > 0 {
		detail = fmt.Sprintf("line %d: %s", at.line, detail)
	} else if at.pointer != "" {
		detail = fmt.Sprintf("%.200s: %s", at.pointer, detail)
	}
	r.err = fault.New(code, at.pointer, "%s", detail)
}

func (r *report) fail(at location, format string, args ...any) {
	r.refuse(fault.InvalidMap, at, format, args...)
}

// warn gives a warning once, however often it is called, and names the first few subjects.
func (r *report) warn(text string, subjects ...string) {
	const maxExamples = 3
	i := slices.IndexFunc(r.findings, func(f *finding) bool { return f.text == text })
	if i < 0 {
		i, r.findings = len(r.findings), append(r.findings, &finding{text: text})
	}
	f := r.findings[i]
	for _, subject := range subjects {
		switch {
		case slices.Contains(f.examples, subject):
		case len(f.examples) < maxExamples:
			f.examples = append(f.examples, subject)
		default:
			f.more = true
		}
	}
}

func (r *report) warnings() []string {
	var warnings []string
	for _, f := range r.findings {
		switch {
		case f.more:
			warnings = append(warnings, fmt.Sprintf("%s (%s and others)", f.text, quoted(f.examples)))
		case len(f.examples) > 0:
			warnings = append(warnings, fmt.Sprintf("%s (%s)", f.text, quoted(f.examples)))
		default:
			warnings = append(warnings, f.text)
		}
	}
	return warnings
}

// quoted lists names for a message.
func quoted(names []string) string {
	const most = 20
	var list []string
	for _, name := range names[:min(len(names), most)] {
		list = append(list, textfile.Excerpt(name))
	}
	if len(names) > most {
		list = append(list, "…")
	}
	return strings.Join(list, ", ")
}
