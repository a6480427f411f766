package orderlog

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

// Field is what a column holds. The values are part of the HTTP contract.
type Field string

// The fields of an order. A place is given by its name, by a point in one cell, or by x and y.
const (
	TimeField    Field = "time"
	DateField    Field = "date"
	ZoneField    Field = "time_zone"
	PlaceField   Field = "place"
	TargetField  Field = "target"
	XField       Field = "x"
	YField       Field = "y"
	ToPlaceField Field = "to_place"
	ToField      Field = "to"
	ToXField     Field = "to_x"
	ToYField     Field = "to_y"
	ServiceField Field = "service"
)

// Option is the query parameter that names a field's column.
func (f Field) Option() string { return string(f) + "_column" }

// Fields lists them all.
var Fields = []Field{TimeField, DateField, ZoneField, PlaceField, TargetField, XField, YField, ToPlaceField, ToField, ToXField, ToYField, ServiceField}

// vocabulary holds a field's headings, as keys.
type vocabulary struct {
	usual []string
	// possible ones count only where there is no usual one, and bring a warning.
	possible []string
}

const (
	origins      = "from origin pickup pick start source src"
	destinations = "to destination dest dropoff drop delivery end"
	placeNouns   = "place location loc station node bin"
	placeEndings = "_ id name code no nr number"
	pointNouns   = "coord coords coordinate coordinates point xy"
	xNouns       = "x lon lng long longitude easting"
	yNouns       = "y lat latitude northing"
	timeNouns    = "time timestamp datetime"
)

var vocabularies = map[Field]vocabulary{
	TimeField: {
		usual: slices.Concat(
			joined("_ order request event created creation call incident release arrival", timeNouns),
			joined("created ordered requested received released", "_ at on"),
			joined("t ts seconds dateandtime timeofday zeit uhrzeit zeitstempel zeitpunkt datumzeit heure horodatage dateheure hora fechahora ora tijd tijdstip")),
		possible: slices.Concat(joined("start pickup pick unix epoch local utc", timeNouns), joined("when epoch arrival startedat")),
	},
	DateField: {
		usual:    slices.Concat(joined("_ order request event created creation call incident release arrival", "date"), joined("datum auftragsdatum bestelldatum fecha")),
		possible: joined("day data startdate pickdate pickupdate"),
	},
	ZoneField: {usual: joined("timezone tz utcoffset zeitzone")},
	PlaceField: {
		usual: slices.Concat(
			joined("place location loc", placeEndings), joined(origins, "_ "+placeNouns, "_ id name code"),
			joined("storagelocation storagebin binlocation pickface ort lagerplatz lagerort standort stellplatz quelle von emplacement lieu ubicación ubicacion lugar ubicazione locatie")),
		possible: slices.Concat(joined("station node bin slot cell position address site stop dock rack shelf zone", placeEndings), joined("platz")),
	},
	TargetField: {usual: slices.Concat(joined("target geometry geom wkt geometrycoordinates"), joined("_ target "+origins, pointNouns))},
	XField:      {usual: slices.Concat(joined("_ target location position pos coord "+origins, xNouns), joined("x", "coord coordinate pos position"), joined("längengrad"))},
	YField:      {usual: slices.Concat(joined("_ target location position pos coord "+origins, yNouns), joined("y", "coord coordinate pos position"), joined("breitengrad"))},
	ToPlaceField: {
		usual: slices.Concat(
			joined("to", placeNouns, "_ id name code"), joined("destination dest dropoff", "_ "+placeNouns, "_ id name code"),
			joined("drop delivery end target", placeNouns, "_ id name code"), joined("ziel zielort zielplatz nach senke destino destinazione bestemming")),
	},
	ToField:  {usual: slices.Concat(joined("to"), joined(destinations, pointNouns))},
	ToXField: {usual: joined(destinations, xNouns)},
	ToYField: {usual: joined(destinations, yNouns)},
	ServiceField: {
		usual:    slices.Concat(joined("service handling dwell", "_ time duration"), joined("servicezeit bearbeitungszeit")),
		possible: joined("duration dauer durée"),
	},
}

// joined makes every key that has one word of each list, in turn. An underscore stands for no word.
func joined(lists ...string) []string {
	keys := []string{""}
	for _, list := range lists {
		var longer []string
		for _, key := range keys {
			for word := range strings.FieldsSeq(list) {
				longer = append(longer, key+strings.Trim(word, "_"))
			}
		}
		keys = longer
	}
	return keys
}

// heading is the text above a column, taken apart.
type heading struct {
	text string
	// key is its letters and digits in lower case, without a unit or a zone at the end.
	key  string
	unit Unit
	zone *time.Location
}

var (
	headingWord = regexp.MustCompile(`[\pL\pN]+`)
	innerUpper  = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	remark      = regexp.MustCompile(`^(.+?) ?[(\[](.+)[)\]]$`)
)

func parseHeading(text string) heading {
	const longest = 100
	h := heading{text: text}
	if len(text) > longest {
		return h
	}
	if m := remark.FindStringSubmatch(text); m != nil {
		if h.zone, _ = ParseZone(m[2]); h.zone != nil {
			text = m[1]
		}
	}
	words := headingWord.FindAllString(strings.ToLower(innerUpper.ReplaceAllString(text, "$1 $2")), -1)
	if n := len(words) - 1; n > 0 {
		switch last := words[n]; {
		case last == "utc" || last == "gmt":
			h.zone, words = fixedZone(0), words[:n]
		case unitWords[last] != "" || slices.Contains([]string{"local", "deg", "metres", "meters"}, last):
			h.unit, words = unitWords[last], words[:n]
		}
	}
	h.key = strings.Join(words, "")
	return h
}
