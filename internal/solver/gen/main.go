// Command gen writes the solver's vector routines, once for each instruction
// set. Run it with go generate in the solver's directory. It is a module of its
// own so that the service does not depend on avo.
package main

import (
	"flag"
	"log"
	"os"

	. "github.com/mmcloughlin/avo/build" //nolint:revive // Instructions read as assembly.
)

func main() {
	// The routines' signatures are read from the solver, which is in the main module.
	if err := os.Chdir(".."); err != nil {
		log.Fatal(err)
	}
	if err := flag.Set("out", "routines_amd64.s"); err != nil {
		log.Fatal(err)
	}
	Package("github.com/hedgeway/hedgeway/internal/solver")
	for _, v := range []isa{avx2, avx512} {
		for _, eq := range []equation{eikonal, discounted} {
			v.sweep("sweep"+eq.name, eq, "b")
			v.relax(eq)
		}
		v.sweep("sweepPair", eikonal, "a", "b")
		v.stepRow()
		v.stayPut()
		v.restoreBase()
		v.addScaled()
		v.combine("maxInto", v.max)
		v.combine("minInto", v.min)
		v.least()
	}
	avx2.stepCosts()
	prefetchTile()
	Generate()
}
