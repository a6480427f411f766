package export

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/hedgeway/hedgeway/internal/world"
)

// NPY encodes a raster as a NumPy file of float32, indexed [row][column]. The
// format has no room for the raster's place.
func NPY(r *world.Raster) []byte {
	const (
		magic     = "\x93NUMPY\x01\x00"
		alignment = 64 // of the data, so that the file can be mapped
	)
	header := fmt.Sprintf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d), }", r.Height, r.Width)
	header += strings.Repeat(" ", alignment-1-(len(magic)+2+len(header))%alignment) + "\n"
	file := make([]byte, 0, len(magic)+2+len(header)+4*len(r.Values))
	file = binary.LittleEndian.AppendUint16(append(file, magic...), uint16(len(header)))
	file = append(file, header...)
	for _, v := range r.Values {
		file = binary.LittleEndian.AppendUint32(file, math.Float32bits(v))
	}
	return file
}
