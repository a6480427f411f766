package solver

import (
	"fmt"
	"slices"
	"strings"
)

// Kernel is one implementation of the solvers. All kernels solve the same
// discrete equations, and agree to within rounding.
type Kernel int

// The kernels, slowest first. Use only those that Available lists.
const (
	// Heap is the reference: Fast Marching, and plain loops over the whole grid.
	Heap Kernel = iota
	// Go runs the tiled algorithms in portable Go.
	Go
	// AVX2 runs them on vectors of 8 nodes.
	AVX2
	// AVX512 runs them on vectors of 16 nodes.
	AVX512
)

var kernelNames = [...]string{Heap: "heap", Go: "go", AVX2: "avx2", AVX512: "avx512"}

// String returns the name that ParseKernel reads.
func (k Kernel) String() string {
	if k < 0 || int(k) >= len(kernelNames) {
		return fmt.Sprintf("Kernel(%d)", int(k))
	}
	return kernelNames[k]
}

// Available lists the kernels that this processor runs, slowest first.
func Available() []Kernel {
	kernels := []Kernel{Heap, Go}
	for _, k := range []Kernel{AVX2, AVX512} {
		if vectorRoutines(k) != nil {
			kernels = append(kernels, k)
		}
	}
	return kernels
}

// Fastest returns the best kernel that this processor runs.
func Fastest() Kernel { return slices.Max(Available()) }

// ParseKernel returns the kernel of that name, or the fastest for "auto".
func ParseKernel(name string) (Kernel, error) {
	if strings.EqualFold(name, "auto") {
		return Fastest(), nil
	}
	k := Kernel(slices.Index(kernelNames[:], strings.ToLower(name)))
	switch {
	case k < 0:
		return 0, fmt.Errorf("unknown kernel %q: use auto or one of %v", name, Available())
	case !slices.Contains(Available(), k):
		return 0, fmt.Errorf("this processor cannot run the %v kernel: use auto or one of %v", k, Available())
	}
	return k, nil
}

// lanes is the length that the slices given to routines are a multiple of.
const lanes = TileSide

// routines are the inner loops, which are all that differs between the tiled
// kernels. The portable ones define what the others do.
type routines struct {
	eikonal, discounted tileLoops
	prefetch            func(tile *[TileNodes]float32)
	stepRow             func(s *stencil, dst, src []float32, from, to int, stop float32)
	stayPut             func(eq *equation, u, time, terminal []float32, rate, base float32)
	restoreBase         func(u, terminal []float32, base float32)

	addScaled func(dst []float32, w float32, src []float32)
	max, min  func(dst, src []float32)
	least     func(v []float32) float32
	stepCosts func(dst []float32, h float64, speed []float64) bool
}

// tileLoops solve the tiles of one kind of equation.
type tileLoops struct {
	blockSide int // The side of the blocks that sweep takes.
	sweep     func(b *block)
	// sweepPair is sweep on two blocks of different tiles. Each update waits for
	// the one before, so two take little longer than one. It may be nil.
	sweepPair func(a, b *block)
	prices    prices
	relax     func(b *block, origin int) (fell, westward, southward int)
}

var portable = routines{
	eikonal:     tileLoops{TileSide, sweepBlock, nil, prices{3, 40, 4, 0.6, 1}, relaxTile},
	discounted:  tileLoops{TileSide, sweepBlock, nil, prices{3, 70, 4, 0.8, 1}, relaxTile},
	prefetch:    func(*[TileNodes]float32) {}, // Go has no such instruction.
	stepRow:     stepRow,
	stayPut:     stayPut,
	restoreBase: restoreBase,
	addScaled:   addScaled,
	max:         maxInto,
	min:         minInto,
	least:       least,
	stepCosts:   stepCosts,
}

func (k Kernel) routines() *routines {
	if r := vectorRoutines(k); r != nil {
		return r
	}
	return &portable
}
