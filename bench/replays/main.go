// Replays replays public logs of orders on a running server, and prints the tables of docs/replays.md:
//
//	go run ./bench/replays -picks df_lines.csv [-gaps 25,60] [-seeds 1,2,3]
//	go run ./bench/replays -incidents incidents.csv -stations bases.csv
//
// The logs have dates only, so each seed draws its own times of day. Policies learn from earlier dates only.
package main

import (
	"context"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgeway/hedgeway/client"
)

func main() {
	if err := run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "replays:", err)
		os.Exit(1)
	}
}

// A draw makes a request with times of its own.
type draw func(*rand.Rand) (*client.ReplayRequest, error)

type bench struct {
	server             *client.ClientWithResponses
	seeds              []float64
	moveCost, halfLife float64
	plain              bool
}

func run(ctx context.Context) (err error) {
	b, gaps := &bench{seeds: []float64{1, 2, 3, 4, 5}}, []float64{25}
	url := flag.String("url", "http://localhost:8080", "the server")
	picksFile := flag.String("picks", "", "`file` of warehouse picks")
	incidentsFile := flag.String("incidents", "", "`file` of incidents")
	stationsFile := flag.String("stations", "", "`file` of the stations at which drones may wait")
	vehicles := flag.Int("vehicles", 6, "how many vehicles there are")
	flag.Float64Var(&b.moveCost, "move-cost", 0.05, "the `price` of a second of idle driving")
	flag.Float64Var(&b.halfLife, "half-life", 500, "the `number` of later orders after which lookahead counts an order half")
	flag.BoolVar(&b.plain, "plain", true, "replay the plain model as well as lookahead")
	flag.Func("seeds", "`list` of at least two seeds (default 1,2,3,4,5)", numbers(&b.seeds))
	flag.Func("gaps", "`list` of mean seconds between picks (default 25)", numbers(&gaps))
	flag.Parse()
	if b.server, err = client.NewClientWithResponses(*url); err != nil {
		return err
	}
	if len(b.seeds) < 2 {
		return errors.New("an interval needs at least two seeds")
	}
	if *picksFile == "" && (*incidentsFile == "" || *stationsFile == "") {
		return errors.New("give -picks, or -incidents and -stations")
	}
	if *picksFile == "" {
		log, err := readIncidents(*incidentsFile, *stationsFile)
		if err != nil {
			return err
		}
		return b.table(ctx, "Incidents", func(r *rand.Rand) (*client.ReplayRequest, error) { return log.request(r, *vehicles) })
	}
	log, err := readPicks(*picksFile)
	for k := 0; k < len(gaps) && err == nil; k++ {
		err = b.table(ctx, fmt.Sprintf("A pick every %g s", gaps[k]), func(r *rand.Rand) (*client.ReplayRequest, error) { return log.request(r, *vehicles, gaps[k]) })
	}
	return err
}

func numbers(list *[]float64) func(string) error {
	return func(text string) error {
		*list = nil
		for part := range strings.SplitSeq(text, ",") {
			v, err := strconv.ParseFloat(part, 64)
			if err != nil {
				return err
			}
			*list = append(*list, v)
		}
		return nil
	}
}

// table prints each policy's means over the seeds, and its saving on fixed homes.
func (b *bench) table(ctx context.Context, title string, d draw) error {
	figures, orders := map[string][]client.PolicyFigures{}, 0
	for _, seed := range b.seeds {
		request, err := d(rand.New(rand.NewPCG(uint64(seed), 0)))
		if err != nil {
			return err
		}
		request.MoveCost = &b.moveCost
		if b.plain {
			r, err := b.replay(ctx, request)
			if err != nil {
				return err
			}
			figures["hedgeway"] = append(figures["hedgeway"], r.Policies.Hedgeway)
		}
		request.Lookahead = &client.Lookahead{HalfLife: &b.halfLife}
		r, err := b.replay(ctx, request)
		if err != nil {
			return err
		}
		p := r.Policies
		for name, f := range map[string]client.PolicyFigures{"stay": p.Stay, "nearest_spot": p.NearestSpot, "home": p.Home, "lookahead": p.Hedgeway} {
			figures[name] = append(figures[name], f)
		}
		orders = r.Orders
	}
	fmt.Printf("%s: %d orders, seeds %v\n\n| Policy | Mean response | 95th percentile | Idle driving an order | Busy | Saving on `home` |\n|---|---|---|---|---|---|\n", title, orders, b.seeds)
	for _, name := range []string{"stay", "nearest_spot", "home", "hedgeway", "lookahead"} {
		if figures[name] != nil {
			printRow(name, figures[name], figures["home"], orders)
		}
	}
	fmt.Println()
	return nil
}

// printRow takes its interval from the spread between the seeds, which are independent.
func printRow(name string, figures, home []client.PolicyFigures, orders int) {
	var response, p95, driving, busy float64
	var savings []float64
	n := float64(len(figures))
	for k, f := range figures {
		response, p95, driving, busy = response+f.MeanResponse/n, p95+f.P95Response/n, driving+f.IdleDriving/n, busy+f.Utilization/n
		savings = append(savings, 100*(1-f.MeanResponse/home[k].MeanResponse))
	}
	saving, deviation := stat.MeanStdDev(savings, nil)
	half := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)
	fmt.Printf("| %s | %.2f s | %.1f s | %.1f s | %.1f%% | %.1f%% ± %.1f |\n", name, response, p95, driving/float64(orders), 100*busy, saving, half)
}

func (b *bench) replay(ctx context.Context, request *client.ReplayRequest) (*client.Replay, error) {
	response, err := b.server.CreateReplayWithResponse(ctx, nil, *request)
	if err != nil {
		return nil, err
	}
	if response.JSON200 == nil {
		return nil, fmt.Errorf("%s: %s", response.Status(), response.Body)
	}
	return response.JSON200, nil
}

// readRows calls visit with the cells that each row of a CSV file has under some headings.
func readRows(file string, headings []string, visit func(cells []string) error) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) < 2 {
		return errors.Join(fmt.Errorf("%s is no table with headings", file), err)
	}
	for n, row := range rows[1:] {
		var cells []string
		for _, heading := range headings {
			column := slices.Index(rows[0], heading)
			if column < 0 {
				return fmt.Errorf("%s has no column %s", file, heading)
			}
			cells = append(cells, row[column])
		}
		if err := visit(cells); err != nil {
			return fmt.Errorf("%s, row %d: %w", file, n+2, err)
		}
	}
	return nil
}
