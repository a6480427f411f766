package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
)

// ErrDamaged is matched by every failure on stored bytes that are no longer what
// was written. Waiting does not mend it. The text of such an error is fit for
// clients, and says what does.
var ErrDamaged = errors.New("stored data is damaged")

type damageError string

func damaged(format string, args ...any) error { return damageError(fmt.Sprintf(format, args...)) }

func (e damageError) Error() string      { return string(e) }
func (damageError) Is(target error) bool { return target == ErrDamaged }

// wholeDatabase stands for damage that belongs to no one upload.
var wholeDatabase uploadKey

// damageRecord is the damage that this process has met and not seen mended.
type damageRecord struct {
	mu    sync.Mutex
	found map[uploadKey]error
}

func (d *damageRecord) note(key uploadKey, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.found == nil {
		d.found = map[uploadKey]error{}
	}
	d.found[key] = err
}

func (d *damageRecord) forget(key uploadKey) {
	d.mu.Lock()
	defer d.mu.Unlock()
	delete(d.found, key)
}

// worst returns the damage of the whole database, or else that of one upload, or nil.
func (d *damageRecord) worst() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if len(d.found) == 0 {
		return nil
	}
	return d.found[slices.MinFunc(slices.Collect(maps.Keys(d.found)), func(a, b uploadKey) int { return strings.Compare(a.id, b.id) })]
}

// findDamage puts damage on record before a request meets it.
func (db *database) findDamage(ctx context.Context) {
	if err := db.check(ctx); err != nil && ctx.Err() == nil {
		_ = db.fail(err) // No caller waits for it.
	}
}
