package main

import (
	"fmt"
	"math"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/hedgeway/hedgeway/internal/solver"
)

const (
	// runtimeBytes is about what the code, the database and the connections take.
	runtimeBytes = 32 * megabyte
	// fallbackBytes is assumed where the system does not tell its memory.
	fallbackBytes = 2048 * megabyte
)

// budget divides the process's memory among all that holds any. What is left
// over is room for the garbage collector.
type budget struct {
	total                        int64
	fields, maps, bodies, solves int64
}

// divideMemory shares out total bytes, of which the field cache gets cache unless that is unset.
func divideMemory(total, cache int64) (budget, error) {
	b := budget{total: total, fields: cache, maps: min(total/16, 256*megabyte), bodies: min(total/8, 1024*megabyte)}
	if cache == unset {
		b.fields = min(total/4, 1024*megabyte)
	}
	spare := total/8 + min(total/4, solver.SpareBytes+runtimeBytes)
	b.solves = total - spare - b.fields - b.maps - b.bodies
	if b.solves < total/16 {
		return budget{}, fmt.Errorf("a cache of %d MB leaves too little of %d MB for solving; lower --cache-mb, or raise --memory-mb",
			b.fields/megabyte, total/megabyte)
	}
	return b, nil
}

// availableMemory is the default of --memory-mb.
func availableMemory() int64 {
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 {
		return limit
	}
	machine, err := memlimit.FromSystem()
	if err != nil {
		machine = 2 * fallbackBytes
	}
	if container, err := memlimit.FromCgroup(); err == nil && container > 0 {
		return int64(min(container, machine))
	}
	return int64(machine / 2)
}

// limitHeap makes the collector keep the process within total, and returns a function that undoes it.
func limitHeap(total int64) (undo func()) {
	before := debug.SetMemoryLimit(-1)
	const outsideHeap = 48 * megabyte // the binary, and what SQLite allocates for itself
	debug.SetMemoryLimit(min(before, total-max(total/10, min(total/4, outsideHeap))))
	return func() { debug.SetMemoryLimit(before) }
}
