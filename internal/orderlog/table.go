package orderlog

import "fmt"

// maxColumns bounds the width of a table.
const maxColumns = 1000

// table is a file as rows of texts under headings, whatever its format.
type table struct {
	columns columns
	// each visits the rows below the headings, and may be called again. The cells are valid until visit returns.
	each func(visit func(number int, cells []string) error) error
	// rowNoun is what a message calls a row.
	rowNoun string
	// typed is set for JSON, where a number is plainly one and every row is an order.
	typed      bool
	semicolons bool
	width      int
}

func (t *table) where(number int) string { return fmt.Sprintf("%s %d", t.rowNoun, number) }
