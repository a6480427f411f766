package solver

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseMemory makes first touching a new buffer cheap. The advice changes no
// contents, and a refusal only costs time.
//
// A buffer of middling size is mapped in one call instead of a fault for each
// page. Only a large one, whose solve would miss the TLB, gets huge pages: in a
// virtual machine they are often memory that the host has taken back, and then
// cost five times as much as small pages.
func adviseMemory(buffer []float32) {
	const middling, large = 256 << 10, 16 << 20
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(buffer))), 4*len(buffer))
	switch {
	case len(bytes) >= large:
		_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE)
	case len(bytes) >= middling:
		_ = unix.Madvise(bytes, unix.MADV_POPULATE_WRITE)
	}
}
