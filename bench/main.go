// Bench times Hedgeway beside scikit-fmm in one run, and prints the table of
// docs/performance.md. Run it from the repository, on an idle machine:
//
//	go run ./bench [-rows field,worlds] [-map city.map] [-plot docs/error-against-time.svg]
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// A group measures some rows of the table.
type group struct {
	name    string
	measure func(context.Context, *bench) error
}

var groups = []group{
	{"site", usualSite},
	{"routes", routes},
	{"large-site", largeSite},
	{"small-server", smallServer},
	{"growth", growth},
	{"field", paperField},
	{"worlds", otherWorlds},
	{"rough", roughWorlds},
	{"large", largeField},
	{"hjb", twoStages},
	{"exponential", exponential},
	{"accuracy", highAccuracy},
	{"plans", planLatency},
	{"outcomes", manyOutcomes},
	{"fleet", largeFleet},
	{"layout", largeLayout},
	{"memory", peakMemory},
}

// A bench is one run: its settings, and the helpers that it starts when first needed.
type bench struct {
	rounds                  int
	python, mapFile, binary string
	kernel                  solver.Kernel

	out     io.Writer
	scratch string // A folder that is removed at the end.
	peer    *peer
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() error {
	b := &bench{out: os.Stdout}
	rows := flag.String("rows", strings.Join(groupNames(), ","), "`groups` of rows to measure")
	plot := flag.String("plot", "", "SVG `file` in which to draw error against time")
	kernel := flag.String("kernel", "auto", "`name` of the kernel for rows that name none")
	flag.IntVar(&b.rounds, "rounds", 5, "how many `times` the contenders take turns")
	flag.StringVar(&b.python, "python", "", "`interpreter` that has scikit-fmm (default: the first found)")
	flag.StringVar(&b.mapFile, "map", "", "a map `file`, such as a Moving AI map, to add to the worlds")
	flag.StringVar(&b.binary, "server", "", "server `binary` (default: build ./cmd/server)")
	flag.Parse()

	chosen, err := chooseGroups(*rows)
	if err != nil {
		return err
	}
	if b.kernel, err = solver.ParseKernel(*kernel); err != nil {
		return err
	}
	if b.scratch, err = os.MkdirTemp("", "hedgeway-bench"); err != nil {
		return err
	}
	defer b.close()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	b.printHeader()
	for _, g := range chosen {
		if err := g.measure(ctx, b); err != nil {
			return fmt.Errorf("%s: %w", g.name, err)
		}
	}
	if *plot != "" {
		return writePlot(ctx, b, *plot)
	}
	return nil
}

func (b *bench) close() {
	if b.peer != nil {
		b.peer.close()
	}
	_ = os.RemoveAll(b.scratch)
}

func groupNames() []string {
	var names []string
	for _, g := range groups {
		names = append(names, g.name)
	}
	return names
}

func chooseGroups(list string) ([]group, error) {
	var chosen []group
	for _, name := range strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' }) {
		i := slices.Index(groupNames(), name)
		if i < 0 {
			return nil, fmt.Errorf("no rows are named %q; choose among %s", name, strings.Join(groupNames(), ", "))
		}
		chosen = append(chosen, groups[i])
	}
	return chosen, nil
}
