package orderlog

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/hedgeway/hedgeway/internal/fault"
)

func readText(text string, o Options) (*File, error) {
	o.MaxOrders, o.MaxPlaces = math.MaxInt32, math.MaxInt32
	return Read(context.Background(), []byte(text), o)
}

func named(pairs ...string) Options {
	o := Options{Columns: map[Field]string{}}
	for pair := range slices.Chunk(pairs, 2) {
		o.Columns[Field(pair[0])] = pair[1]
	}
	return o
}

func inZone(name string) Options { return Options{TimeZone: must(ParseZone(name))} }

// spell writes all that a log means, as in "0 A>B+5; 10 [1, 2]".
func spell(l *Log) string {
	var orders []string
	for i := range l.Times {
		order := strings.Trim(l.TimeOf(i).String(), `"`) + " " + l.Places[l.Place[i]].String()
		if to := l.ToOf(i); to != l.Place[i] {
			order += ">" + l.Places[to].String()
		}
		if service := l.ServiceOf(i, -1); service >= 0 {
			order += fmt.Sprint("+", service)
		}
		orders = append(orders, order)
	}
	return strings.Join(orders, "; ")
}

type readCase struct {
	text    string
	options Options
	// want is the log as spell writes it, and warning a part of the only warning.
	want, warning string
}

func (c readCase) run(t *testing.T) {
	t.Helper()
	file, err := readText(c.text, c.options)
	if err != nil {
		t.Errorf("%q: %v", c.text, err)
		return
	}
	if got := spell(file.Log); got != c.want {
		t.Errorf("%q reads as %s, want %s", c.text, got, c.want)
	}
	if w := file.Warnings; len(w) != min(len(c.warning), 1) || len(w) == 1 && !strings.Contains(w[0], c.warning) {
		t.Errorf("%q warns %q, want %q", c.text, w, c.warning)
	}
}

const twoOrders = "0 A; 10 B"

