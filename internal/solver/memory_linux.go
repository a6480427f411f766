package solver

import (
	"syscall"
	"unsafe"
)

// adviseHugePages asks for a large buffer to be backed by huge pages, so that
// first touching it takes a few page faults instead of thousands.
func adviseHugePages(buffer []float32) {
	const hugePage = 2 << 20
	size := uintptr(4 * len(buffer))
	if size < hugePage {
		return
	}
	// Rounding outwards stays inside the Go heap, whose arenas are aligned more
	// coarsely. The advice changes no contents, and a refusal only costs time.
	start := uintptr(unsafe.Pointer(unsafe.SliceData(buffer)))
	from, to := start&^(hugePage-1), (start+size+hugePage-1)&^(hugePage-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, from, to-from, syscall.MADV_HUGEPAGE)
}
