package api

import (
	"bytes"
	"io/fs"
	"net/http"
	"net/http/pprof"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/swaggest/swgui"
	"github.com/swaggest/swgui/v5emb"

	"github.com/hedgeway/hedgeway"
	"github.com/hedgeway/hedgeway/api/internal/schema"
	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// pages serves what people look at, and answers the requests that match no route.
type pages struct {
	routes     chi.Routes
	playground http.Handler
	examples   fs.FS
}

// route adds the pages to r. They are all static, so they need no key.
func (p *pages) route(r chi.Router, handle func(handler) http.HandlerFunc) {
	r.Get("/openapi.yaml", func(w http.ResponseWriter, _ *http.Request) {
		send(w, http.StatusOK, "application/yaml", []byte(hedgeway.OpenAPI))
	})
	r.Get("/openapi.json", handle(getDescriptionAsJSON))
	docs := v5emb.NewHandlerWithConfig(swgui.Config{
		Title: "Hedgeway API", SwaggerJSON: "/openapi.yaml", BasePath: "/docs/",
		SettingsUI: map[string]string{"validatorUrl": "null", "defaultModelsExpandDepth": "0"},
	})
	r.Get("/docs", docs.ServeHTTP)
	r.Get("/docs/*", docs.ServeHTTP)
	if p.playground != nil {
		r.Get("/", p.playground.ServeHTTP)
	}
	if p.examples != nil {
		r.Get("/examples", handle(p.listExamples))
		r.Get("/examples/", handle(p.listExamples))
		r.Get("/examples/*", handle(p.getExample))
	}
}

var descriptionAsJSON = sync.OnceValues(func() ([]byte, error) { return textfile.YAML([]byte(hedgeway.OpenAPI)) })

func getDescriptionAsJSON(w http.ResponseWriter, _ *http.Request) error {
	text, err := descriptionAsJSON()
	if err == nil {
		send(w, http.StatusOK, mediaTypes[asJSON], text)
	}
	return err
}

func (p *pages) listExamples(w http.ResponseWriter, _ *http.Request) error {
	list := wire.ExampleList{Files: []string{}}
	err := fs.WalkDir(p.examples, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			list.Files = append(list.Files, name)
		}
		return err
	})
	if err != nil {
		return err
	}
	return sendJSON(w, http.StatusOK, list)
}

func (p *pages) getExample(w http.ResponseWriter, r *http.Request) error {
	name := strings.TrimPrefix(r.URL.Path, "/examples/")
	content, err := fs.ReadFile(p.examples, name)
	if err != nil {
		return fault.New(fault.NotFound, "", "there is no example %q; /examples/ lists them", brief(name))
	}
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	return nil
}

// unrouted offers a path to the playground, whose files the router does not
// know. A wildcard route would do that too, but would hide every 404 and 405.
func (p *pages) unrouted(w http.ResponseWriter, r *http.Request) error {
	if p.playground != nil && (r.Method == http.MethodGet || r.Method == http.MethodHead) && !strings.HasPrefix(r.URL.Path, "/v1/") {
		file := &unlessMissing{ResponseWriter: w}
		if p.playground.ServeHTTP(file, r); !file.missing {
			exchangeOf(r.Context()).route = "/*"
			return nil
		}
	}
	return p.noRoute(w, r)
}

// unlessMissing passes on any answer but a 404.
type unlessMissing struct {
	http.ResponseWriter
	missing bool
}

func (w *unlessMissing) WriteHeader(status int) {
	if w.missing = status == http.StatusNotFound; !w.missing {
		w.ResponseWriter.WriteHeader(status)
	}
}

func (w *unlessMissing) Write(p []byte) (int, error) {
	if w.missing {
		return len(p), nil
	}
	return w.ResponseWriter.Write(p)
}

// routeProfiles leaves out pprof's cmdline, which would show the API keys.
func routeProfiles(r chi.Router) {
	r.Get("/debug/pprof/*", pprof.Index)
	r.Get("/debug/pprof/profile", pprof.Profile)
	r.Get("/debug/pprof/trace", pprof.Trace)
}

func (p *pages) noRoute(_ http.ResponseWriter, r *http.Request) error {
	mend := "see /docs for the routes"
	var routes []string
	for _, route := range p.routes.Routes() {
		if !strings.ContainsAny(route.Pattern, "{*") {
			routes = append(routes, route.Pattern)
		}
	}
	if guess := fault.Closest(r.URL.Path, slices.Values(routes)); guess != "" {
		mend = "did you mean " + guess + "?"
	}
	return fault.New(fault.NotFound, "", "there is no route %q; %s", brief(r.URL.Path), mend)
}

func (p *pages) noMethod(w http.ResponseWriter, r *http.Request) error {
	allowed := slices.DeleteFunc([]string{http.MethodGet, http.MethodPost, http.MethodDelete}, func(method string) bool {
		return !p.routes.Match(chi.NewRouteContext(), method, r.URL.Path)
	})
	if len(allowed) == 0 {
		return p.noRoute(w, r)
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	return fault.New(methodNotAllowed, "", "%q does not take %s; use %s", brief(r.URL.Path), brief(r.Method), schema.List(allowed, "or"))
}
