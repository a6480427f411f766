package orderlog

import (
	"cmp"
	"context"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

var errNoOrders = invalid("the file has no orders; give at least one, with a time and a place")

// reader turns the rows of a table into orders.
type reader struct {
	Options
	*table
	warnings
	times    *timeReader
	from, to placeReader
	service  *column
	notation textfile.Notation

	// orderWidth is the number of cells in the first order.
	orderWidth                int
	others, incomplete, short tally
}

// tally counts the rows that one warning is about.
type tally struct {
	rows  int
	first example
}

func (t *tally) add(row int, cells []string) {
	if t.rows++; t.rows == 1 {
		t.first = example{row, strings.TrimSpace(strings.Join(cells, " "))}
	}
}

func (r *reader) read(ctx context.Context) (*Log, error) {
	r.times, r.service = newTimeReader(r.columns, &r.Options, &r.notation), r.columns[ServiceField]
	r.from, r.to = newPlaceReader(r.columns, origin, &r.notation), newPlaceReader(r.columns, destination, &r.notation)
	orders, err := r.survey(ctx)
	if err != nil {
		return nil, err
	}
	b := newBuilder(orders)
	if err := r.eachOrder(ctx, func(row int, cells []string, w written) error { return r.add(b, row, cells, w) }); err != nil {
		return nil, err
	}
	if err := r.notation.CheckThousands(r.semicolons); err != nil {
		return nil, err
	}
	r.report()
	return b.finish(r.times.clock(b.Times)), nil
}

// survey counts the orders, and settles what depends on all of them.
func (r *reader) survey(ctx context.Context) (orders int, err error) {
	hasService, hasNumbers := false, false
	err = r.eachOrder(ctx, func(row int, cells []string, w written) error {
		if orders++; orders > r.MaxOrders {
			return fault.New(fault.TooLarge, "", "the log has over %d orders, which is the limit; send a shorter period, or raise --max-log-orders", r.MaxOrders)
		}
		r.times.survey(row, cells, w)
		if cell := r.service.of(cells); cell != "" {
			hasService, hasNumbers = true, hasNumbers || strings.ContainsAny(plainNumber(cell)[:1], "0123456789.,-+")
		}
		return nil
	})
	switch {
	case err != nil:
		return 0, err
	case orders == 0:
		return 0, errNoOrders
	case hasService && !hasNumbers && !r.service.named: // It may be a kind of service, such as Express.
		r.warn("the column %s has no durations, so it was not taken for the service time", textfile.Excerpt(r.service.text))
		r.service = nil
		delete(r.columns, ServiceField)
	}
	return orders, r.times.settle(r.table, &r.warnings)
}

// eachOrder visits the rows that are orders, and tallies the rest.
func (r *reader) eachOrder(ctx context.Context, visit func(row int, cells []string, w written) error) error {
	const rowsPerCheck = 1 << 12
	r.others, r.incomplete, r.short = tally{}, tally{}, tally{}
	return r.each(func(row int, cells []string) error {
		if row%rowsPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if !r.typed && !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			return nil
		}
		w, err := r.times.parse(cells)
		time, hasPlace := r.times.time.of(cells), r.from.isWhole(cells)
		switch {
		case !r.typed && (err != nil || w.isNumber) && r.isNoOrder(cells, w.isNumber):
			r.others.add(row, cells)
			return nil
		case (time == "" || !hasPlace) && r.SkipIncomplete:
			r.incomplete.add(row, cells)
			return nil
		case time == "":
			return invalid("%s has no time; fill it in, or give incomplete=skip to leave such orders out", r.where(row))
		case err != nil:
			return r.badCell(row, r.times.time, cells, err)
		case !hasPlace:
			return invalid("%s has no place; fill it in, or give incomplete=skip to leave such orders out", r.where(row))
		}
		if err := r.checkWidth(row, cells); err != nil {
			return err
		}
		return visit(row, cells, w)
	})
}

var (
	totalLabel = regexp.MustCompile(`(?i)^((grand|sub) ?-?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt(summe|ergebnis)?|zwischensumme|ergebnis|average|mean|count)( [^\d]*)?:?$`)
	// remarkLine is a comment, a ruler, or the count with which a database ends its output.
	remarkLine = regexp.MustCompile(`(?i)^(#+( |$)|//|[-=+_: ]{3,}$|\(?\d+ (rows?|records?|orders?|zeilen)\b)`)
)

