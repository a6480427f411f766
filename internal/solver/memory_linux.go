package solver

import (
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const smallPage, hugePage = 4 << 10, 2 << 20

// adviseMemory maps the pages of a new buffer of zeros, in one call instead of a fault for
// each. The advice changes no contents, and a refusal only costs time.
func adviseMemory(buffer []float32) {
	const middling, large = 256 << 10, 16 << 20
	start, size := uintptr(unsafe.Pointer(unsafe.SliceData(buffer))), uintptr(4*len(buffer))
	switch {
	case size >= large: // Its solve would miss the TLB.
		adviseHugePages(start, size)
	case size >= hugePage:
		huge, began := pageCosts.chooseHuge(), time.Now()
		if huge {
			adviseHugePages(start, size)
		}
		advise(start, size, unix.MADV_POPULATE_WRITE)
		for at := 0; at < len(buffer); at += smallPage / 4 { // Some hypervisors map a page only when the process itself touches it.
			buffer[at] = 0
		}
		pageCosts.record(huge, time.Since(began).Seconds()/float64(size))
	case size >= middling:
		advise(start, size, unix.MADV_POPULATE_WRITE)
	}
}

// adviseHugePages rounds up, so that the last huge page is shared with whatever is allocated next.
func adviseHugePages(start, size uintptr) {
	advise(start, (start+size+hugePage-1)&^(hugePage-1)-start, unix.MADV_HUGEPAGE)
}

func advise(start, size, advice uintptr) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, size, advice)
}

// pageCosts learns which size of page is quicker to get. In a virtual machine that depends on
// the host: huge pages have been measured at a twentieth of the time of small ones, and at five times.
var pageCosts pageSizes

type pageSizes struct {
	mu sync.Mutex
	// perByte holds a running mean for small pages and one for huge ones. Each is 0 until it has been tried.
	perByte [2]float64
	asked   int
}

// chooseHuge chooses the quicker size, and now and then the other.
func (p *pageSizes) chooseHuge() bool {
	const exploreEvery = 32
	p.mu.Lock()
	defer p.mu.Unlock()
	p.asked++
	return (p.perByte[1] <= p.perByte[0]) != (p.asked%exploreEvery == 0)
}

func (p *pageSizes) record(huge bool, perByte float64) {
	const weight = 0.25
	p.mu.Lock()
	defer p.mu.Unlock()
	if mean := &p.perByte[oneIf(huge)]; *mean == 0 {
		*mean = perByte
	} else {
		*mean += weight * (perByte - *mean)
	}
}
