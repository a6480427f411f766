package fault

import (
	"fmt"
	"iter"
	"strings"
)

// Guess is the mend for a name that is unknown: the known one that it is a misspelling of, or else a few of them.
func Guess(name string, known iter.Seq[string]) string {
	const shown = 5
	if guess := Closest(name, known); guess != "" {
		return fmt.Sprintf("did you mean %q?", guess)
	}
	var some []string
	for option := range known {
		if some = append(some, option); len(some) == shown {
			break
		}
	}
	return fmt.Sprintf("use an id such as %q", some)
}

// Closest returns the option within about one slip in three letters of word, if any.
func Closest(word string, options iter.Seq[string]) (best string) {
	const longest = 64 // The distance is quadratic.
	if len(word) > longest {
		return ""
	}
	least := longest
	for option := range options {
		allowed := min((max(len(word), len(option))+1)/3, least-1)
		if max(len(word)-len(option), len(option)-len(word)) > allowed {
			continue
		}
		if d := editDistance(strings.ToLower(word), strings.ToLower(option)); d <= allowed {
			best, least = option, d
		}
	}
	return best
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b string) int {
	before, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for i := range len(a) + 1 {
		before, above, row = above, row, before
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = above[j-1]
			default:
				row[j] = 1 + min(above[j], row[j-1], above[j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					row[j] = min(row[j], 1+before[j-2])
				}
			}
		}
	}
	return row[len(b)]
}
