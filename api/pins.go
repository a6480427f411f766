package api

import (
	"context"
	"sync"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/world"
)

var errUploadsOverloaded = fault.New(overloaded, "", "waiting requests hold too many large maps and order logs; try again shortly, or raise --memory-mb")

// pinnedUploads bounds the maps and order logs that requests keep alive, waiting or running. The
// store's cache cannot: one that it has dropped stays in memory for them, and
// each would load a copy of its own.
type pinnedUploads struct {
	limit int64

	mu    sync.Mutex
	byID  map[string]*pin
	bytes int64
}

type pin struct {
	id      string
	shared  sized
	bytes   int64
	holders int
}

// pins are the uploads of one request, until release.
type pins struct {
	all   *pinnedUploads
	held  []*pin
	bytes int64
}

// add returns the copy of an upload that all requests share. One request alone may pass the limit.
func (p *pins) add(id string, found sized) (sized, error) {
	all := p.all
	all.mu.Lock()
	defer all.mu.Unlock()
	it := all.byID[id]
	if it == nil {
		it = &pin{id: id, shared: found, bytes: int64(found.Bytes())}
		if all.bytes+it.bytes > all.limit && all.bytes > p.bytes {
			return nil, errUploadsOverloaded
		}
		all.byID[id] = it
		all.bytes += it.bytes
	}
	it.holders++
	p.held, p.bytes = append(p.held, it), p.bytes+it.bytes
	return it.shared, nil
}

func (p *pins) release() {
	p.all.mu.Lock()
	defer p.all.mu.Unlock()
	for _, it := range p.held {
		if it.holders--; it.holders == 0 {
			delete(p.all.byID, it.id)
			p.all.bytes -= it.bytes
		}
	}
}

// sized is a map or an order log. Their ids start with different letters.
type sized interface{ Bytes() int }

// filteredUploads passes each upload that it finds through a function, which may refuse it or swap it for a copy.
type filteredUploads struct {
	source convert.Uploads
	filter func(id string, found sized) (sized, error)
}

func (f filteredUploads) Map(ctx context.Context, id string) (*world.Map, error) {
	return filtered(ctx, id, f.source.Map, f.filter)
}

func (f filteredUploads) OrderLog(ctx context.Context, id string) (*orderlog.Log, error) {
	return filtered(ctx, id, f.source.OrderLog, f.filter)
}

func filtered[T sized](ctx context.Context, id string, find func(context.Context, string) (T, error), filter func(string, sized) (sized, error)) (none T, _ error) {
	found, err := find(ctx, id)
	if err != nil {
		return none, err
	}
	passed, err := filter(id, found)
	if err != nil {
		return none, err
	}
	return passed.(T), nil
}
