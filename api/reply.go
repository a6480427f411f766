package api

import (
	"bytes"
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/render"
)

// reply is an encoded answer.
type reply struct {
	body   []byte
	header map[string]string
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
	send(w, http.StatusOK, mediaTypes[f], a.body)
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
