// Priorities writes a plan's ranking of spots into an openTCS plant model, as
// the points' property tcs:parkingPositionPriority. It reads the plan from
// standard input, and leaves the rest of the model as it is.
package main

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
)

const propertyName = "tcs:parkingPositionPriority"

func main() {
	from := flag.String("model", "plant.xml", "the plant model to read")
	to := flag.String("o", "ranked.xml", "the plant model to write")
	flag.Parse()
	if err := run(*from, *to); err != nil {
		log.Fatal(err)
	}
}

func run(from, to string) error {
	var plan struct {
		Spots  []struct{ ID string }
		Detail string // of a problem
	}
	if err := json.NewDecoder(os.Stdin).Decode(&plan); err != nil {
		return fmt.Errorf("read the plan: %w", err)
	}
	if len(plan.Spots) == 0 {
		return fmt.Errorf("the answer ranks no spots. %s", plan.Detail)
	}
	priorities := map[string]int{}
	for i, spot := range plan.Spots {
		priorities[spot.ID] = i + 1
		fmt.Println(i+1, spot.ID)
	}
	model, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	if model, err = withPriorities(model, priorities); err != nil {
		return fmt.Errorf("%s: %w", from, err)
	}
	return os.WriteFile(to, model, 0o644)
}

// withPriorities replaces all priorities. It copies the text, since encoding
// the XML again would change every line.
func withPriorities(model []byte, priorities map[string]int) ([]byte, error) {
	var out bytes.Buffer
	var indent []byte // the blanks before the current tag, which go if it does
	var pending, written int
	for decoder := xml.NewDecoder(bytes.NewReader(model)); ; {
		begin := decoder.InputOffset()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		text := model[begin:decoder.InputOffset()]
		if _, ok := token.(xml.CharData); ok {
			indent = append(indent, text...)
			continue
		}
		start, _ := token.(xml.StartElement)
		end, _ := token.(xml.EndElement)
		switch {
		case start.Name.Local == "point":
			pending = priorities[name(start)]
		case start.Name.Local == "property" && name(start) == propertyName:
			if err := decoder.Skip(); err != nil {
				return nil, err
			}
			indent, text = nil, nil
		case pending > 0 && len(text) > 0 && (start.Name.Local == "pointLayout" || end.Name.Local == "point"): // where the schema has properties
			fmt.Fprintf(&out, `%s<property name="%s" value="%d"/>`, indent, propertyName, pending)
			pending, written = 0, written+1
		case end.Name.Local == "point":
			pending = 0
		}
		out.Write(indent)
		out.Write(text)
		indent = nil
	}
	if written != len(priorities) {
		return nil, fmt.Errorf("only %d of the %d spots are points of this model; plan on the model itself", written, len(priorities))
	}
	out.Write(indent)
	return out.Bytes(), nil
}

func name(e xml.StartElement) string {
	for _, a := range e.Attr {
		if a.Name.Local == "name" {
			return a.Value
		}
	}
	return ""
}
