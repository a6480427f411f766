package api

import (
	"bytes"
	"errors"
	"io"
	"time"

	jsonv2 "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"

	"github.com/hedgeway/hedgeway/internal/export"
	"github.com/hedgeway/hedgeway/internal/planner"
)

// longText is the length beyond which JSON is encoded while it is sent.
const longText = 1 << 20

var errLongText = errors.New("the text is too long to be kept whole")

// streamJSON writes what encodeJSON returns, without ever holding all of it.
func streamJSON(w io.Writer, v any) error {
	if err := jsonv2.MarshalWrite(w, v, jsonv1.DefaultOptionsV1(), jsontext.EscapeForHTML(false)); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

// jsonLength counts what streamJSON writes.
func jsonLength(v any) (length int64, _ error) {
	err := streamJSON(writerFunc(func(p []byte) (int, error) {
		length += int64(len(p))
		return len(p), nil
	}), v)
	return length, err
}

// streamedReply is jsonReply for a value whose text may take many times its memory.
func streamedReply(v any) (reply, error) {
	var text bytes.Buffer
	err := streamJSON(writerFunc(func(p []byte) (int, error) {
		if text.Len()+len(p) > longText {
			return 0, errLongText
		}
		return text.Write(p)
	}), v)
	if errors.Is(err, errLongText) {
		return reply{value: v}, nil
	}
	return reply{body: text.Bytes()}, err
}

type writerFunc func(p []byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// vdaStream is an export.VDAPlan whose updates are made one at a time as they are
// encoded. Together they can take twenty times the memory of the plan.
type vdaStream struct {
	*export.VDAPlan
	Updates vdaUpdates `json:"updates"`
}

// newVDAStream runs the export once without keeping the updates, for its order, warnings and errors.
func newVDAStream(plan *planner.Plan, options export.VDAOptions) (vdaStream, error) {
	options.Timestamp, options.Emit = time.Now(), func(export.VDAUpdate) {}
	rest, err := export.VDA5050(plan, options)
	return vdaStream{rest, vdaUpdates{plan, options}}, err
}

type vdaUpdates struct {
	plan    *planner.Plan
	options export.VDAOptions
}

// MarshalJSONTo implements jsonv2.MarshalerTo.
func (u vdaUpdates) MarshalJSONTo(encoder *jsontext.Encoder) error {
	failure := encoder.WriteToken(jsontext.BeginArray)
	u.options.Emit = func(update export.VDAUpdate) {
		if failure == nil {
			failure = jsonv2.MarshalEncode(encoder, &update)
		}
	}
	if _, err := export.VDA5050(u.plan, u.options); err != nil || failure != nil {
		return errors.Join(err, failure)
	}
	return encoder.WriteToken(jsontext.EndArray)
}
