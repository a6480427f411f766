package api

import (
	"maps"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/hedgeway/hedgeway/api/internal/schema"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// format is a form of an answer, by its name in ?format=.
type format string

const (
	asJSON    format = "json"
	asGeoJSON format = "geojson"
	asROS     format = "ros"
	asVDA5050 format = "vda5050"
	asCSV     format = "csv"
	asNPY     format = "npy"
	asSVG     format = "svg"
	asPNG     format = "png"
)

var mediaTypes = map[format]string{
	asJSON:    "application/json",
	asGeoJSON: "application/geo+json",
	asROS:     "application/vnd.hedgeway.ros+json",
	asVDA5050: "application/vnd.hedgeway.vda5050+json",
	asCSV:     "text/csv",
	asNPY:     "application/x-npy",
	asSVG:     "image/svg+xml",
	asPNG:     "image/png",
}

// aliases are the general media types that stand for a format where it has no rival.
var aliases = map[format]string{asGeoJSON: "application/json", asNPY: "application/octet-stream"}

// optionOf gives the format that each query option belongs to.
var optionOf = map[string]format{
	"frame_id":      asROS,
	"spacing":       asROS,
	"stamps":        asROS,
	"deviation":     asVDA5050,
	"vda_version":   asVDA5050,
	"manufacturer":  asVDA5050,
	"serial_number": asVDA5050,
	"map_id":        asVDA5050,
	"order_id":      asVDA5050,
}

// output is the form that a caller wants an answer in.
type output struct {
	format  format
	options url.Values
}

func (f format) isPicture() bool { return f == asSVG || f == asPNG }

// checkQuery holds a request's query parameters to those of its route.
func checkQuery(schemas *schema.Set, r *http.Request) error {
	if r.URL.RawQuery == "" {
		return nil
	}
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return fault.Invalid("", "the query string is malformed; percent-encode its values")
	}
	method := r.Method
	if method == http.MethodHead {
		method = http.MethodGet
	}
	known := schemas.Query[method+" "+chi.RouteContext(r.Context()).RoutePattern()]
	for _, name := range slices.Sorted(maps.Keys(query)) {
		switch {
		case len(known) == 0:
			return fault.Invalid("", "this route takes no query parameters; remove %s", textfile.Excerpt(name))
		case known[name] == nil:
			return fault.Invalid("", "there is no query parameter %s; %s", textfile.Excerpt(name), schema.Suggest(name, slices.Sorted(maps.Keys(known))))
		case len(query[name]) > 1:
			return fault.Invalid("", "the query parameter %s is given %d times; keep one", name, len(query[name]))
		}
		if err := known[name].CheckParameter(name, query.Get(name)); err != nil {
			return err
		}
	}
	return nil
}

// negotiate picks one of the offers, of which the first is the default, by ?format= or else by Accept.
func negotiate(w http.ResponseWriter, r *http.Request, offers []format) (output, error) {
	w.Header().Add("Vary", "Accept")
	out := output{options: r.URL.Query()}
	if out.format = format(out.options.Get("format")); out.format == "" {
		out.format = preferred(strings.Join(r.Header.Values("Accept"), ","), offers)
	}
	if out.format == "" {
		types := make([]string, len(offers))
		for i, offer := range offers {
			types[i] = mediaTypes[offer]
		}
		return output{}, fault.New(notAcceptable, "", "this route cannot answer as the Accept header asks; accept %s", schema.List(types, "or"))
	}
	for _, name := range slices.Sorted(maps.Keys(out.options)) {
		if owner, ok := optionOf[name]; ok && owner != out.format {
			return output{}, fault.Invalid("", "the query parameter %s does not belong to the format %s; remove it, or add format=%s", name, out.format, owner)
		}
	}
	if out.options.Has("level") && !out.format.isPicture() && out.format != asGeoJSON {
		return output{}, fault.Invalid("", "the query parameter level does not belong to the format %s; remove it, or ask for a picture or GeoJSON", out.format)
	}
	return out, nil
}

// preferred returns the offer that an Accept header rates highest, or "" if it takes none.
func preferred(accept string, offers []format) format {
	if accept == "" || accept == "*/*" {
		return offers[0]
	}
	var choice format
	var best rating
	for _, offer := range offers {
		if r := rateOffer(accept, offer); r.quality > best.quality || r.quality > 0 && r.quality == best.quality && r.precision > best.precision {
			choice, best = offer, r
		}
	}
	return choice
}

type rating struct {
	quality   float64
	precision int
}

// rateOffer finds the most precise range of an Accept header that covers an offer.
func rateOffer(accept string, offer format) (r rating) {
	family, _, _ := strings.Cut(mediaTypes[offer], "/")
	ranges := []string{"*/*", family + "/*", aliases[offer], mediaTypes[offer]}
	for part := range strings.SplitSeq(accept, ",") {
		name, parameters, err := mime.ParseMediaType(part)
		if precision := slices.Index(ranges, name) + 1; err == nil && precision > r.precision {
			r = rating{quality: 1, precision: precision}
			if q, err := strconv.ParseFloat(parameters["q"], 64); err == nil {
				r.quality = q
			}
		}
	}
	return r
}
