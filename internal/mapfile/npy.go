package mapfile

import (
	"encoding/binary"
	"math"
	"regexp"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/world"
)

const npyMagic = "\x93NUMPY"

// The header is a Python dict literal, whose keys may come in any order.
var (
	npyDescr   = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-z]\d)['"]`)
	npyFortran = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(\s*(\d{1,18})L?\s*,\s*(\d{1,18})L?\s*,?\s*\)`)
)

// npyTypes decode one element, by its kind and its size in bytes.
var npyTypes = map[string]func(binary.ByteOrder, []byte) float64{
	"b1": func(_ binary.ByteOrder, b []byte) float64 { return float64(min(b[0], 1)) },
	"u1": func(_ binary.ByteOrder, b []byte) float64 { return float64(b[0]) },
	"i1": func(_ binary.ByteOrder, b []byte) float64 { return float64(int8(b[0])) },
	"u2": func(o binary.ByteOrder, b []byte) float64 { return float64(o.Uint16(b)) },
	"i2": func(o binary.ByteOrder, b []byte) float64 { return float64(int16(o.Uint16(b))) },
	"u4": func(o binary.ByteOrder, b []byte) float64 { return float64(o.Uint32(b)) },
	"i4": func(o binary.ByteOrder, b []byte) float64 { return float64(int32(o.Uint32(b))) },
	"u8": func(o binary.ByteOrder, b []byte) float64 { return float64(o.Uint64(b)) },
	"i8": func(o binary.ByteOrder, b []byte) float64 { return float64(int64(o.Uint64(b))) },
	"f4": func(o binary.ByteOrder, b []byte) float64 { return float64(math.Float32frombits(o.Uint32(b))) },
	"f8": func(o binary.ByteOrder, b []byte) float64 { return math.Float64frombits(o.Uint64(b)) },
}

// npyArray is a two-dimensional array, still encoded.
type npyArray struct {
	rows, columns int
	columnMajor   bool
	size          int
	order         binary.ByteOrder
	decode        func(binary.ByteOrder, []byte) float64
	data          []byte
}

func readNPY(r *reading, data []byte) (*world.Map, error) {
	a, err := parseNPY(data)
	if err != nil {
		return nil, err
	}
	if err := r.checkSize(a.columns, a.rows); err != nil {
		return nil, err
	}
	if want := a.rows * a.columns * a.size; len(a.data) != want {
		return nil, invalid("the array has %d bytes, and its shape (%d, %d) asks for %d; send the whole file, as binary", len(a.data), a.rows, a.columns, want)
	}
	values := make([]float32, a.rows*a.columns)
	for i := range values {
		row, column, at := i/a.columns, i%a.columns, i
		if a.columnMajor {
			at = column*a.rows + row
		}
		if values[i], err = rasterValue(a.decode(a.order, a.data[at*a.size:])); err != nil {
			return nil, invalid("element [%d, %d]: %v", row, column, err)
		}
	}
	return &world.Map{Width: a.columns, Height: a.rows, Values: values}, nil
}

func parseNPY(data []byte) (*npyArray, error) {
	header, body := splitNPY(data)
	if header == nil {
		return nil, invalid("the .npy header is cut short or of an unknown version; write the file with numpy.save and send it as binary")
	}
	descr, shape := npyDescr.FindStringSubmatch(string(header)), npyShape.FindStringSubmatch(string(header))
	if descr == nil || npyTypes[descr[2]] == nil {
		return nil, invalid(`the array's dtype is not float32, float64, an integer or bool; save it with astype("float32")`)
	}
	if shape == nil {
		return nil, invalid("the array is not two-dimensional; save one of shape (rows, columns)")
	}
	a := &npyArray{columnMajor: npyFortran.Match(header), order: binary.LittleEndian, decode: npyTypes[descr[2]], data: body}
	if descr[1] == ">" {
		a.order = binary.BigEndian
	}
	// The patterns admit only numbers that fit.
	a.size, _ = strconv.Atoi(descr[2][1:])
	a.rows, _ = strconv.Atoi(shape[1])
	a.columns, _ = strconv.Atoi(shape[2])
	return a, nil
}

// splitNPY returns a nil header if it finds none.
func splitNPY(data []byte) (header, body []byte) {
	const lengthAt = len(npyMagic) + 2 // after the major and minor version
	if len(data) < lengthAt+4 {
		return nil, nil
	}
	var length uint32
	switch data[len(npyMagic)] {
	case 1:
		length, data = uint32(binary.LittleEndian.Uint16(data[lengthAt:])), data[lengthAt+2:]
	case 2, 3:
		length, data = binary.LittleEndian.Uint32(data[lengthAt:]), data[lengthAt+4:]
	}
	if length == 0 || length > math.MaxUint16 || int(length) > len(data) {
		return nil, nil
	}
	return data[:length], data[length:]
}