var readCases = []readCase{
	// Separators, quotes and what surrounds the orders.
	{text: "time\tplace\r0\tA\r10\tB\r\x1a", want: twoOrders},
	{text: " time | place \n 10 | B \n\n | \n 0 | A ", want: twoOrders},
	{text: "time   place\n0      A\n10     B", want: twoOrders},
	{text: "sep=;\nOrders by time and place\nDate:;3 May 2026;Location:;Ulm\n;;\n;Zeit;Lagerplatz;\n;0;A;\n;10;B;", want: twoOrders},
	{text: "[Time];[Place]\n0;A\n10;B", want: twoOrders},
	{text: "note,time,place\n12\" pipe,0,A\n\"two\nlines, \"\"quoted\"\"\" , \"10\",B", want: twoOrders},
	{text: "time,place\n0,=\"007\"\n1,\"A, B\"", want: "0 007; 1 A, B"},
	{text: "id,time,place\n#1,0,A\n#2,10,B", want: twoOrders},
	{text: "time,place,qty\n0,A,1\n10,B,2\n10,Total,3", want: twoOrders, warning: "row 4"},
	{text: "time,place,qty\n0,A,1\n,,1\n\ufefftime,place,qty\n10,B,2\nGrand Total,2,3\nPrinted on Monday", want: twoOrders, warning: "4 in all"},
	{text: " time | place\n------+------\n 0 | A\n 10 | B\n(2 rows)", want: twoOrders, warning: "2 in all"},
	{text: "date,place\n2026-02-03,Total", want: "2026-02-03 Total"},
	{text: "time,place,note\n0,A,x\n10,B", want: twoOrders, warning: "fewer cells"},
	{text: "time,place\n0,A\n5,NULL\n,C\n10,B", options: Options{SkipIncomplete: true}, want: twoOrders, warning: "2 in all, first row 3"},

	// Numbers and names.
	{text: "time;x;y\n2\u00a0400;−1.200,25;１２,５", want: "2400 [-1200.25, 12.5]"},
	{text: "time,place,service\n\"1,200,000\",A,\"1,250.25\"\n1'300'000,A,", want: "1200000 A+1250.25; 1300000 A"},
	{text: "time,place\n0,Su\u0308d\u00a01", want: "0 Süd 1"},
	{text: "time,x,y\n0,1,2\n1,NaN,2", options: Options{SkipIncomplete: true}, want: "0 [1, 2]", warning: "first row 3"},

	// Columns.
	{text: "OrderTime,From Location ID,To Location ID,Service (min)\n0,A,B,1.5\n1,B,,", want: "0 A>B+90; 1 B"},
	{text: "time,source,target,service\n0,A,B,0:01:05\n1,A,C,2 min", want: "0 A>B+65; 1 A>C+120", warning: "to_column"},
	{text: "t;lat;lon;dropoff_lat;dropoff_lon\n0,5;36,75;-76,5;37;-76", want: "0.5 [-76.5, 36.75]>[-76, 37]"},
	{text: "time,place,x,y\n0,A,1,2\n1,,3,4", want: "0 A; 1 [3, 4]"},
	{text: "time,place,x,y\n0,A,1,2", options: named("x", "x"), want: "0 [1, 2]"},
	{text: "time,geometry\n0,POINT (1 2)\n1,\"[3.5, 4]\"", want: "0 [1, 2]; 1 [3.5, 4]"},
	{text: "a,b,c,d,location\n0,A,B,5,C", options: named("time", "A", "place", "b", "to_place", "c", "service", "d"), want: "0 A>B+5"},
	{text: "time,place,to,service\n0,A,B,5", options: named("to", "none", "service", "none"), want: "0 A"},
	{text: "time,destination\n0,A\n10,B", want: twoOrders, warning: `"destination" was taken for the order's place`},
	{text: "time,bin\n0,A\n10,B", want: twoOrders, warning: "place_column"},
	{text: "time,place,service\n0,A,Express\n10,B,Ground", want: twoOrders, warning: "no durations"},

	// Times that depend on other rows, columns or options.
	{text: "date,place\n03/02/2026,A\n13/02/2026,B", want: "2026-02-03 A; 2026-02-13 B"},
	{text: "date,place\n03/02/2026,A\n03/13/2026,B", want: "2026-03-02 A; 2026-03-13 B"},
	{text: "date,place\n02/02/2026,A", want: "2026-02-02 A"},
	{text: "date,place\n03.02.2026,A", want: "2026-02-03 A", warning: "day first"},
	{text: "date,place\n2/13/26,A", want: "2026-02-13 A", warning: "year last"},
	{text: "date,place\n26-02-03,A", options: Options{DateOrder: YMD}, want: "2026-02-03 A"},
	{text: "date,place\n20260203,A", want: "2026-02-03 A", warning: "digits of a date"},
	{text: "date,place\n2026-02-03 00:00:00+01,A\n2026-07-03 00:00:00+02,A", want: "2026-02-03 A; 2026-07-03 A"},
	{text: "time,place\n2026-02-03,A\n2026-02-03 08:00,B", want: "2026-02-03T00:00:00 A; 2026-02-03T08:00:00 B", warning: "midnight"},
	{text: "Date,Time,Place\n2026-02-03 00:00:00,8:00 PM,A\n20260204,080010,B", want: "2026-02-03T20:00:00 A; 2026-02-04T08:00:10 B"},
	{text: "time,place\n00:00:00,A\n00:00:10,B", want: twoOrders, warning: "one day"},
	{text: "time_ms,place\n0,A\n10000,B", want: twoOrders},
	{text: "time,place\n1770105600,A", want: "2026-02-03T08:00:00Z A"},
	{text: "time,place\n1770105600500,A", want: "2026-02-03T08:00:00.5Z A", warning: "milliseconds"},
	{text: "time,place\n46056.333333333,A", options: Options{TimeUnit: SpreadsheetDay}, want: "2026-02-03T08:00:00 A"},
	{text: "time (UTC),place\n2026-02-03 08:00,A", want: "2026-02-03T08:00:00Z A"},
	{text: "time,tz,place\n2026-02-03 08:00,Europe/London,A\n2026-02-03 08:30,Europe/Paris,B", want: "2026-02-03T07:30:00Z B; 2026-02-03T08:00:00Z A"},
	{text: "time,place\n2026-03-29 01:59,A\n2026-03-29T01:00Z,B", options: inZone("Europe/Berlin"), want: "2026-03-29T01:59:00+01:00 A; 2026-03-29T03:00:00+02:00 B"},
	{text: "time,place\n2026-11-01 01:30 CST,A", options: inZone("America/Chicago"), want: "2026-11-01T01:30:00-06:00 A"},

	// JSON.
	{text: `[{"time": 10, "target": [1, 2], "to": [3, 4], "service": 5}, {"time": 0, "place": 17, "to_place": "B", "service": null}]`, want: "0 17>B; 10 [1, 2]>[3, 4]+5"},
	{text: `{"site": "Ulm", "tags": [1], "data": [{"time": 0, "place": "A"}, /* c */ {"place": "B", "time": "10"}]}`, want: twoOrders},
	{text: "{\"t\": 0, \"location\": {\"id\": \"A\"}}\n\n{\"t\": 10, \"location\": {\"id\": \"B\"}}\n", want: twoOrders},
	{text: `{"time": 40000, "pickup": {"x": 1, "y": 2}}`, want: "40000 [1, 2]"},
}

