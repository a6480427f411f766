package solver

import "golang.org/x/sys/cpu"

//go:generate go run -C gen .

// vectorRoutines returns nil unless k is a vector kernel that this processor runs.
func vectorRoutines(k Kernel) *routines {
	switch {
	case k == AVX2 && hasAVX2:
		return &avx2
	case k == AVX512 && hasAVX512:
		return &avx512
	}
	return nil
}

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasPOPCNT
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ
)

var avx2 = routines{
	eikonal:     tileLoops{8, sweepEikonalAVX2, sweepPairAVX2, prices{3, 14, 3, 0, 1}, relaxEikonalAVX2},
	discounted:  tileLoops{8, sweepDiscountedAVX2, nil, prices{3, 26, 5, 0, 1}, relaxDiscountedAVX2},
	prefetch:    prefetchTile,
	stepRow:     stepRowAVX2,
	stayPut:     stayPutAVX2,
	restoreBase: restoreBaseAVX2,
	addScaled:   addScaledAVX2,
	max:         maxIntoAVX2,
	min:         minIntoAVX2,
	least:       leastAVX2,
	stepCosts:   stepCostsAVX2,
}

var avx512 = routines{
	eikonal:     tileLoops{16, sweepEikonalAVX512, sweepPairAVX512, prices{3, 10, 2, 0, 1}, relaxEikonalAVX512},
	discounted:  tileLoops{16, sweepDiscountedAVX512, nil, prices{3, 18, 4, 0, 1}, relaxDiscountedAVX512},
	prefetch:    prefetchTile,
	stepRow:     stepRowAVX512,
	stayPut:     stayPutAVX512,
	restoreBase: restoreBaseAVX512,
	addScaled:   addScaledAVX512,
	max:         maxIntoAVX512,
	min:         minIntoAVX512,
	least:       leastAVX512,
	stepCosts:   stepCostsAVX2, // Wider vectors divide no faster.
}

// These equal sweepBlock, on a block as wide as a vector.

//go:noescape
func sweepEikonalAVX2(b *block)

//go:noescape
func sweepEikonalAVX512(b *block)

//go:noescape
func sweepDiscountedAVX2(b *block)

//go:noescape
func sweepDiscountedAVX512(b *block)

//go:noescape
func sweepPairAVX2(a, b *block)

//go:noescape
func sweepPairAVX512(a, b *block)

// These equal relaxTile, but update all nodes of a row at once, settled or not.

//go:noescape
func relaxEikonalAVX2(b *block, origin int) (fell, westward, southward int)

//go:noescape
func relaxEikonalAVX512(b *block, origin int) (fell, westward, southward int)

//go:noescape
func relaxDiscountedAVX2(b *block, origin int) (fell, westward, southward int)

//go:noescape
func relaxDiscountedAVX512(b *block, origin int) (fell, westward, southward int)

// prefetchTile starts loading a tile into the second-level cache.
//
//go:noescape
func prefetchTile(tile *[TileNodes]float32)

// The rest equal the Go functions that they are named after, on whole vectors.

//go:noescape
func stepRowAVX2(s *stencil, dst, src []float32, from, to int, stop float32)

//go:noescape
func stepRowAVX512(s *stencil, dst, src []float32, from, to int, stop float32)

//go:noescape
func stayPutAVX2(eq *equation, u, time, terminal []float32, rate, base float32)

//go:noescape
func stayPutAVX512(eq *equation, u, time, terminal []float32, rate, base float32)

//go:noescape
func restoreBaseAVX2(u, terminal []float32, base float32)

//go:noescape
func restoreBaseAVX512(u, terminal []float32, base float32)

//go:noescape
func addScaledAVX2(dst []float32, w float32, src []float32)

//go:noescape
func addScaledAVX512(dst []float32, w float32, src []float32)

//go:noescape
func maxIntoAVX2(dst, src []float32)

//go:noescape
func maxIntoAVX512(dst, src []float32)

//go:noescape
func minIntoAVX2(dst, src []float32)

//go:noescape
func minIntoAVX512(dst, src []float32)

//go:noescape
func leastAVX2(v []float32) float32

//go:noescape
func leastAVX512(v []float32) float32

//go:noescape
func stepCostsAVX2(dst []float32, h float64, speed []float64) bool
