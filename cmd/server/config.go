package main

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/hedgeway/hedgeway/api"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/store"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// unset marks a size that is to follow from the machine.
const unset = -1

// config is what the flags and the environment say.
type config struct {
	showVersion, healthCheck bool

	listen, tlsCert, tlsKey string
	access                  api.Access
	keysFile                string
	pprof                   bool

	workers, queue          int
	kernel                  solver.Kernel
	memoryBytes, cacheBytes int64
	planning                planner.Limits
	http                    api.Limits
	store                   store.Options

	readTimeout, drainDelay, shutdownTimeout time.Duration

	logLevel slog.Level
	logJSON  bool
}

func parseConfig(args []string, getenv func(string) string, help io.Writer) (*config, error) {
	c := &config{}
	f := newFlags()
	f.BoolVar(&c.showVersion, "version", false, "print the version and exit")
	f.BoolVar(&c.healthCheck, "health-check", false, "ask the server at --listen whether it is alive, and exit with 0 if so")
	f.commands = []string{"version", "health-check"}
	c.defineService(f)
	c.defineAccess(f)
	c.defineLimits(f)
	if err := f.parse(args, getenv, help); err != nil {
		return nil, err
	}
	if c.showVersion || c.healthCheck {
		return c, nil
	}
	return c, c.complete(getenv)
}

func (c *config) defineService(f *flags) {
	f.StringVar(&c.listen, "listen", "127.0.0.1:8080", "`address` to listen on")
	f.StringVar(&c.store.DataDir, "data-dir", "", "`folder` of the embedded database (default: hedgeway in the user's data folder)")
	f.StringVar(&c.store.DatabaseURL, "database-url", "", "PostgreSQL `URL`, in place of the embedded database")
	count(f, &c.workers, "workers", runtime.GOMAXPROCS(0), 1, "solves that run at once")
	count(f, &c.queue, "queue", 128, 0, "requests that may wait for a worker")
	f.megabytes(&c.memoryBytes, "memory-mb", unset, 64, "memory for the whole process (default: GOMEMLIMIT, the container's limit, or half the machine's)")
	f.megabytes(&c.cacheBytes, "cache-mb", unset, 0, "memory for cached fields (default: a quarter of --memory-mb, up to 1024)")
	define(f, &c.kernel, "kernel", solver.Fastest(), "`name` of the solver kernel: auto, avx512, avx2, go or heap", solver.ParseKernel)
	f.duration(&c.store.JobRetention, "job-retention", store.DefaultJobRetention, time.Millisecond, "how long a finished job and its idempotency key are kept")
	f.duration(&c.drainDelay, "drain-delay", 0, 0, "how long to go on serving after SIGTERM, with /readyz failing")
	f.duration(&c.shutdownTimeout, "shutdown-timeout", 25*time.Second, 0, "how long running requests and jobs then have to finish")
	f.TextVar(&c.logLevel, "log-level", slog.LevelInfo, "least `level` to log: debug, info, warn or error")
	f.Func("log-format", "`format` of the log: text (the default) or json", func(name string) error {
		if c.logJSON = name == "json"; !c.logJSON && name != "text" {
			return errors.New("use text or json")
		}
		return nil
	})
}

func (c *config) defineAccess(f *flags) {
	f.list(&c.access.Keys, "api-keys", "bearer `keys`, separated by commas, of which /v1 then needs one")
	f.StringVar(&c.keysFile, "api-keys-file", "", "`file` of more keys, one to a line")
	f.Float64Var(&c.access.Rate, "rate-limit", 0, "`requests` a second for each key, or without keys for all callers (default: no limit)")
	count(f, &c.access.Burst, "rate-burst", 0, 0, "requests that may come at once under --rate-limit (default: one second's worth)")
	f.list(&c.access.Origins, "cors-origins", "`origins` whose pages may call the API, separated by commas")
	f.list(&c.access.Hosts, "allowed-hosts", "public DNS `names` by which a server without keys is reached, separated by commas")
	f.StringVar(&c.tlsCert, "tls-cert", "", "PEM `file` of the certificate chain, to serve HTTPS")
	f.StringVar(&c.tlsKey, "tls-key", "", "PEM `file` of the certificate's private key")
	f.BoolVar(&c.pprof, "pprof", false, "serve profiles under /debug/pprof")
}

