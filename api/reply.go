package api

import (
	"bufio"
	"bytes"
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/render"
)

// reply is an answer that is ready to be sent.
type reply struct {
	body []byte
	// value, in place of a body, is encoded as JSON while it is sent. It holds valueBytes of memory.
	value      any
	valueBytes int64
	header     map[string]string
}

// bytes is the memory that the reply holds.
func (a reply) bytes() int64 {
	if a.value != nil {
		return a.valueBytes
	}
	return int64(cap(a.body))
}

// withLength gives a streamed reply a Content-Length, at the price of encoding it twice.
func (a reply) withLength() (reply, error) {
	if a.value == nil {
		return a, nil
	}
	length, err := jsonLength(a.value)
	a.header = map[string]string{"Content-Length": strconv.FormatInt(length, 10)}
	return a, err
}

func jsonReply(v any) (reply, error) {
	body, err := encodeJSON(v)
	return reply{body: body}, err
}

func pictureReply(picture *render.Picture, f format) (reply, error) {
	write := picture.PNG
	if f == asSVG {
		write = picture.SVG
	}
	body, err := write()
	return reply{body: body}, err
}

// encodeJSON leaves < and > as they are, for the sake of people who read
// messages in a terminal. No browser takes an answer for HTML: all say nosniff.
func encodeJSON(v any) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(v)
	return b.Bytes(), err
}

func (a reply) send(w http.ResponseWriter, f format) {
	for name, value := range a.header {
		w.Header().Set(name, value)
	}
	if f == asSVG {
		// An SVG is a document too, and this one quotes the caller's text.
		w.Header().Set("Content-Security-Policy", "default-src 'none'; img-src data:; style-src 'unsafe-inline'")
	}
	if a.value == nil {
		send(w, http.StatusOK, mediaTypes[f], a.body)
		return
	}
	w.Header().Set("Content-Type", mediaTypes[f])
	buffered := bufio.NewWriterSize(w, writeBytes)
	err := streamJSON(buffered, a.value)
	// Flush repeats a failure to write, of which a client that has left cannot be told.
	if buffered.Flush() == nil && err != nil {
		panic(err) // The status is sent, so only a broken connection can say that this is no whole answer.
	}
}

func sendJSON(w http.ResponseWriter, status int, v any) error {
	body, err := encodeJSON(v)
	if err == nil {
		send(w, status, mediaTypes[asJSON], body)
	}
	return err
}

func send(w http.ResponseWriter, status int, mediaType string, body []byte) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	_, _ = w.Write(body) // A client that has left cannot be told so.
}