func TestRead(t *testing.T) {
	for _, c := range readCases {
		c.run(t)
	}
}

func TestSpellingsOfATime(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2026-02-13T20:05:00": {
			"2026-02-13T20:05", "2026/2/13 20:05:00.000", "13.02.2026, 20:05 Uhr", "2/13/2026 8:05:00 PM", "2/13/2026 8:05\u202fp.m.", "13-Feb-2026 20.05.00",
			"Friday, February 13th, 2026 at 8:05pm", "Fri Feb 13 20:05:00 2026", "13 févr. 2026 20h05", "20260213T200500", "20260213 2005", "2026年2月13日 20:05",
			"20:05 13/02/2026", "2026-02-13_20:05", "13FEB2026:20:05:00", "2026-02-13-20.05.00",
		},
		"2026-02-13T00:00:10.25":    {"2026-02-13 12:00:10.25 AM", "2026-02-13 00:00:10,25", "2026-02-13 00:00:10:250"},
		"2026-02-13T12:00:00":       {"Feb 13, 2026 12 PM"},
		"2026-02-13T20:05:00Z":      {"2026-02-13T20:05:00Z", "Fri, 13 Feb 2026 20:05:00 GMT", "Fri Feb 13 20:05:00 UTC 2026", "2026-02-13 20:05:00+00"},
		"2026-02-13T20:05:00-03:30": {"2026-02-13T20:05:00-03:30", "13/Feb/2026:20:05:00 -0330"},
		"2026-02-13T20:05:00+01:00": {
			"2026-02-13 20:05 CET", "2026-02-13 20:05:00 +0100 CET", "2026-02-13T20:05+01:00[Europe/Paris]", "Fri Feb 13 2026 20:05:00 GMT+0100 (Central European Time)",
		},
	} {
		for _, spelling := range spellings {
			readCase{text: "time;place\n" + spelling + ";A", want: want + " A"}.run(t)
		}
	}
}

