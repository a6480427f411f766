package api

import (
	"net/http"
	"strconv"
	"strings"
	"testing"
)

func TestKeys(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) { o.Access.Keys, o.Pprof = []string{"first-secret", "second-secret"}, true }).withStore()
	for path, item := range description().Paths.Map() {
		for method, operation := range item.Operations() {
			if answer := r.call(method, path, ""); operation.Security != nil {
				answer.ok()
			} else if answer.refused(http.StatusUnauthorized, "unauthorized", "Bearer").header.Get("WWW-Authenticate") != "Bearer" {
				t.Errorf("%s names no scheme", path)
			}
		}
	}
	for _, header := range []string{"Bearer", "Bearer ", "Bearer first-secre", "Bearer first-secrets", "Basic first-secret", "first-secret"} {
		r.get("/v1/maps", "Authorization", header).want(http.StatusUnauthorized)
	}
	r.get("/v1/maps", "Authorization", "Bearer first-secret").ok()
	r.post("/v1/plans", route, "Authorization", "bearer second-secret", "Host", "fleet.example.com").ok()
	r.get("/docs").ok()

	r.get("/debug/pprof/heap").want(http.StatusUnauthorized)
	r.get("/debug/pprof/heap", "Authorization", "Bearer first-secret").ok()
	r.get("/debug/pprof/cmdline", "Authorization", "Bearer first-secret").want(http.StatusNotFound)
	if strings.Contains(r.logs.String()+r.get("/metrics").body, "-secre") {
		t.Errorf("a key got out: %s", r.logs)
	}
}

func TestRateLimitIsForEachKey(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) { o.Access = Access{Keys: []string{"a", "b"}, Rate: 0.001, Burst: 2} })
	for _, key := range []string{"Bearer a", "Bearer b"} {
		r.post("/v1/plans", route, "Authorization", key).ok()
		r.post("/v1/plans", route, "Authorization", key).ok()
		wait := r.post("/v1/plans", route, "Authorization", key).refused(http.StatusTooManyRequests, "rate_limited", "--rate-limit").header.Get("Retry-After")
		if seconds, _ := strconv.Atoi(wait); seconds < 900 || seconds > 1001 {
			t.Errorf("Retry-After is %q, want about 1000", wait)
		}
	}
	r.get("/healthz").ok()
}

func TestOtherSitesAreKeptOut(t *testing.T) {
	t.Parallel()
	const other, rebound = "https://other.example", "rebound.example:8080"
	for _, loopback := range []bool{true, false} {
		r := newRig(t, func(o *Options) { o.Access = Access{Loopback: loopback, Hosts: []string{"Planner.example.com"}} })
		for _, headers := range [][]string{
			{"Origin", other},
			{"Origin", "null"},
			{"Origin", "http://127.0.0.1:1"},
			{"Sec-Fetch-Site", "cross-site"},
			{"Sec-Fetch-Site", "same-site", "Origin", other},
			{"Host", rebound, "Origin", "http://" + rebound},
			{"Host", rebound, "Origin", "http://" + rebound, "Sec-Fetch-Site", "same-origin"},
		} {
			for _, path := range []string{"/v1/plans", "/v1/maps", "/v1/jobs"} {
				r.post(path, route, headers...).refused(http.StatusForbidden, "forbidden", "--api-keys")
			}
			r.call(http.MethodDelete, "/v1/maps/m1", "", headers...).want(http.StatusForbidden)
		}
		for _, host := range []string{"127.0.0.1:8080", "[::1]:8080", "[::1]", "localhost:8080", "hedgeway", "robot.local", "hedgeway.default.svc", "hedgeway.default.svc.cluster.local:80", "planner.example.com."} {
			r.post("/v1/plans", route, "Host", host, "Origin", "http://"+host).ok()
		}
		// Beyond loopback, a backend may call the server by any name.
		if got := r.post("/v1/plans", route, "Host", rebound).status; (got == http.StatusForbidden) != loopback {
			t.Errorf("with loopback %v, a strange name gave %d", loopback, got)
		}
		if header := r.call(http.MethodOptions, "/v1/plans", "", "Origin", other, "Access-Control-Request-Method", "POST").header; header.Get(allowOrigin) != "" {
			t.Errorf("CORS is on by default: %v", header)
		}
	}
}

const allowOrigin = "Access-Control-Allow-Origin"

func TestCORS(t *testing.T) {
	t.Parallel()
	const ours = "https://fleet.example"
	for _, keys := range [][]string{nil, {"k"}} {
		r := newRig(t, func(o *Options) { o.Access.Origins, o.Access.Keys = []string{ours}, keys })
		for origin, want := range map[string]string{ours: ours, "https://other.example": ""} {
			preflight := r.call(http.MethodOptions, "/v1/plans", "", "Origin", origin,
				"Access-Control-Request-Method", "POST", "Access-Control-Request-Headers", "authorization,content-type").ok()
			answer := r.post("/v1/plans", route, "Origin", origin, "Sec-Fetch-Site", "cross-site", "Authorization", "Bearer k")
			if preflight.header.Get(allowOrigin) != want || answer.header.Get(allowOrigin) != want || (answer.status == http.StatusOK) != (want != "" || keys != nil) {
				t.Errorf("%s with keys %v got %v, then %d %v", origin, keys, preflight.header, answer.status, answer.header)
			}
		}
	}
	for _, origin := range []string{"*", "fleet.example", "https://fleet.example/app"} {
		if _, err := newGuard(Access{Origins: []string{origin}}); err == nil {
			t.Errorf("the origin %s was taken", origin)
		}
	}
}
