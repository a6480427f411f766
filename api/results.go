package api

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net/http"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/store"
)

// storedCopies covers a value on its way to or from the database: as it is used, as it is stored, and twice in the driver.
const storedCopies = 4

// encodeResult returns the text of a job's answer, and grows the lease so that it can be stored and later read.
func encodeResult(ctx context.Context, ws *workers, lease *pool.Lease, answer reply) ([]byte, error) {
	if answer.value == nil {
		return answer.body, ws.grow(ctx, lease, storedCopies*int64(len(answer.body)))
	}
	length, err := jsonLength(answer.value)
	if err == nil {
		err = ws.grow(ctx, lease, max(answer.valueBytes+length, storedCopies*length))
	}
	if err != nil {
		return nil, err
	}
	text := bytes.NewBuffer(make([]byte, 0, length))
	err = streamJSON(text, answer.value)
	return text.Bytes(), err
}

// withJobJSON hands send a job as one line of JSON, and the response to write it
// to. The result is on the pool's account from before it is read until it is sent.
func withJobJSON(ctx context.Context, w http.ResponseWriter, ws *workers, st *store.Store, job store.Job, send func(http.ResponseWriter, []byte) error) error {
	// What has been stored is never too large to show.
	claim := pool.Claim{Bytes: min(storedCopies*int64(job.ResultBytes), ws.pool.Memory), MemoryOnly: true}
	var lease *pool.Lease
	err := within(ctx, ws.timeout, "the server has no memory free for this result, so try again, or raise --memory-mb", func(ctx context.Context) (err error) {
		lease, err = ws.pool.Acquire(ctx, claim)
		return err
	})
	if err != nil {
		return err
	}
	defer lease.Release()
	text, err := loadJobJSON(ctx, st, job)
	if err != nil {
		return err
	}
	lease.Shrink(int64(cap(text)))
	watchDownload(w, ws.pool, func(w http.ResponseWriter) { err = send(w, text) })
	return err
}

func loadJobJSON(ctx context.Context, st *store.Store, job store.Job) ([]byte, error) {
	if err := st.Jobs.LoadResult(ctx, &job); err != nil {
		return nil, err
	}
	converted, err := convert.Job(job)
	var text []byte
	if err == nil {
		text, err = encodeJSON(converted)
	}
	if _, garbled := errors.AsType[*json.SyntaxError](err); garbled {
		return nil, fault.New(internal, "", "the stored result of job %s is damaged; submit the job again, with a new %s if it had one", job.ID, idempotencyKeyHeader)
	}
	return text, err
}
