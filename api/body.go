package api

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"mime"
	"net/http"
	"os"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// heldPerByte covers a body and the query made from it, until the answer is sent.
const heldPerByte = 4

// jsonPeak is about all that parsing a text allocates. That goes by its values
// more than by its bytes, and an object may be a shape, the largest wire type.
func jsonPeak(text []byte) int64 {
	const perByte, perValue, perArray, perObject = 4, 48, 80, 1200
	count := func(c byte) int64 { return int64(bytes.Count(text, []byte{c})) }
	return perByte*int64(len(text)) + perValue*count(',') + perArray*count('[') + perObject*count('{')
}

// yamlPeak adds the tree of nodes, one for as little as two bytes.
func yamlPeak(text []byte) int64 {
	const perByte = 160
	return perByte*int64(len(text)) + jsonPeak(text)
}

const (
	// smallParse is a peak too small to queue for, so an everyday request never waits behind a large one.
	smallParse = 1 << 20
	// yamlShare is the part of the body limit that YAML may use: it parses that much slower.
	yamlShare = 16
	firstRead = 16 << 10
)

var errBodiesOverloaded = fault.New(overloaded, "", "the server holds too many large bodies; try again shortly, or raise --memory-mb")

// bodyBudget bounds the memory of all bodies together, half for holding them
// and half for parsing. Holding is paid as bytes arrive, so that a client cannot
// take memory by promising a body, and is refused rather than waited for, so
// that half-read bodies cannot wait for each other.
type bodyBudget struct {
	half    int64
	held    atomic.Int64
	parsing *semaphore.Weighted
}

func newBodyBudget(size int64) *bodyBudget {
	return &bodyBudget{half: size / 2, parsing: semaphore.NewWeighted(size / 2)}
}

// body is a body in memory, which counts against the budget until release.
type body struct {
	budget *bodyBudget
	data   []byte
	paid   int64
}

func (b *body) release() { b.budget.held.Add(-b.paid) }

// pay raises what the body counts for. Large bodies leave an eighth of the
// budget to small ones, but one body alone always fits.
func (b *body) pay(price int64) error {
	limit := b.budget.half
	if price > firstRead*heldPerByte {
		limit -= limit / 8
	}
	price = min(price, b.budget.half*3/4)
	total := b.budget.held.Add(price - b.paid)
	if b.paid = price; total > limit {
		return errBodiesOverloaded
	}
	return nil
}

// bodyLimit is the most that a route reads, and how it is paid for.
type bodyLimit struct {
	bytes, perByte int64
	flag           string
}

// read takes in a request's body. The caller must release it.
func (b *bodyBudget) read(r *http.Request, limit bodyLimit) (*body, error) {
	if encoding := r.Header.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		return nil, fault.Invalid("", "the body has Content-Encoding %s; send it uncompressed", textfile.Excerpt(encoding))
	}
	in := &body{budget: b}
	if err := in.fill(r, limit); err != nil {
		in.release()
		return nil, err
	}
	exchangeOf(r.Context()).bodyRead = true
	return in, nil
}

func (b *body) fill(r *http.Request, limit bodyLimit) error {
	most := limit.bytes
	if r.ContentLength >= 0 {
		most = r.ContentLength
	}
	for max(r.ContentLength, int64(len(b.data))) <= limit.bytes {
		if len(b.data) == cap(b.data) {
			// One byte more than is expected lets the last read find the end.
			size := min(max(4*int64(len(b.data)), firstRead), most+1)
			if err := b.pay(size * limit.perByte); err != nil {
				return err
			}
			b.data = append(make([]byte, 0, size), b.data...)
		}
		n, err := r.Body.Read(b.data[len(b.data):cap(b.data)])
		b.data = b.data[:len(b.data)+n]
		switch {
		case int64(len(b.data)) > limit.bytes:
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, os.ErrDeadlineExceeded):
			return fault.New(requestTimeout, "", "the body did not arrive in time; send it faster, or raise --read-timeout")
		case err != nil:
			return fault.Invalid("", "the body broke off after %d bytes; send it again", len(b.data))
		}
	}
	return fault.New(fault.TooLarge, "", "the body is over the limit of %s; send less, or raise %s", megabytes(limit.bytes), limit.flag)
}

// parse waits until there is room for a parser's peak, and runs it. Half of a
// peak is garbage before it is reached, so one of up to twice the room may run, alone.
func (b *bodyBudget) parse(ctx context.Context, peak int64, parser func() error) error {
	if peak > 2*b.half {
		return fault.New(fault.TooLarge, "", "reading this body takes about %s of memory, over the limit of %s; send fewer shapes or samples, or raise --memory-mb",
			megabytes(peak), megabytes(2*b.half))
	}
	if peak > smallParse {
		peak = min(peak, b.half)
		if err := b.parsing.Acquire(ctx, peak); err != nil {
			return err
		}
		defer b.parsing.Release(peak)
	}
	return parser()
}

// documents reads the bodies of solves and jobs.
type documents struct {
	budget   *bodyBudget
	maxBytes int64
}

func (d documents) read(r *http.Request) (*body, error) {
	return d.budget.read(r, bodyLimit{bytes: d.maxBytes, perByte: heldPerByte, flag: "--max-body-mb"})
}

// withJSON hands use the plain JSON of a body that may be commented JSON or YAML, in any encoding.
func (d documents) withJSON(r *http.Request, data []byte, use func(text []byte) error) error {
	text, err := textfile.Decode(data)
	if err != nil {
		return err
	}
	if len(text) == 0 {
		return fault.New(fault.InvalidJSON, "", "the body is empty; send JSON or YAML, as with curl --data-binary @file")
	}
	toJSON, peak, limit := textfile.JSON, jsonPeak, int64(math.MaxInt64)
	switch mediaType := contentType(r); {
	case strings.HasSuffix(mediaType, "yaml"):
		toJSON, peak, limit = textfile.YAML, yamlPeak, d.maxBytes/yamlShare
	case mediaType == "multipart/form-data":
		return fault.New(fault.InvalidJSON, "", "the body is a form; send the document itself, as with curl --data-binary @file")
	case !textfile.LooksLikeJSON(text):
		toJSON, peak, limit = textfile.Request, yamlPeak, d.maxBytes/yamlShare
	}
	if int64(len(text)) > limit {
		return fault.New(fault.TooLarge, "", "the body is not JSON, and is over the limit of %s for YAML; send JSON, or raise --max-body-mb", megabytes(limit))
	}
	return d.budget.parse(r.Context(), peak(text), func() error {
		if text, err = toJSON(text); err != nil {
			return err
		}
		return use(text)
	})
}

func contentType(r *http.Request) string {
	mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return mediaType
}
