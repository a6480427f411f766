package store

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"

	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/world"
)

// A stored order log is a byte for its encoding and a gzip stream, whose checksum
// guards it. The stream holds columns, each as its length in a uint32 and then its
// entries, all little-endian: the clock and the zone as bytes; the orders' times,
// places, ends and service times; and the places' coordinates, the lengths of their
// names, and those names as bytes.
const orderLogEncoding = 1

func encodeOrderLog(l *orderlog.Log) ([]byte, error) {
	var names []byte
	coordinates, lengths := make([]float64, 0, 2*len(l.Places)), make([]uint32, len(l.Places))
	for i, p := range l.Places {
		coordinates, lengths[i], names = append(coordinates, p.At.X, p.At.Y), uint32(len(p.Name)), append(names, p.Name...)
	}
	out := bytes.NewBuffer([]byte{orderLogEncoding})
	w, err := gzip.NewWriterLevel(out, gzip.BestSpeed)
	if err != nil {
		return nil, err
	}
	err = errors.Join(
		writeColumn(w, []byte(l.Clock)), writeColumn(w, []byte(l.Zone)),
		writeColumn(w, l.Times), writeColumn(w, l.Place), writeColumn(w, l.To), writeColumn(w, l.Service),
		writeColumn(w, coordinates), writeColumn(w, lengths), writeColumn(w, names), w.Close())
	return out.Bytes(), err
}

func writeColumn[T any](w io.Writer, column []T) error {
	return errors.Join(writeNumbers(w, []uint32{uint32(len(column))}), writeNumbers(w, column))
}

func decodeOrderLog(id string, data []byte) (*orderlog.Log, error) {
	if len(data) == 0 || data[0] != orderLogEncoding {
		return nil, errors.New("its encoding is unknown to this release")
	}
	stream, err := gzip.NewReader(bytes.NewReader(data[1:]))
	if err != nil {
		return nil, err
	}
	// A gzip stream ends in the length of its content, modulo 2³².
	r := &columnReader{stream: stream, size: binary.LittleEndian.Uint32(data[len(data)-4:])}
	l := &orderlog.Log{ID: id, Clock: orderlog.Clock(readColumn[byte](r)), Zone: string(readColumn[byte](r))}
	l.Times, l.Place, l.To, l.Service = readColumn[float64](r), readColumn[int32](r), readColumn[int32](r), readColumn[float64](r)
	coordinates, lengths, names := readColumn[float64](r), readColumn[uint32](r), string(readColumn[byte](r))
	if r.err != nil {
		return nil, r.err
	}
	if _, err := io.Copy(io.Discard, stream); err != nil { // The checksum is verified at the end.
		return nil, err
	}
	l.Places = make([]orderlog.Place, len(lengths))
	for i, n := range lengths {
		l.Places[i], names = orderlog.Place{Name: names[:n], At: world.Point{X: coordinates[2*i], Y: coordinates[2*i+1]}}, names[n:]
	}
	return l, nil
}

// columnReader keeps its first error.
type columnReader struct {
	stream io.Reader
	size   uint32
	err    error
}

// readColumn checks the column's length against the stream's, so that damage cannot cause a huge allocation.
func readColumn[T any](r *columnReader) (column []T) {
	var length uint32
	if r.err == nil {
		r.err = binary.Read(r.stream, binary.LittleEndian, &length)
	}
	if r.err == nil && int64(length)*int64(binary.Size(*new(T))) > int64(r.size) {
		r.err = errors.New("a column is longer than the whole log")
	}
	if r.err == nil {
		column, r.err = readNumbers[T](r.stream, int(length))
	}
	return column
}
