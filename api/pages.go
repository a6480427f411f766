package api

import (
	"bytes"
	"io/fs"
	"net/http"
	"net/http/pprof"
	"slices"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/swaggest/swgui"
	"github.com/swaggest/swgui/v5emb"

	"github.com/hedgeway/hedgeway"
	"github.com/hedgeway/hedgeway/api/internal/schema"
	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/fault"
)

// routePages serves what people look at. It is all static, so it needs no key.
func (s *Server) routePages(r chi.Router) {
	r.Get("/openapi.yaml", func(w http.ResponseWriter, _ *http.Request) {
		send(w, http.StatusOK, "application/yaml", []byte(hedgeway.OpenAPI))
	})
	docs := v5emb.NewHandlerWithConfig(swgui.Config{
		Title: "Hedgeway API", SwaggerJSON: "/openapi.yaml", BasePath: "/docs/",
		SettingsUI: map[string]string{"validatorUrl": "null", "defaultModelsExpandDepth": "0"},
	})
	r.Get("/docs", docs.ServeHTTP)
	r.Get("/docs/*", docs.ServeHTTP)
	if s.options.Playground != nil {
		r.Get("/", s.options.Playground.ServeHTTP)
	}
	if s.options.Examples != nil {
		r.Get("/examples", s.handle(s.listExamples))
		r.Get("/examples/", s.handle(s.listExamples))
		r.Get("/examples/*", s.handle(s.getExample))
	}
}

func (s *Server) listExamples(w http.ResponseWriter, _ *http.Request) error {
	list := wire.ExampleList{Files: []string{}}
	err := fs.WalkDir(s.options.Examples, ".", func(name string, entry fs.DirEntry, err error) error {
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

func (s *Server) getExample(w http.ResponseWriter, r *http.Request) error {
	name := strings.TrimPrefix(r.URL.Path, "/examples/")
	content, err := fs.ReadFile(s.options.Examples, name)
	if err != nil {
		return fault.New(fault.NotFound, "", "there is no example %q; /examples/ lists them", brief(name))
	}
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	return nil
}

// unrouted offers a path to the playground, whose files the router does not
// know. A wildcard route would do that too, but would hide every 404 and 405.
func (s *Server) unrouted(w http.ResponseWriter, r *http.Request) error {
	if s.options.Playground != nil && (r.Method == http.MethodGet || r.Method == http.MethodHead) && !strings.HasPrefix(r.URL.Path, "/v1/") {
		file := &unlessMissing{ResponseWriter: w}
		if s.options.Playground.ServeHTTP(file, r); !file.missing {
			exchangeOf(r.Context()).route = "/*"
			return nil
		}
	}
	return s.noRoute(w, r)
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
func (*Server) routeProfiles(r chi.Router) {
	r.Get("/debug/pprof/*", pprof.Index)
	r.Get("/debug/pprof/profile", pprof.Profile)
	r.Get("/debug/pprof/trace", pprof.Trace)
}

func (s *Server) noRoute(_ http.ResponseWriter, r *http.Request) error {
	mend := "see /docs for the routes"
	var routes []string
	for _, route := range s.router.Routes() {
		if !strings.ContainsAny(route.Pattern, "{*") {
			routes = append(routes, route.Pattern)
		}
	}
	if guess := schema.Closest(r.URL.Path, routes); guess != "" {
		mend = "did you mean " + guess + "?"
	}
	return fault.New(fault.NotFound, "", "there is no route %q; %s", brief(r.URL.Path), mend)
}

func (s *Server) noMethod(w http.ResponseWriter, r *http.Request) error {
	allowed := slices.DeleteFunc([]string{http.MethodGet, http.MethodPost, http.MethodDelete}, func(method string) bool {
		return !s.router.Match(chi.NewRouteContext(), method, r.URL.Path)
	})
	if len(allowed) == 0 {
		return s.noRoute(w, r)
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	return fault.New(methodNotAllowed, "", "%q does not take %s; use %s", brief(r.URL.Path), brief(r.Method), schema.List(allowed, "or"))
}
