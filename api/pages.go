package api

import (
	"net/http"
	"net/http/pprof"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/swaggest/swgui"
	"github.com/swaggest/swgui/v5emb"

	"github.com/hedgeway/hedgeway"
	"github.com/hedgeway/hedgeway/api/internal/schema"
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