func (c *config) defineLimits(f *flags) {
	d := planner.DefaultLimits
	count(f, &c.planning.Nodes, "max-nodes", d.Nodes, 1, "most nodes in a grid")
	count(f, &c.planning.Vertices, "max-vertices", d.Vertices, 1, "most vertices in a request's shapes, or in a map")
	count(f, &c.planning.FormulaBytes, "max-formula-bytes", d.FormulaBytes, 1, "longest formula")
	count(f, &c.planning.Outcomes, "max-outcomes", d.Outcomes, 1, "most outcomes, stages, spots, vehicles or representatives, and points on a matrix's smaller side")
	count(f, &c.planning.Samples, "max-samples", d.Samples, 1, "most samples, and entries in a matrix")
	count(f, &c.planning.Work, "max-work", d.Work, 1, "most work in a solve, in units of one node of one field")
	count(f, &c.http.MapCells, "max-map-cells", d.Nodes, 1, "most cells in a stored map")
	count(f, &c.store.MaxQueuedJobs, "max-queued-jobs", store.DefaultMaxQueuedJobs, 1, "most jobs that wait, on all replicas together")
	count(f, &c.http.Connections, "max-connections", 2048, 1, "most open connections, beside a few for health checks and metrics")
	f.megabytes(&c.http.BodyBytes, "max-body-mb", 8, 1, "largest body of a solve or a job; YAML may use a sixteenth of it")
	f.megabytes(&c.http.MapBytes, "max-map-mb", 128, 1, "largest upload of a map")
	f.megabytes(&c.http.LogBytes, "max-log-mb", 256, 1, "largest upload of an order log")
	count(f, &c.http.LogOrders, "max-log-orders", 5_000_000, 1, "most orders in an order log")
	f.duration(&c.http.SolveTimeout, "solve-timeout", time.Minute, time.Millisecond, "longest that a request may wait and be solved")
	f.duration(&c.http.JobTimeout, "job-timeout", 30*time.Minute, time.Millisecond, "longest that a job may be solved")
	f.duration(&c.readTimeout, "read-timeout", time.Minute, time.Millisecond, "longest that a client may take to send a request")
	f.duration(&c.http.WriteTimeout, "write-timeout", time.Minute, time.Millisecond, "longest that a client may take to accept an answer")
}

// complete checks the flags against each other, and fills in what follows from them.
func (c *config) complete(getenv func(string) string) (err error) {
	if (c.tlsCert == "") != (c.tlsKey == "") {
		return errors.New("--tls-cert and --tls-key go together; give both or neither")
	}
	if !(c.access.Rate >= 0) {
		return errors.New("--rate-limit must be 0 or more")
	}
	if c.access.Burst == 0 {
		c.access.Burst = int(min(math.Ceil(c.access.Rate), math.MaxInt32))
	}
	if c.keysFile != "" {
		keys, err := readKeys(c.keysFile)
		if err != nil {
			return fmt.Errorf("--api-keys-file: %w", err)
		}
		c.access.Keys = append(c.access.Keys, keys...)
	}
	if c.store.DataDir == "" && c.store.DatabaseURL == "" {
		c.store.DataDir, err = userDataDir(getenv)
	}
	return err
}

func readKeys(file string) (keys []string, err error) {
	data, err := os.ReadFile(file)
	if err == nil {
		data, err = textfile.Decode(data)
	}
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(string(data)) {
		if key := strings.TrimSpace(line); key != "" && !strings.HasPrefix(key, "#") {
			keys = append(keys, key)
		}
	}
	if len(keys) == 0 {
		return nil, fmt.Errorf("%s holds no key, which would leave the server open; add one to a line", file)
	}
	return keys, nil
}

// userDataDir follows each system's custom. The standard library knows only the folders for caches and settings.
func userDataDir(getenv func(string) string) (string, error) {
	variable, below := "HOME", ".local/share"
	switch {
	case runtime.GOOS == "windows":
		variable, below = "LOCALAPPDATA", ""
	case filepath.IsAbs(getenv("XDG_DATA_HOME")):
		variable, below = "XDG_DATA_HOME", ""
	case runtime.GOOS == "darwin":
		below = "Library/Application Support"
	}
	if getenv(variable) == "" {
		return "", fmt.Errorf("%s is not set, so there is no default place for data; give --data-dir", variable)
	}
	return filepath.Join(getenv(variable), below, "hedgeway"), nil
}

func (c *config) logger(w io.Writer) *slog.Logger {
	options := &slog.HandlerOptions{Level: c.logLevel}
	if c.logJSON {
		return slog.New(slog.NewJSONHandler(w, options))
	}
	return slog.New(slog.NewTextHandler(w, options))
}

func (c *config) scheme() string {
	if c.tlsCert != "" {
		return "https"
	}
	return "http"
}
