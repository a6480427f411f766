package mapfile

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

const movingAIFree = ".GS"

func readMovingAI(r *reading, text []byte) (*world.Map, error) {
	l := &lines{rest: string(text)}
	width, height, err := movingAIHeader(l)
	if err != nil {
		return nil, err
	}
	if err := r.checkSize(width, height); err != nil {
		return nil, err
	}
	m := &world.Map{Width: width, Height: height, Cells: make([]int8, 0, min(width*height, len(text)))}
	for len(m.Cells) < width*height {
		line, ok := l.nextRaw()
		if !ok {
			return nil, invalid("the map ends after %d rows, and its header says height %d; send the whole file", len(m.Cells)/width, height)
		}
		if utf8.RuneCountInString(line) != width {
			line = strings.TrimSpace(line)
		}
		switch n := utf8.RuneCountInString(line); {
		case n == 0, isMovingAIComment(line):
		case n != width:
			return nil, invalid("line %d has %d cells, and the header says width %d; make them agree", l.number, n, width)
		default:
			m.Cells = appendMovingAIRow(m.Cells, line)
		}
	}
	for line, ok := l.nextRaw(); ok; line, ok = l.nextRaw() {
		if line = strings.TrimSpace(line); line != "" && !isMovingAIComment(line) {
			return nil, invalid("line %d is a row beyond the header's height %d; make them agree", l.number, height)
		}
	}
	return m, nil
}

// isMovingAIComment tells a comment from a row that opens with a wall of #.
func isMovingAIComment(line string) bool {
	return strings.HasPrefix(line, "//") || strings.HasPrefix(line, "#") && strings.ContainsAny(line, "abcdefghijklmnopqrstuvwxyz") && strings.Contains(line, " ")
}

func appendMovingAIRow(cells []int8, row string) []int8 {
	for _, c := range row {
		if strings.ContainsRune(movingAIFree, c) {
			cells = append(cells, world.Free)
		} else {
			cells = append(cells, world.Occupied)
		}
	}
	return cells
}

// movingAIHeader reads up to the line "map". Other lines than the sizes are titles.
func movingAIHeader(l *lines) (width, height int, err error) {
	sizes := map[string]int{}
	for line, ok := l.next(); ok; line, ok = l.next() {
		switch key, value := keyAndValue(line); {
		case key == "width" || key == "height":
			if _, twice := sizes[key]; twice {
				return 0, 0, invalid("line %d: duplicate key %s; keep one of them", l.number, key)
			}
			if sizes[key], err = strconv.Atoi(value); err != nil {
				return 0, 0, invalid("line %d: %s is %s; give a whole number", l.number, key, textfile.Excerpt(value))
			}
		case key == "map" && value == "" && len(sizes) == 2:
			return sizes["width"], sizes["height"], nil
		}
	}
	return 0, 0, invalid(`the Moving AI header is incomplete; give the lines "type octile", "height H", "width W" and "map" before the rows`)
}
