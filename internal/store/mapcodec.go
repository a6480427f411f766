package store

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

// A stored map is a byte for its encoding and a gzip stream, whose checksum guards
// it. The stream holds, little-endian: the length of the header as a uint32,
// the header as JSON, the cells as int8 and the values as float32.
const (
	plainEncoding = 1
	// namedEncoding adds a layout and places to the header. Only maps that have
	// them use it, so a release that would lose them refuses those and reads the rest.
	namedEncoding = 2
)

// codecChunk bounds the copy that encoding/binary makes of a slice.
const codecChunk = 1 << 16

// mapHeader repeats the fields of world.Map so that a change there cannot change what is stored.
type mapHeader struct {
	Width      int            `json:"width"`
	Height     int            `json:"height"`
	Resolution float64        `json:"resolution"`
	Origin     pair           `json:"origin"`
	Yaw        float64        `json:"yaw"`
	Bounds     [2]pair        `json:"bounds"`
	Cells      int            `json:"cells"`
	Values     int            `json:"values"`
	Polygons   [][]storedRing `json:"polygons,omitempty"` // the outer ring, then the holes
	CRS        string         `json:"crs,omitempty"`      // only for warnings, so a release may skip it
	Layout     *storedLayout  `json:"layout,omitempty"`
	Places     []storedPlace  `json:"places,omitempty"`
}

type (
	pair       [2]float64
	storedRing []pair
)

func pairOf(p world.Point) pair   { return pair{p.X, p.Y} }
func (p pair) point() world.Point { return world.Point{X: p[0], Y: p[1]} }

func ringOf(points []world.Point) storedRing { return convert(points, pairOf) }
func (r storedRing) points() []world.Point   { return convert(r, pair.point) }

func convert[From, To any](from []From, one func(From) To) []To {
	if len(from) == 0 {
		return nil
	}
	to := make([]To, len(from))
	for i, item := range from {
		to[i] = one(item)
	}
	return to
}

// frameOf is a map's header without its polygons, layout and places.
func frameOf(m *world.Map) mapHeader {
	return mapHeader{
		Width: m.Width, Height: m.Height, Resolution: m.Resolution, Origin: pairOf(m.Origin), Yaw: m.Yaw,
		Bounds: [2]pair{pairOf(m.Bounds.Min), pairOf(m.Bounds.Max)}, Cells: len(m.Cells), Values: len(m.Values),
	}
}

func (h *mapHeader) bounds() world.Rect {
	return world.Rect{Min: h.Bounds[0].point(), Max: h.Bounds[1].point()}
}

func encodeMap(m *world.Map) ([]byte, error) {
	h := frameOf(m)
	h.Polygons = convert(m.Polygons, func(p world.Polygon) []storedRing {
		return append([]storedRing{ringOf(p.Outer)}, convert(p.Holes, ringOf)...)
	})
	h.CRS, h.Layout, h.Places = m.CRS, layoutOf(m.Layout), convert(m.Places, placeOf)
	encoding := byte(plainEncoding)
	if h.Layout != nil || h.Places != nil {
		encoding = namedEncoding
	}
	header, err := json.Marshal(h)
	if err != nil {
		return nil, err
	}
	out := bytes.NewBuffer([]byte{encoding})
	stream, err := gzip.NewWriterLevel(out, gzip.BestSpeed)
	if err != nil {
		return nil, err
	}
	err = errors.Join(
		writeNumbers(stream, []uint32{uint32(len(header))}),
		writeNumbers(stream, header), writeNumbers(stream, m.Cells), writeNumbers(stream, m.Values), stream.Close())
	return out.Bytes(), err
}

// decodeMap takes little more memory than a grid, and a few times that of a layout.
func decodeMap(id string, data []byte) (*world.Map, error) {
	if len(data) == 0 || data[0] != plainEncoding && data[0] != namedEncoding {
		return nil, errors.New("its encoding is unknown to this release")
	}
	stream, err := gzip.NewReader(bytes.NewReader(data[1:]))
	if err != nil {
		return nil, err
	}
	// A gzip stream ends in the length of its content, modulo 2³².
	h, err := readHeader(stream, binary.LittleEndian.Uint32(data[len(data)-4:]))
	if err != nil {
		return nil, err
	}
	m := &world.Map{ID: id, Width: h.Width, Height: h.Height, Resolution: h.Resolution, Origin: h.Origin.point(), Yaw: h.Yaw, Bounds: h.bounds(), CRS: h.CRS}
	if m.Cells, err = readNumbers[int8](stream, h.Cells); err != nil {
		return nil, err
	}
	if m.Values, err = readNumbers[float32](stream, h.Values); err != nil {
		return nil, err
	}
	if _, err := io.Copy(io.Discard, stream); err != nil { // The checksum is verified at the end.
		return nil, err
	}
	m.Polygons = convert(h.Polygons, func(rings []storedRing) world.Polygon {
		return world.Polygon{Outer: rings[0].points(), Holes: convert(rings[1:], storedRing.points)}
	})
	m.Places = convert(h.Places, storedPlace.place)
	if m.Layout, err = h.Layout.layout(); err != nil {
		return nil, err
	}
	return m, nil
}

// readHeader checks the header's counts against the stream's length, so that damage cannot cause a huge allocation.
func readHeader(stream io.Reader, streamLength uint32) (h mapHeader, err error) {
	var length uint32
	if err := binary.Read(stream, binary.LittleEndian, &length); err != nil {
		return h, err
	}
	text, err := io.ReadAll(io.LimitReader(stream, int64(length)))
	if err != nil {
		return h, err
	}
	if err := json.Unmarshal(text, &h); err != nil {
		return h, err
	}
	if h.Cells < 0 || h.Values < 0 || 4+length+uint32(h.Cells+4*h.Values) != streamLength {
		return h, fmt.Errorf("%d bytes do not hold %d cells and %d values", streamLength, h.Cells, h.Values)
	}
	return h, nil
}

func writeNumbers[T any](w io.Writer, numbers []T) error {
	for chunk := range slices.Chunk(numbers, codecChunk) {
		if err := binary.Write(w, binary.LittleEndian, chunk); err != nil {
			return err
		}
	}
	return nil
}

func readNumbers[T any](r io.Reader, n int) ([]T, error) {
	if n == 0 {
		return nil, nil
	}
	numbers := make([]T, n)
	for chunk := range slices.Chunk(numbers, codecChunk) {
		if err := binary.Read(r, binary.LittleEndian, chunk); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}
