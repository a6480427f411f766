package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

const megabyte = 1 << 20

// flags is a flag set whose values have bounds, and can come from the environment.
type flags struct {
	*flag.FlagSet
	// commands are flags that the environment cannot set: HEDGEWAY_VERSION is likely an image tag.
	commands []string
}

func newFlags() *flags {
	f := &flags{FlagSet: flag.NewFlagSet("hedgeway", flag.ContinueOnError)}
	f.SetOutput(io.Discard)
	return f
}

func envName(flagName string) string {
	return "HEDGEWAY_" + strings.ToUpper(strings.ReplaceAll(flagName, "-", "_"))
}

// parse reads the command line, and the environment for the flags that it lacks.
func (f *flags) parse(args []string, getenv func(string) string, help io.Writer) error {
	switch err := f.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		f.usage(help)
		return err
	case err != nil:
		return fmt.Errorf("%w; see --help", err)
	case f.NArg() > 0:
		// The word is not shown, since it may be the second of two keys.
		return fmt.Errorf("argument %d belongs to no flag; see --help", len(args)-f.NArg()+1)
	}
	settled := slices.Clone(f.commands)
	f.Visit(func(given *flag.Flag) { settled = append(settled, given.Name) })
	var errs []error
	f.VisitAll(func(each *flag.Flag) {
		if text := getenv(envName(each.Name)); text != "" && !slices.Contains(settled, each.Name) {
			if err := each.Value.Set(text); err != nil {
				errs = append(errs, fmt.Errorf("invalid value %q for %s: %w", text, envName(each.Name), err))
			}
		}
	})
	return errors.Join(errs...)
}

func (f *flags) usage(w io.Writer) {
	fmt.Fprint(w, "Hedgeway plans routes for vehicles that learn their destination on the way.\n",
		"Each setting is also read from the environment: --data-dir as HEDGEWAY_DATA_DIR.\n\n")
	f.VisitAll(func(each *flag.Flag) {
		argument, usage := flag.UnquoteUsage(each)
		if each.DefValue != "" && each.DefValue != "false" && !strings.Contains(usage, "(default") {
			usage += " (default: " + each.DefValue + ")"
		}
		if argument == "value" { // The default shows what the value looks like.
			argument = ""
		}
		fmt.Fprintf(w, "  %-24s %s\n", "--"+each.Name+" "+argument, usage)
	})
}

// define adds a flag that parse reads.
func define[T any](f *flags, target *T, name string, initial T, usage string, parse func(string) (T, error)) {
	*target = initial
	f.Func(name, usage, func(text string) (err error) {
		*target, err = parse(text)
		return err
	})
	f.Lookup(name).DefValue = fmt.Sprint(initial)
}

func count[T int | int64](f *flags, target *T, name string, initial, least T, usage string) {
	define(f, target, name, initial, usage, func(text string) (T, error) {
		n, err := strconv.ParseInt(text, 10, 64)
		if err != nil || int64(T(n)) != n || T(n) < least {
			return 0, fmt.Errorf("give a whole number from %d", least)
		}
		return T(n), nil
	})
}

// megabytes adds a flag that is given in megabytes and kept in bytes.
func (f *flags) megabytes(target *int64, name string, initial, least int64, usage string) {
	define(f, target, name, initial, usage, func(text string) (int64, error) {
		n, err := strconv.ParseInt(text, 10, 32)
		if err != nil || n < least {
			return 0, fmt.Errorf("give a whole number of megabytes from %d", least)
		}
		return n * megabyte, nil
	})
	if initial != unset {
		*target *= megabyte
	}
}

func (f *flags) duration(target *time.Duration, name string, initial, least time.Duration, usage string) {
	define(f, target, name, initial, usage, func(text string) (time.Duration, error) {
		d, err := time.ParseDuration(text)
		if err != nil || d < least {
			return 0, fmt.Errorf("give a duration from %v, like 30s or 2h", least)
		}
		return d, nil
	})
}

// list adds a flag of words, which may be repeated. It refuses an empty list:
// --api-keys "$UNSET" must not start an open server.
func (f *flags) list(target *[]string, name, usage string) {
	f.Func(name, usage, func(text string) error {
		words := strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
		if len(words) == 0 {
			return errors.New("give at least one, or leave the setting out")
		}
		*target = append(*target, words...)
		return nil
	})
}
