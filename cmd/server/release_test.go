package main

import (
	"errors"
	"flag"
	"io"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/compat"
)

// A flag's type is that of the first sample that it accepts.
var typeSamples = []struct{ name, value string }{
	{"text", "any text"}, {"number", "101.5"}, {"duration", "91s"}, {"integer", "101"}, {"boolean", "true"},
}

// choices are the words that flags of no such type take, on every processor.
var choices = strings.Fields("auto go heap debug info warn error text json")

func TestReleasedFlagsKeepTheirTypes(t *testing.T) {
	var help strings.Builder
	if _, err := parseConfig([]string{"--help"}, nil, &help); !errors.Is(err, flag.ErrHelp) {
		t.Fatalf("--help gave %v", err)
	}
	facts := compat.Facts{}
	for _, match := range regexp.MustCompile(`(?m)^  --(\S+)`).FindAllStringSubmatch(help.String(), -1) {
		describeFlag(facts, match[1])
	}
	compat.Check(t, "flags.txt", facts)
}

func describeFlag(facts compat.Facts, name string) {
	// --version leaves out the checks of one flag against another.
	parse := func(env map[string]string, args ...string) *config {
		c, _ := parseConfig(append(args, "--version"), func(name string) string { return env[name] }, io.Discard)
		return c
	}
	accepts := func(value string) bool {
		byFlag, byEnv := parse(nil, "--"+name+"="+value), parse(map[string]string{envName(name): value})
		if byFlag != nil && reflect.DeepEqual(byEnv, byFlag) && !reflect.DeepEqual(byEnv, parse(nil)) {
			facts.Add("--%s is also %s", name, envName(name))
		}
		return byFlag != nil
	}
	for _, sample := range typeSamples {
		if accepts(sample.value) {
			facts.Add("--%s %s", name, sample.name)
			return
		}
	}
	for _, word := range choices {
		if accepts(word) {
			facts.Add("--%s may be %s", name, word)
		}
	}
}
