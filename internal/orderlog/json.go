package orderlog

import (
	"bytes"
	"encoding/json"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/hedgeway/hedgeway/internal/textfile"
)

// openJSON makes a table of a list of objects, whose keys are its headings.
func openJSON(text []byte, names map[Field]string) (*table, error) {
	text, err := textfile.JSON(joinLines(text))
	if err != nil {
		return nil, err
	}
	list, err := findList(gjson.Parse(string(text)))
	if err != nil {
		return nil, err
	}
	var headings []string
	index := map[string]int{}
	err = eachObject(list, func(number int, order gjson.Result) error {
		eachMember(order, "", func(key, _ string) {
			if _, known := index[key]; !known && len(headings) <= maxColumns {
				index[key], headings = len(headings), append(headings, key)
			}
		})
		if len(headings) > maxColumns {
			return invalid("order %d brings the keys to over %d; give all orders the same ones", number, maxColumns)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if headings == nil {
		return nil, errNoOrders
	}
	t := &table{rowNoun: "order", typed: true, width: len(headings)}
	t.each = func(visit func(int, []string) error) error {
		cells := make([]string, len(headings))
		return eachObject(list, func(number int, order gjson.Result) error {
			clear(cells)
			eachMember(order, "", func(key, value string) { cells[index[key]] = value })
			return visit(number, cells)
		})
	}
	t.columns, err = findColumns(headings, names)
	return t, err
}

// joinLines makes a list of JSON Lines, in which each order keeps its line. It returns any other text as it is.
func joinLines(text []byte) []byte {
	first, rest, _ := bytes.Cut(bytes.TrimSpace(text), []byte("\n"))
	if !bytes.HasPrefix(first, []byte("{")) || !bytes.HasPrefix(bytes.TrimSpace(rest), []byte("{")) || !json.Valid(first) {
		return text
	}
	list := append(make([]byte, 0, len(text)+bytes.Count(text, []byte("\n"))+len("[]")), '[')
	started := false
	for line := range bytes.Lines(text) {
		if len(bytes.TrimSpace(line)) > 0 {
			if started {
				list = append(list, ',')
			}
			started = true
		}
		list = append(list, line...)
	}
	return append(list, ']')
}

// findList returns the document, or the one list of objects in it, or else a list of just the document.
func findList(document gjson.Result) (list gjson.Result, err error) {
	if document.IsArray() {
		return document, nil
	}
	var name string
	document.ForEach(func(key, value gjson.Result) bool {
		switch {
		case !value.IsArray() || !value.Get("0").IsObject() && key.Str != "orders":
		case list.Exists():
			err = invalid("%s and %s could both be the list of orders; send just that list", textfile.Excerpt(name), textfile.Excerpt(key.Str))
		default:
			list, name = value, key.Str
		}
		return err == nil
	})
	if !list.Exists() {
		list = gjson.Parse("[" + document.Raw + "]")
	}
	return list, err
}

func eachObject(list gjson.Result, visit func(number int, order gjson.Result) error) (err error) {
	number := 0
	list.ForEach(func(_, item gjson.Result) bool {
		if number++; item.IsObject() {
			err = visit(number, item)
		} else {
			err = invalid(`order %d is %s; write each as an object, like {"time": 0, "place": "A"}`, number, textfile.Excerpt(item.Raw))
		}
		return err == nil
	})
	return err
}

// eachMember yields an object's values as cells. Those of an object within it have keys like pickup.x.
func eachMember(object gjson.Result, prefix string, visit func(key, cell string)) {
	object.ForEach(func(key, value gjson.Result) bool {
		switch {
		case value.Type == gjson.Null:
		case value.Type == gjson.String:
			visit(prefix+key.Str, strings.TrimFunc(value.Str, isPadding))
		case value.IsObject() && prefix == "":
			eachMember(value, key.Str+".", visit)
		default:
			visit(prefix+key.Str, value.Raw)
		}
		return true
	})
}
