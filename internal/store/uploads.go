package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"math"
	"sync"
	"time"

	"github.com/maypok86/otter/v2"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// content is an upload as it is used.
type content interface{ Bytes() int }

// uploadKind is all that differs between maps and order logs.
type uploadKind[Content content, Summary any] struct {
	noun, route string
	// table has a summary of each upload, and dataTable its content.
	table, dataTable string
	encode           func(Content) ([]byte, error)
	decode           func(id string, data []byte) (Content, error)
}

// uploads keeps the uploads of one kind, under ids that are made from their content.
type uploads[Content content, Summary any] struct {
	uploadKind[Content, Summary]
	db      *database
	decoded *decodedCache
}

// entry describes an upload without its content.
type entry[Summary any] struct {
	id      string
	summary Summary
	created time.Time
}

func (u *uploads[C, S]) key(id string) uploadKey { return uploadKey{u.table, id} }

func (u *uploads[C, S]) selectEntries() string {
	return `SELECT id, summary, created_at FROM ` + u.table + ` WHERE deleted_at IS NULL`
}

// entryRow is a row of selectEntries.
type entryRow struct {
	id      string
	summary []byte
	created int64
}

func (r *entryRow) columns() []any { return []any{&r.id, &r.summary, &r.created} }

func (r *entryRow) position() position { return position{r.created, r.id} }

func (u *uploads[C, S]) entryOf(r entryRow) (entry[S], error) {
	e := entry[S]{id: r.id, created: time.UnixMilli(r.created).UTC()}
	if err := json.Unmarshal(r.summary, &e.summary); err != nil {
		return e, u.unreadable(r.id, err)
	}
	return e, nil
}

// put reports whether the upload is new. If it is not, the entry is that of the
// first one, unless that was damaged and is now replaced.
func (u *uploads[C, S]) put(ctx context.Context, id string, content C, summary S) (e entry[S], isNew bool, err error) {
	e, err = u.verify(ctx, id)
	replace := errors.Is(err, ErrDamaged)
	if !replace && !fault.Is(err, fault.NotFound) {
		return e, false, err
	}
	text, err := json.Marshal(summary)
	if err != nil {
		return e, false, err
	}
	data, err := u.encode(content)
	if err != nil {
		return e, false, err
	}
	var stored entryRow
	err = u.db.atomically(ctx, txOptions{bytes: len(data)}, func(ctx context.Context, tx transaction) (err error) {
		if isNew, err = u.insert(ctx, tx, id, text, data, replace); err != nil {
			return err
		}
		return scanOne(ctx, tx, stored.columns(), u.selectEntries()+` AND id = $1`, id)
	})
	if err != nil {
		return e, false, err
	}
	u.decoded.Set(u.key(id), content)
	u.db.damage.forget(u.key(id))
	e, err = u.entryOf(stored)
	return e, isNew, err
}

// verify returns the entry of an upload if all of it can be read back.
func (u *uploads[C, S]) verify(ctx context.Context, id string) (entry[S], error) {
	e, err := u.entry(ctx, id)
	if err != nil {
		return e, err
	}
	size, err := u.size(ctx, id, queryTimeout)
	if err == nil {
		_, err = u.load(ctx, id, size)
	}
	return e, u.explain(id, err)
}

// insert adds an upload, revives a deleted one or, if told to, replaces a present one. It reports whether it did.
func (u *uploads[C, S]) insert(ctx context.Context, tx transaction, id string, summary, data []byte, replace bool) (bool, error) {
	changed, err := tx.exec(ctx, `
		INSERT INTO `+u.table+` (id, summary, size, created_at) VALUES ($1, $2, $3, {now})
		ON CONFLICT (id) DO UPDATE SET summary = $2, size = $3, created_at = {now}, deleted_at = NULL
		WHERE `+u.table+`.deleted_at IS NOT NULL OR $4`, id, summary, len(data), replace)
	if err != nil || changed == 0 {
		return false, err
	}
	_, err = tx.exec(ctx, `INSERT INTO `+u.dataTable+` (id, data) VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET data = excluded.data`, id, data)
	return true, err
}

func (u *uploads[C, S]) entry(ctx context.Context, id string) (entry[S], error) {
	var r entryRow
	if err := u.db.read(ctx, queryTimeout, r.columns(), u.selectEntries()+` AND id = $1`, asText(id)); err != nil {
		return entry[S]{}, u.explain(id, err)
	}
	return u.entryOf(r)
}

