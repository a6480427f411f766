package api

import (
	"context"
	"sync"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

var errMapsOverloaded = fault.New(overloaded, "", "waiting requests hold too many large maps; try again shortly, or raise --memory-mb")

// pinnedMaps bounds the maps that requests keep alive, waiting or running. The
// store's cache cannot: a map that it has dropped stays in memory for them, and
// each would load a copy of its own.
type pinnedMaps struct {
	limit int64

	mu    sync.Mutex
	byID  map[string]*pin
	bytes int64
}

type pin struct {
	shared  *world.Map
	bytes   int64
	holders int
}

// pins are the maps of one request, until release.
type pins struct {
	all   *pinnedMaps
	held  []*pin
	bytes int64
}

// through returns find with each map that it finds pinned.
func (p *pins) through(find convert.FindMap) convert.FindMap {
	return func(ctx context.Context, id string) (*world.Map, error) {
		m, err := find(ctx, id)
		if err != nil {
			return nil, err
		}
		return p.add(m)
	}
}

// add returns the copy of m that all requests share. One request alone may pass the limit.
func (p *pins) add(m *world.Map) (*world.Map, error) {
	all := p.all
	all.mu.Lock()
	defer all.mu.Unlock()
	it := all.byID[m.ID]
	if it == nil {
		it = &pin{shared: m, bytes: int64(m.Bytes())}
		if all.bytes+it.bytes > all.limit && all.bytes > p.bytes {
			return nil, errMapsOverloaded
		}
		all.byID[m.ID] = it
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
			delete(p.all.byID, it.shared.ID)
			p.all.bytes -= it.bytes
		}
	}
}
