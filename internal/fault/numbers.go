package fault

import (
	"fmt"
	"math"
	"slices"
)

const (
	// shownDigits keeps millimetres in any map projection, and drops the rounding errors of arithmetic.
	shownDigits = 12
	// hugeNumber is where a number has more whole digits than are shown.
	hugeNumber = 1e12
)

// Sprintf is fmt.Sprintf for messages and warnings. Its numbers stay short
// whatever a request makes of them: 0.3 for 0.1 + 0.2, and 1e+300 even under %f.
func Sprintf(format string, args ...any) string {
	if false {
		_ = fmt.Sprintf(format, args...) // This has go vet check the callers' formats.
	}
	shown := slices.Clone(args)
	for i, arg := range args {
		if v, ok := arg.(float64); ok {
			shown[i] = number(v)
		}
	}
	return fmt.Sprintf(format, shown...)
}

type number float64

// Format implements fmt.Formatter.
func (n number) Format(s fmt.State, verb rune) {
	v := float64(n)
	switch _, hasPrecision := s.Precision(); {
	case verb == 'f' && math.Abs(v) >= hugeNumber:
		_, _ = fmt.Fprintf(s, "%.3g", v)
	case (verb == 'g' || verb == 'v') && !hasPrecision:
		_, _ = fmt.Fprintf(s, "%.*g", shownDigits, v)
	default:
		_, _ = fmt.Fprintf(s, fmt.FormatString(s, verb), v)
	}
}