func (u *uploads[C, S]) entries(ctx context.Context, page Page) (_ []entry[S], next string, _ error) {
	rows, next, err := readPage[entryRow](ctx, u.db, listing{table: u.table, query: u.selectEntries()}, page)
	all := make([]entry[S], len(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		all[i], err = u.entryOf(rows[i])
	}
	return all, next, err
}

// remove only marks an upload. Its data goes with expire.
func (u *uploads[C, S]) remove(ctx context.Context, id string) error {
	var changed int64
	err := u.db.atomically(ctx, txOptions{exclusive: true}, func(ctx context.Context, tx transaction) (err error) {
		changed, err = tx.exec(ctx, `UPDATE `+u.table+` SET deleted_at = {now} WHERE id = $1 AND deleted_at IS NULL`, asText(id))
		return err
	})
	if err != nil {
		return err
	}
	u.forget(id)
	if changed == 0 {
		return u.explain(id, sql.ErrNoRows)
	}
	return nil
}

// expire drops the deleted uploads that no job can need.
func (k uploadKind[C, S]) expire(ctx context.Context, db *database) error {
	_, err := db.write(ctx, `DELETE FROM `+k.table+` WHERE deleted_at IS NOT NULL
		AND NOT EXISTS (SELECT 1 FROM jobs WHERE `+unfinished+` AND jobs.created_at <= `+k.table+`.deleted_at)`)
	return err
}

// get never waits on a write. While the database is unavailable, it still serves what is in memory.
func (u *uploads[C, S]) get(ctx context.Context, id string) (none C, _ error) {
	// Even an upload in memory is looked up, since another replica may have deleted it.
	cached, isCached := u.decoded.GetIfPresent(u.key(id))
	timeout := queryTimeout
	if isCached {
		if u.db.unreachable.Load() {
			return cached.(C), nil
		}
		timeout = probeTimeout
	}
	size, err := u.size(ctx, id, timeout)
	switch {
	case isCached && (err == nil || errors.Is(err, ErrUnavailable) || errors.Is(err, ErrDamaged)):
		return cached.(C), nil
	case errors.Is(err, sql.ErrNoRows):
		u.forget(id)
	case err == nil:
		// Others may be waiting for this load, so it outlives its caller.
		cached, err = u.decoded.Get(context.WithoutCancel(ctx), u.key(id), otter.LoaderFunc[uploadKey, content](
			func(ctx context.Context, _ uploadKey) (content, error) { return u.load(ctx, id, size) }))
		if err == nil {
			return cached.(C), nil
		}
	}
	return none, u.explain(id, err)
}

func (u *uploads[C, S]) size(ctx context.Context, id string, timeout time.Duration) (size int, err error) {
	err = u.db.read(ctx, timeout, []any{&size}, `SELECT size FROM `+u.table+` WHERE id = $1 AND deleted_at IS NULL`, asText(id))
	return size, err
}

// getAsOf is get, but also finds an upload that was deleted since the given time.
// That one stays out of memory, where an outage would bring it back to life.
func (u *uploads[C, S]) getAsOf(ctx context.Context, id string, at time.Time) (none C, _ error) {
	if found, err := u.get(ctx, id); !fault.Is(err, fault.NotFound) {
		return found, err
	}
	var size int
	err := u.db.read(ctx, queryTimeout, []any{&size},
		`SELECT size FROM `+u.table+` WHERE id = $1 AND (deleted_at IS NULL OR deleted_at >= $2)`, asText(id), at.UnixMilli())
	if err != nil {
		return none, u.explain(id, err)
	}
	return u.load(ctx, id, size)
}

func (u *uploads[C, S]) load(ctx context.Context, id string, size int) (none C, _ error) {
	u.decoded.loading.Lock()
	defer u.decoded.loading.Unlock()
	var data []byte
	if err := u.db.read(ctx, queryTimeout+transferTime(size), []any{&data}, `SELECT data FROM `+u.dataTable+` WHERE id = $1`, id); err != nil {
		return none, u.explain(id, err)
	}
	loaded, err := u.decode(id, data)
	if err != nil {
		return none, u.unreadable(id, err)
	}
	u.db.damage.forget(u.key(id))
	return loaded, nil
}

// unreadable puts an upload that does not decode on record, and says how to mend it.
func (u *uploads[C, S]) unreadable(id string, cause error) error {
	u.db.log.Error("an upload cannot be read", "kind", u.noun, "id", id, "error", cause)
	err := damaged("the stored %s %s is damaged, or was written by a newer release; upload its file again, which replaces it, or delete it", u.noun, id)
	u.db.damage.note(u.key(id), err)
	return err
}

// forget drops all that is in memory of an upload that is gone.
func (u *uploads[C, S]) forget(id string) {
	u.decoded.Invalidate(u.key(id))
	u.db.damage.forget(u.key(id))
}

func (u *uploads[C, S]) explain(id string, err error) error {
	if errors.Is(err, sql.ErrNoRows) {
		return fault.New(fault.NotFound, "", "there is no %s %.80q: upload it with POST %s, or pick an id from GET %[3]s", u.noun, id, u.route)
	}
	return err
}

type uploadKey struct{ table, id string }

// decodedCache holds uploads of all kinds within one budget.
type decodedCache struct {
	*otter.Cache[uploadKey, content]
	// loading lets one upload be decoded at a time, since that happens outside the pool's budget.
	loading sync.Mutex
}

// weightUnit keeps the largest upload within otter's 32-bit weights.
const weightUnit = 1 << 10

func newDecodedCache(bytes int64) *decodedCache {
	return &decodedCache{Cache: otter.Must(&otter.Options[uploadKey, content]{
		MaximumWeight: uint64(max(bytes/weightUnit, 1)),
		Weigher: func(_ uploadKey, c content) uint32 {
			return uint32(min(int64(c.Bytes())/weightUnit+1, math.MaxUint32))
		},
	})}
}
