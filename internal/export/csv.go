package export

import (
	"bytes"
	"encoding/csv"
	"math"
	"regexp"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/planner/replay"
)

// ReplayCSV writes a row for each order of a replay: which vehicle served it under each policy, and with what response.
func ReplayCSV(r *replay.Result) ([]byte, error) {
	var b bytes.Buffer
	w, policies, orders := csv.NewWriter(&b), r.Policies(), r.Orders
	row := []string{"time", "place", "to"}
	for _, p := range policies {
		row = append(row, p.Name+"_vehicle", p.Name+"_response")
	}
	if err := w.Write(row); err != nil {
		return nil, err
	}
	places, vehicles := make([]string, len(orders.Places)), make([]string, len(r.Vehicles))
	for k, p := range orders.Places {
		places[k] = textCell(p.String())
	}
	for k, id := range r.Vehicles {
		vehicles[k] = textCell(id)
	}
	for i := range orders.Len() {
		when := orders.TimeOf(i)
		if when.Text == "" {
			when.Text = strconv.FormatFloat(when.Seconds, 'f', -1, 64)
		}
		row = append(row[:0], when.Text, places[orders.Place[i]], places[orders.ToOf(i)])
		for _, p := range policies {
			row = append(row, vehicles[p.Vehicles[i]], strconv.FormatFloat(math.Round(p.Responses[i]*1e6)/1e6, 'f', -1, 64))
		}
		if err := w.Write(row); err != nil {
			return nil, err
		}
	}
	w.Flush()
	return b.Bytes(), w.Error()
}

// ReplayCSVBytes is the most memory that ReplayCSV takes.
func ReplayCSVBytes(q *replay.Query) (n int64) {
	// A buffer that grows holds its text up to three times, and quoting may double a name.
	const copies, quoted, otherBytes, policies = 3, 2, 220, 4
	longestID, orders := 0, q.Orders
	for _, v := range q.Vehicles {
		longestID = max(longestID, len(v.ID))
	}
	for i, p := range orders.Place {
		n += int64(otherBytes + quoted*(len(orders.Places[p].Name)+len(orders.Places[orders.ToOf(i)].Name)+policies*longestID))
	}
	return copies * n
}

// formulaStart matches where a spreadsheet could see a formula begin. One that
// splits at semicolons or tabs ignores our quotes, and starts a cell after those too.
var formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([\s\p{Z}"]*[-=+@＝＋－＠])`)

// textCell marks as text, with an apostrophe, what would be read as a formula.
func textCell(text string) string { return formulaStart.ReplaceAllString(text, "$1'$2") }
