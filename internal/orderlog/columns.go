package orderlog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// NoColumn stands in place of a heading, and says that a log lacks a field.
const NoColumn = "none"

// column is where a field was found. The nil column is empty in every row.
type column struct {
	heading
	index int
	// named is set if the caller chose it, and guessed if its heading is only a possible one.
	named, guessed bool
}

func (c *column) of(cells []string) string {
	if c == nil || c.index >= len(cells) || isNull(cells[c.index]) {
		return ""
	}
	return cells[c.index]
}

// isNull knows how databases, spreadsheets and data frames write that a value is missing.
func isNull(cell string) bool {
	switch cell {
	case "NULL", "null", `\N`, "N/A", "n/a", "#N/A", "#NV", "NaN", "nan", "NaT", "None", "<NA>", "-":
		return true
	}
	return false
}

// columns holds the fields that a table has.
type columns map[Field]*column

// placeFields are the ways in which one place may be given.
type placeFields struct{ name, point, x, y Field }

var (
	origin      = placeFields{PlaceField, TargetField, XField, YField}
	destination = placeFields{ToPlaceField, ToField, ToXField, ToYField}
)

func (c columns) has(p placeFields) bool { return cmp.Or(c[p.name], c[p.point], c[p.x], c[p.y]) != nil }

// findColumns gives each field its column. After a fault it still returns what it found.
func findColumns(texts []string, names map[Field]string) (columns, error) {
	f := finder{columns: columns{}, settled: map[Field]bool{}}
	for _, text := range texts {
		f.all = append(f.all, parseHeading(text))
	}
	for _, field := range Fields {
		if name := names[field]; name != "" {
			f.takeNamed(field, name)
		}
	}
	for _, p := range []placeFields{origin, destination} {
		if f.has(p) { // What the caller named is not to be overruled by a usual heading.
			f.settled[p.name], f.settled[p.point] = true, true
			if f.columns[p.x] == nil && f.columns[p.y] == nil {
				f.settled[p.x], f.settled[p.y] = true, true
			}
		}
	}
	for _, field := range Fields {
		f.take(field, vocabularies[field].usual, false)
	}
	f.takePossible()
	f.checkWhole()
	return f.columns, f.err
}

// finder is the state of findColumns. It keeps the first fault.
type finder struct {
	columns
	all     []heading
	settled map[Field]bool
	err     error
}

func (f *finder) fail(format string, args ...any) {
	if f.err == nil {
		f.err = invalid(format, args...)
	}
}

func (f *finder) matching(match func(heading) bool) (found []*column) {
	for i, h := range f.all {
		if match(h) {
			found = append(found, &column{heading: h, index: i})
		}
	}
	return found
}

func (f *finder) takeNamed(field Field, name string) {
	f.settled[field] = true
	found, key := f.matching(func(h heading) bool { return h.text == name }), parseHeading(name).key
	if found == nil && key != "" {
		found = f.matching(func(h heading) bool { return h.key == key })
	}
	switch {
	case len(found) == 1:
		found[0].named, f.columns[field] = true, found[0]
	case len(found) > 1:
		f.fail("%d columns have the heading %s; rename all but one", len(found), textfile.Excerpt(name))
	case name != NoColumn:
		mend := "the headings are " + f.list()
		if guess := fault.Closest(name, slices.Values(f.texts())); guess != "" {
			mend = fmt.Sprintf("did you mean %q?", guess)
		}
		f.fail("%s is %s, but no column has that heading; %s", field.Option(), textfile.Excerpt(name), mend)
	}
}

// take gives a field the one free column with one of the keys. Among several, only the field's own name decides.
func (f *finder) take(field Field, keys []string, guessed bool) {
	if f.settled[field] || f.columns[field] != nil {
		return
	}
	found := slices.DeleteFunc(f.matching(func(h heading) bool { return slices.Contains(keys, h.key) }), f.isTaken)
	isOwn := func(c *column) bool { return c.key == strings.ReplaceAll(string(field), "_", "") }
	if slices.ContainsFunc(found, isOwn) {
		found = slices.DeleteFunc(found, func(c *column) bool { return !isOwn(c) })
	}
	if len(found) > 1 {
		f.fail("the columns %s and %s could both be the order's %s; name one with %s", textfile.Excerpt(found[0].text), textfile.Excerpt(found[1].text), field, field.Option())
	}
	if len(found) > 0 {
		found[0].guessed, f.columns[field] = guessed, found[0]
	}
}

func (f *finder) isTaken(c *column) bool {
	for _, other := range f.columns {
		if other.index == c.index {
			return true
		}
	}
	return false
}

// takePossible fills the gaps that the usual headings leave.
func (f *finder) takePossible() {
	c := f.columns
	if c[TimeField] == nil && c[DateField] == nil {
		f.take(TimeField, vocabularies[TimeField].possible, true)
	}
	f.take(DateField, vocabularies[DateField].possible, true)
	if !f.has(origin) {
		f.take(PlaceField, vocabularies[PlaceField].possible, true)
	}
	f.take(ServiceField, vocabularies[ServiceField].possible, true)

	move := func(from, to Field) {
		if c[from] != nil && !c[from].named && !f.settled[to] {
			c[to], c[from].guessed = c[from], true
			delete(c, from)
		}
	}
	switch {
	case !f.has(origin): // An order with only a destination sends a vehicle there.
		move(ToPlaceField, PlaceField)
		move(ToXField, XField)
		move(ToYField, YField)
	case !f.has(destination) && c[PlaceField] != nil && c[PlaceField].key != "place" && c[TargetField] != nil && c[TargetField].key == "target":
		move(TargetField, ToField) // As in source and target.
	}
}

func (f *finder) checkWhole() {
	switch {
	case f.columns[TimeField] == nil && f.columns[DateField] == nil:
		f.fail("no column has a usual heading for the time, such as time or date; name one with time_column. The headings are %s", f.list())
	case !f.has(origin):
		f.fail("no column has a usual heading for the place, such as place or location; name one with place_column, or two with x_column and y_column. The headings are %s", f.list())
	}
	for _, pair := range [][2]Field{{XField, YField}, {YField, XField}, {ToXField, ToYField}, {ToYField, ToXField}} {
		if c := f.columns[pair[0]]; c != nil && f.columns[pair[1]] == nil {
			f.fail("the column %s is the order's %s, but none is its %s; name one with %s, or give %s=%s",
				textfile.Excerpt(c.text), pair[0], pair[1], pair[1].Option(), pair[0].Option(), NoColumn)
		}
	}
}

func (f *finder) texts() (texts []string) {
	for _, h := range f.all {
		texts = append(texts, h.text)
	}
	return texts
}

func (f *finder) list() string {
	const shown = 40
	var quoted []string
	for _, h := range f.all[:min(len(f.all), shown)] {
		quoted = append(quoted, textfile.Excerpt(h.text))
	}
	return strings.Join(quoted, ", ")
}

func (c columns) headings() map[Field]string {
	texts := map[Field]string{}
	for field, found := range c {
		texts[field] = strings.Clone(found.text)
	}
	return texts
}