var refusals = []struct {
	text    string
	options Options
	words   []string
}{
	{text: " \n", words: []string{"empty"}},
	{text: "PK\x03\x04", words: []string{"save the sheet as CSV"}},
	{text: "time,place", words: []string{"no orders"}},
	{text: "[]", words: []string{"no orders"}},
	{text: "0,A\n10,B", words: []string{"no line has headings"}},
	{text: "Orders, all\nwann,place,qty\n0,A,1", words: []string{"row 2", "time_column", `"wann"`}},
	{text: "time,wo\n0,A", words: []string{"place_column", "x_column"}},
	{text: "time,x\n0,1", words: []string{"y_column"}},
	{text: "time,plaec\n0,A", options: named("place", "place"), words: []string{`did you mean "plaec"`}},
	{text: "created_at,timestamp,place\n0,0,A", words: []string{`"created_at" and "timestamp"`, "time_column"}},
	{text: "time,place\n0,A\n,B", words: []string{"row 3 has no time", "incomplete=skip"}},
	{text: "time,place\n0,A\n10", words: []string{"row 3 has no place"}},
	{text: "time,place\n0,A\nsoon,B", words: []string{"row 3", `"soon" is not a time`}},
	{text: "time,place\n0,A\n#REF!,B", words: []string{"row 3", "is not a time"}},
	{text: "time,place,qty\n0,A,1\n-,,\n2026-02-0,,", words: []string{"row 4", "is not a time"}},
	{text: "time,place\n0,A\n2026-02-03,B", words: []string{"row 2", "row 3", "all as seconds"}},
	{text: "time,place\n2026-02-03 25:00,A", words: []string{"row 2", "does not exist"}},
	{text: "time,place\n1900-01-01 08:00,A", words: []string{"row 2", "is not a time"}},
	{text: "time,place\n1770105600000000000,A", words: []string{"too large"}},
	{text: "date,place\n02/02/2026,A\n03/02/2026,A", words: []string{"row 3", "date_order=dmy"}},
	{text: "date,place\n13/02/2026,A\n02/14/2026,A", words: []string{"row 2 has the day first", "row 3 has the month first"}},
	{text: "date,place\n02/14/2026,A", options: Options{DateOrder: DMY}, words: []string{"row 2", "date_order"}},
	{text: "date,place\n26-02-03,A", words: []string{"date_order=ymd"}},
	{text: "time,place\n46056.33,A", words: []string{"row 2", "time_unit=excel"}},
	{text: "date,time,place\n2026-02-03,0.33,A", words: []string{"row 2", "date_column=none"}},
	{text: "time,place\n2026-02-03 08:00Z,A\n2026-02-03 08:00,B", words: []string{"row 3", "time_zone"}},
	{text: "time,place\n2026-02-03 08:00 IST,A", words: []string{"row 2", "no single time zone"}},
	{text: "time,place\n2026-10-25 02:30,A", options: inZone("Europe/Berlin"), words: []string{"row 2", "comes twice"}},
	{text: "time,place\n2026-03-29 02:30,A", options: inZone("Europe/Berlin"), words: []string{"row 2", "did not show"}},
	{text: "time,x,y,note\n0,1,2,\n1,1,5,2,", words: []string{"row 3 has 5 cells"}},
	{text: "time,x,y\n0,1,2 km", words: []string{"row 2", `column "y"`}},
	{text: "time;x;y\n0;1,5;2.5", words: []string{"row 2", "mix decimal points and commas"}},
	{text: "time;place\n900;A\n1.200;B", words: []string{"line 3", "thousands"}},
	{text: "time;coordinates\n0;36.8, -76.0", words: []string{"which number is x"}},
	{text: "time,place,service\n0,A,1:30", words: []string{"row 2", "hours and minutes"}},
	{text: "time,place,service\n0,A,-1", words: []string{"row 2", "from 0"}},
	{text: "time,place,note\n0,A,\"big\n10,B,x", words: []string{"row 2", "quote"}},
	{text: "time,place,note\n0,A,\"big\n10,B,12\"", words: []string{"row 2", "quote"}},
	{text: `[{"time": 0, "place": "A"}, {"time": 1}]`, words: []string{"order 2 has no place"}},
	{text: `[{"time": 0, "place": true}]`, words: []string{"order 1", "not a place"}},
	{text: `[{"time": 0, "place": ["A", "B"]}]`, words: []string{"order 1", "not a point"}},
	{text: `[{"time": 0, "target": [1, 2, 3]}]`, words: []string{"order 1", "not a point"}},
	{text: `[[0, "A"]]`, words: []string{"order 1", "as an object"}},
	{text: `[{"time": 0, "time": 1}]`, words: []string{"duplicate key"}},
	{text: `{"history": [{}], "orders": [{}]}`, words: []string{"could both be"}},
}

func TestRefusalsNameTheRowAndTheMend(t *testing.T) {
	for _, c := range refusals {
		t.Run(c.words[len(c.words)-1], func(t *testing.T) {
			_, err := readText(c.text, c.options)
			if wantFault(t, err, "", c.words...); !fault.Is(err, fault.InvalidOrderLog) {
				t.Errorf("got %#v", err)
			}
		})
	}
}

func TestTheSameOrdersHaveOneID(t *testing.T) {
	const text = "Zeit;Ort\r\n2026-02-03 08:00;Süd 1\r\n2026-02-03 08:01;B\r\n"
	// Callers keep ids, so this one must never change.
	const id = "l9b97766a601b8a87e4181ac5"
	files := []string{`[{"time": "3 Feb 2026 8:01", "place": "B"}, {"time": "2026-02-03T08:00:00", "place": "S\u00fcd 1"}]`}
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), charmap.Windows1252,
	} {
		files = append(files, must(e.NewEncoder().String(text)))
	}
	for i, content := range files {
		if file := must(readText(content, Options{})); file.Log.ID != id || (len(file.Warnings) > 0) != (i == len(files)-1) {
			t.Errorf("%q has the id %s, and warns %q", content, file.Log.ID, file.Warnings)
		}
	}
	readCase{text: "time,place,note\n0,A,caf\xe9\n10,B,", want: twoOrders}.run(t)
	readCase{text: "time,place\n0,Süd\n1,S\xfcd", want: "0 Süd; 1 Süd", warning: "Windows-1252"}.run(t)
}

