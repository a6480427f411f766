package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Page selects a part of a list, which has the newest item first.
type Page struct {
	// Limit is the most items to give, or 0 for all.
	Limit int
	// After is the cursor that the page before gave, or the id of an item. It is empty for the first page.
	After string
}

// position is an item's place in a list. As a cursor it outlives the item.
type position struct {
	created int64
	id      string
}

func (p position) cursor() string { return fmt.Sprintf("%d.%s", p.created, p.id) }

// positionOf reads Page.After.
func (db *database) positionOf(ctx context.Context, table, after string) (position, error) {
	if after == "" {
		return position{created: math.MaxInt64}, nil
	}
	p := position{id: asText(after)}
	if stamp, id, isCursor := strings.Cut(p.id, "."); isCursor {
		if created, err := strconv.ParseInt(stamp, 10, 64); err == nil {
			return position{created, id}, nil
		}
	}
	err := db.read(ctx, queryTimeout, []any{&p.created}, `SELECT created_at FROM `+table+` WHERE id = $1`, p.id)
	if errors.Is(err, sql.ErrNoRows) {
		err = fault.Invalid("", "the query parameter after is %.80q, which is not in this list; give the next of the page before, which outlives its items", after)
	}
	return p, err
}

// listing is a query for the rows of a list. It ends in a WHERE clause.
type listing struct {
	table, query string
	args         []any
}

// listRow is a pointer to a row of a listing.
type listRow[Row any] interface {
	*Row
	columns() []any
	position() position
}

// readPage returns the rows of a page, and a cursor if more follow.
func readPage[Row any, P listRow[Row]](ctx context.Context, db *database, l listing, page Page) (rows []Row, next string, err error) {
	after, err := db.positionOf(ctx, l.table, page.After)
	if err != nil {
		return nil, "", err
	}
	limit := int64(math.MaxInt64)
	if page.Limit > 0 {
		limit = int64(page.Limit) + 1 // The further row tells that more follow.
	}
	n := len(l.args)
	query := l.query + fmt.Sprintf(` AND created_at <= $%[1]d AND (created_at < $%[1]d OR id > $%[2]d) ORDER BY created_at DESC, id LIMIT $%[3]d`, n+1, n+2, n+3)
	err = db.readAll(ctx, func(r row) error {
		rows = append(rows, *new(Row))
		return r.Scan(P(&rows[len(rows)-1]).columns()...)
	}, query, append(l.args, after.created, after.id, limit)...)
	if err != nil || int64(len(rows)) < limit {
		return rows, "", err
	}
	return rows[:page.Limit], P(&rows[page.Limit-1]).position().cursor(), nil
}
