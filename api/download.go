package api

import (
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hedgeway/hedgeway/internal/pool"
)

const (
	// writeBytes is the most that is written at once, so that progress shows.
	writeBytes = 64 << 10
	// stallTimeout is how long a client may accept nothing while others wait for memory.
	stallTimeout = 2 * time.Second
)

// download is a response whose content is on the pool's account. If its client
// stalls while the pool is short of memory, the connection is broken off.
type download struct {
	http.ResponseWriter
	// waitingSince is when the write under way began, or nil between writes.
	waitingSince atomic.Pointer[time.Time]
}

// watchDownload runs send on a response that is watched for stalls.
func watchDownload(w http.ResponseWriter, p *pool.Pool, send func(http.ResponseWriter)) {
	d, sent := &download{ResponseWriter: w}, make(chan struct{})
	var watcher sync.WaitGroup
	defer watcher.Wait()
	defer close(sent)
	watcher.Go(func() { d.watch(p, sent) })
	send(d)
}

func (d *download) watch(p *pool.Pool, sent <-chan struct{}) {
	for looks := time.Tick(stallTimeout / 8); ; {
		select {
		case <-sent:
			return
		case now := <-looks:
			if since := d.waitingSince.Load(); since != nil && now.Sub(*since) > stallTimeout && p.ShortOfMemory() {
				_ = http.NewResponseController(d.ResponseWriter).SetWriteDeadline(*since)
				return
			}
		}
	}
}

func (d *download) Write(p []byte) (written int, _ error) {
	defer d.waitingSince.Store(nil)
	for part := range slices.Chunk(p, writeBytes) {
		d.waitingSince.Store(new(time.Now()))
		n, err := d.ResponseWriter.Write(part)
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}

// Unwrap serves http.ResponseController.
func (d *download) Unwrap() http.ResponseWriter { return d.ResponseWriter }