// isNoOrder knows totals, remarks and repeated headings among the rows that have no date.
func (r *reader) isNoOrder(cells []string, timeIsNumber bool) bool {
	first := cells[slices.IndexFunc(cells, func(cell string) bool { return cell != "" })]
	time := r.times.time.of(cells)
	if timeIsNumber { // A spreadsheet sums times as it does any numbers.
		label := cmp.Or(r.from.name.of(cells), cells[0])
		return len(label) >= len("sum") && strings.IndexByte("TSGtsg", label[0]) >= 0 && totalLabel.MatchString(label) || strings.HasPrefix(first, "# ")
	}
	return time == r.times.time.text || totalLabel.MatchString(first) || totalLabel.MatchString(time) || remarkLine.MatchString(first) ||
		!r.from.isGiven(cells) && (time == "" || !isDigit(time[0]))
}

// checkWidth refuses a row whose cells may have slipped into the next column.
func (r *reader) checkWidth(row int, cells []string) error {
	r.orderWidth = cmp.Or(r.orderWidth, len(cells))
	switch {
	case len(cells) < r.width:
		r.short.add(row, cells)
	case len(cells) > max(r.width, r.orderWidth) || slices.ContainsFunc(cells[r.width:], func(cell string) bool { return cell != "" }):
		return invalid("%s has %d cells under %d headings; give each column a heading, and put quotes around a cell that holds the separator, as a decimal comma does",
			r.where(row), len(cells), r.width)
	}
	return nil
}

func (r *reader) badCell(row int, c *column, cells []string, err error) error {
	return invalid("%s, column %s: %s %v", r.where(row), textfile.Excerpt(c.text), textfile.Excerpt(c.of(cells)), err)
}

func (r *reader) add(b *builder, row int, cells []string, w written) error {
	time, err := r.times.seconds(row, cells, w)
	if err != nil {
		return r.badCell(row, r.times.time, cells, err)
	}
	place, at, err := r.from.read(row, cells)
	if err != nil {
		return r.badCell(row, at, cells, err)
	}
	var to *Place
	if r.to.isGiven(cells) {
		end, at, err := r.to.read(row, cells)
		if err != nil {
			return r.badCell(row, at, cells, err)
		}
		to = &end
	}
	service, err := r.serviceOf(row, r.service.of(cells))
	if err != nil {
		return r.badCell(row, r.service, cells, err)
	}
	if b.add(time, place, to, service); b.places() > r.MaxPlaces {
		return fault.New(fault.TooLarge, "", "the log has over %d different places, which is all that there is memory for; "+
			"send a shorter period, round its coordinates, or raise --memory-mb", r.MaxPlaces)
	}
	return nil
}

// serviceOf is NaN for an empty cell. Its error lacks the subject.
func (r *reader) serviceOf(row int, cell string) (seconds float64, err error) {
	number, unit := cutUnit(cell)
	number = plainNumber(strings.TrimSpace(number))
	v, ok := parseFinite(number)
	switch {
	case cell == "" || cell == "NA":
		return math.NaN(), nil
	case strings.Contains(cell, ":"):
		seconds, err = parseDuration(cell)
	case ok:
		seconds, err = cmp.Or(unit, r.ServiceUnit, r.service.unit).toSeconds(v), note(&r.notation, number, row)
	}
	if err == nil && (!ok && !strings.Contains(cell, ":") || !(seconds >= 0 && seconds <= maxSeconds)) {
		err = errors.New("is not a service time; write seconds from 0, or give service_column=none")
	}
	return seconds, err
}

// report warns of all that was guessed or left out.
func (r *reader) report() {
	for _, field := range Fields {
		if c := r.columns[field]; c != nil && c.guessed {
			r.warn("the column %s was taken for the order's %s; if that is wrong, give %s", textfile.Excerpt(c.text), field, field.Option())
		}
	}
	for _, t := range []struct {
		tally
		what string
	}{
		{r.others, "rows that are no orders, such as totals and remarks, were skipped"},
		{r.incomplete, "orders without a time or a place were left out"},
		{r.short, "rows with fewer cells than headings were taken to lack the last ones"},
	} {
		if t.rows > 0 {
			r.warn("%s: %d in all, first %s, %s", t.what, t.rows, r.where(t.first.row), textfile.Excerpt(t.first.text))
		}
	}
}
