package orderlog

import (
	"bytes"
	"context"
	"errors"
	"regexp"
	"time"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// Options settle what a file does not say. Only the two limits must be set.
type Options struct {
	MaxOrders, MaxPlaces int
	// Columns gives the heading of a field, where it is not a usual one. NoColumn leaves the field out.
	Columns   map[Field]string
	DateOrder DateOrder
	// TimeZone is that of the times that name none.
	TimeZone *time.Location
	// TimeUnit and ServiceUnit are those of numbers.
	TimeUnit, ServiceUnit Unit
	// SkipIncomplete leaves out the orders that lack a time or a place, where they would be refused.
	SkipIncomplete bool
}

// File is a log, and how it was read.
type File struct {
	Log *Log
	// Format is csv or json.
	Format string
	// Columns gives the heading under which each field was found.
	Columns  map[Field]string
	Warnings []string
}

// Read reads a log in CSV or JSON. The content tells which.
func Read(ctx context.Context, data []byte, options Options) (*File, error) {
	file, err := read(ctx, data, options)
	if f, ok := errors.AsType[*fault.Error](err); ok && f.Code == fault.InvalidJSON {
		return nil, invalid("%s", f.Detail)
	}
	return file, err
}

var opensJSON = regexp.MustCompile(`^\s*(\[\s*([\[\]{/#"\d]|$)|[{/#])`) // A heading may be in brackets too.

func read(ctx context.Context, data []byte, options Options) (*File, error) {
	for _, other := range otherFormats {
		if bytes.HasPrefix(data, []byte(other.magic)) {
			return nil, invalid("this is %s", other.mend)
		}
	}
	text, guessedEncoding, err := textfile.DecodeWestern(data)
	if err != nil {
		return nil, err
	}
	r := &reader{Options: options}
	file := &File{Format: "csv"}
	switch {
	case len(bytes.TrimSpace(text)) == 0:
		return nil, invalid("the file is empty; send it as the body, as curl --data-binary @file does")
	case textfile.LooksLikeJSON(text) && opensJSON.Match(text):
		file.Format = "json"
		r.table, err = openJSON(text, options.Columns)
	default:
		r.table, err = openCSV(string(text), options.Columns)
	}
	if err != nil {
		return nil, err
	}
	if file.Log, err = r.read(ctx); err != nil {
		return nil, err
	}
	if guessedEncoding {
		r.warnOfEncoding(file.Log.Places)
	}
	file.Log.ID, file.Columns, file.Warnings = idOf(file.Log), r.columns.headings(), r.warnings
	return file, nil
}

// otherFormats are those that a log is likely to come in, by their first bytes.
var otherFormats = []struct{ magic, mend string }{
	{"PK\x03\x04", "a workbook or a ZIP archive; save the sheet as CSV, or unzip the file"},
	{"\xD0\xCF\x11\xE0", "an Excel 97 workbook; save the sheet as CSV"},
	{"\x1F\x8B", "compressed with gzip; unpack it with gunzip"},
	{"PAR1\x15", "a Parquet file; export it as CSV"},
	{"SQLite format", "an SQLite database; export the orders with sqlite3 -header -csv"},
	{"<?xml", "XML; export the orders as CSV or JSON"},
}

func (r *reader) warnOfEncoding(places []Place) {
	names := make([]string, len(places))
	for i, p := range places {
		names[i] = p.Name
	}
	r.warnings = append(r.warnings, textfile.WesternWarnings(names)...)
}

func invalid(format string, args ...any) *fault.Error {
	return fault.New(fault.InvalidOrderLog, "", format, args...)
}

// warnings are what a reader has to say of a file that it accepts.
type warnings []string

func (w *warnings) warn(format string, args ...any) { *w = append(*w, fault.Sprintf(format, args...)) }
