package mapfile

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// placeList gathers the named points that are stored with a map.
type placeList struct {
	places []world.Place
	taken  map[string]bool
	limit  int
}

// readPlaces reads JSON, GeoJSON points or CSV. It sorts the places, so that
// their order does not change the map's id.
func (r *reading) readPlaces(data []byte, m *world.Map) ([]world.Place, error) {
	text, guessed, err := textfile.DecodeWestern(data)
	if err != nil {
		return nil, err
	}
	list := placeList{taken: map[string]bool{}, limit: r.Vertices}
	if m.Layout != nil {
		for _, node := range m.Layout.Nodes {
			list.taken[node.ID] = true
		}
		for _, station := range m.Layout.Stations {
			list.taken[station.ID] = true
		}
	}
	if textfile.LooksLikeJSON(text) {
		err = list.readJSON(text)
	} else {
		err = list.readCSV(text)
	}
	if err == nil && len(list.places) == 0 {
		err = invalid(`there is no place; give [{"id": "dock", "at": [3, 4]}], GeoJSON points, or CSV with the columns id, x and y`)
	}
	slices.SortFunc(list.places, func(a, b world.Place) int { return cmp.Compare(a.ID, b.ID) })
	if guessed {
		var names []string
		for _, place := range list.places {
			names = append(names, place.ID)
		}
		r.warnings = append(r.warnings, textfile.WesternWarnings(names)...)
	}
	return list.places, err
}

func (l *placeList) add(where, id string, at world.Point) error {
	switch {
	case id == "":
		return invalid("%s has no id; give each place one", where)
	case l.taken[id]:
		return invalid("%s: %s already names a place; give each its own id", where, textfile.Excerpt(id))
	case len(l.places) == l.limit:
		return fault.New(fault.TooLarge, "", "there are over %d places, which is the limit; give fewer, or raise --max-vertices", l.limit)
	}
	l.taken[id] = true
	l.places = append(l.places, world.Place{ID: strings.Clone(id), At: at})
	return nil
}

func (l *placeList) readJSON(text []byte) error {
	text, err := textfile.JSON(text)
	if err != nil {
		return err
	}
	list, idPaths, atPath, most := gjson.ParseBytes(text), []string{"id"}, "at", 2
	if features := list.Get("features"); features.Exists() {
		list, idPaths, atPath, most = features, []string{"properties.id", "properties.name", "id"}, "geometry.coordinates", 3
	} else if list.IsObject() {
		list = list.Get("places")
	}
	if !list.IsArray() {
		return nil
	}
	list.ForEach(func(index, item gjson.Result) bool {
		where, id := fmt.Sprintf("item %d", index.Int()), ""
		for _, path := range idPaths {
			if v := item.Get(path); v.Type == gjson.String || v.Type == gjson.Number {
				id = cmp.Or(id, v.String())
			}
		}
		if position := jsonValue(item.Get(atPath).Raw).numbers(most); len(position) < 2 {
			err = invalid("%s has no point; give %s as [x, y], with decimal points", where, atPath)
		} else {
			err = l.add(where, id, pointOf(position))
		}
		return err == nil
	})
	return err
}

// placeHeadings are the usual names of the columns id, x and y, the likeliest first.
var placeHeadings = [3][]string{{"id", "place", "name", "location"}, {"x", "lon", "lng", "longitude"}, {"y", "lat", "latitude"}}

func (l *placeList) readCSV(text []byte) error {
	rows := &lines{rest: string(text)}
	columns, separator, width := [3]int{}, byte(0), 0
	for separator == 0 {
		line, ok := rows.nextRaw()
		if !ok || rows.number > maxTitleLines {
			return invalid("no line has the headings id, x and y; put them above the places")
		}
		columns, separator = placeColumns(line)
		width = strings.Count(line, string(rune(separator))) + 1
	}
	table := csv.NewReader(strings.NewReader(rows.rest))
	table.Comma, table.FieldsPerRecord, table.TrimLeadingSpace = rune(separator), -1, separator != '\t'
	var numbers textfile.Notation
	for {
		row, err := table.Read()
		if errors.Is(err, io.EOF) {
			return numbers.CheckThousands(separator == ';')
		}
		if e, ok := errors.AsType[*csv.ParseError](err); ok {
			return invalid(`line %d: %v; write a quote inside a cell as ""`, rows.number+e.Line, e.Err)
		}
		line, _ := table.FieldPos(0)
		line += rows.number
		if isEmptyRow(strings.Join(row, "")) {
			continue
		}
		if len(row) <= slices.Max(columns[:]) || !isEmptyRow(strings.Join(row[min(width, len(row)):], "")) {
			return invalid("line %d has %d cells under %d headings; fill each, and put semicolons between numbers that have decimal commas", line, len(row), width)
		}
		var at [2]float64
		for i, column := range columns[1:] {
			cell := strings.TrimSpace(row[column])
			if v, ok := textfile.ParseNumber(cell); !ok || !finite(v) {
				return invalid("line %d, column %d: %s is not a coordinate; write a number, without units or thousands separators", line, column+1, textfile.Excerpt(cell))
			}
			if at[i], err = parseCell(&numbers, cell, line); err != nil {
				return invalid("line %d, column %d: %v", line, column+1, err)
			}
		}
		if err := l.add(fmt.Sprintf("line %d", line), strings.TrimSpace(row[columns[0]]), pointOf(at[:])); err != nil {
			return err
		}
	}
}

// placeColumns finds id, x and y in a line of headings. The separator is 0 for any other line.
func placeColumns(line string) (columns [3]int, separator byte) {
	separator = separatorOf(line)
	if separator == ' ' {
		separator = ','
	}
	var headings []string
	for _, cell := range csvCells(strings.ToLower(line), separator) {
		headings = append(headings, cell)
	}
	for i, names := range placeHeadings {
		name := slices.IndexFunc(names, func(name string) bool { return slices.Contains(headings, name) })
		if name < 0 {
			return columns, 0
		}
		columns[i] = slices.Index(headings, names[name])
	}
	return columns, separator
}