func TestOtherOrdersHaveAnotherID(t *testing.T) {
	spellings := map[string]string{}
	for _, c := range readCases {
		l := must(readText(c.text, c.options)).Log
		if other, seen := spellings[l.ID]; seen && other != spell(l) {
			t.Errorf("%s and %s have one id", other, spell(l))
		}
		spellings[l.ID] = spell(l)
	}
}

// manyOrders are out of order, and row writes what follows each one's time.
func manyOrders(n int, head, timeFormat string, row func(i int) string) []byte {
	text := bytes.NewBufferString(head)
	for i := range n {
		text.WriteString(time.Unix(1770105600+int64(i*7919%n)*30, 0).UTC().Format(timeFormat) + row(i))
	}
	return text.Bytes()
}

var largeLogs = map[string]func(n int) []byte{
	"csv": func(n int) []byte {
		return manyOrders(n, "Timestamp;Order;Location;Destination;Service\r\n", "02/01/2006 15:04:05", func(i int) string { return fmt.Sprintf(";%d;Süd %d;pack;%d,5\r\n", i, i%2000, i%60) })
	},
	"json": func(n int) []byte {
		return manyOrders(n, "", `{"time": "`+time.RFC3339, func(i int) string { return fmt.Sprintf("\", \"place\": \"A%d\", \"to_place\": \"pack\"}\n", i%2000) })
	},
	"points": func(n int) []byte {
		return manyOrders(n, "time,x,y,to_x,to_y,service\n", time.DateTime, func(i int) string { return fmt.Sprintf(",%d,1,%[1]d,2,5\n", i) })
	},
}

// All that Read allocates is counted, garbage included, so this errs on the safe side.
func TestBudgetCoversWhatReadAllocates(t *testing.T) {
	const orders = 100_000
	for name, write := range largeLogs {
		data := write(orders)
		peak, places := Budget(data, orders, math.MaxInt64)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		file := must(Read(t.Context(), data, Options{MaxOrders: orders, MaxPlaces: places}))
		runtime.ReadMemStats(&after)
		if gap, _ := file.Log.MeanGap(); file.Log.Len() != orders || gap != 30 {
			t.Errorf("%s has %d orders, %g s apart", name, file.Log.Len(), gap)
		}
		if used := int64(after.TotalAlloc - before.TotalAlloc); used > peak {
			t.Errorf("%s took %d bytes, over its peak of %d", name, used, peak)
		}
	}
}

func TestPlacesGetTheMemoryThatIsLeft(t *testing.T) {
	const orders, limit = 20_000, 22 << 20
	for name, fits := range map[string]bool{"csv": true, "points": false} {
		data := largeLogs[name](orders)
		size, places := Budget(data, orders, limit)
		_, err := Read(t.Context(), data, Options{MaxOrders: orders, MaxPlaces: places, DateOrder: DMY})
		if size > limit || (err == nil) != fits || !fits && !fault.Is(err, fault.TooLarge) {
			t.Errorf("%s, in %d bytes: %v", name, size, err)
		}
	}
}

func TestReadStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, largeLogs["csv"](10_000), Options{MaxOrders: 10_000}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkReadAMillionOrders(b *testing.B) {
	const orders = 1_000_000
	for name, write := range largeLogs {
		b.Run(name, func(b *testing.B) {
			data := write(orders)
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				must(Read(b.Context(), data, Options{MaxOrders: orders, MaxPlaces: 2 * orders}))
			}
		})
	}
}

// FuzzRead holds that any file gives a fault, or a log that is sound and reads back as itself.
func FuzzRead(f *testing.F) {
	for _, c := range readCases {
		f.Add(c.text)
	}
	for _, c := range refusals {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := readText(text, Options{})
		if err != nil {
			if !fault.Is(err, fault.InvalidOrderLog) {
				t.Fatalf("got %#v", err)
			}
			return
		}
		l := file.Log
		if l.Len() == 0 || !slices.IsSorted(l.Times) || math.Abs(l.Times[0]) > maxSeconds {
			t.Fatalf("the times are %v", l.Times)
		}
		orders := make([]Order, l.Len())
		for i := range orders {
			orders[i] = Order{Time: l.TimeOf(i), Place: l.Places[l.Place[i]], To: &l.Places[l.ToOf(i)]}
			if service := l.ServiceOf(i, -1); service != -1 {
				orders[i].Service = &service
			}
		}
		again, err := FromList(orders)
		if err != nil || again.Clock == l.Clock && !slices.EqualFunc(again.Times, l.Times, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
			t.Fatalf("%s reads back as %+v: %v", spell(l), again, err)
		}
	})
}
