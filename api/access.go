package api

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/go-chi/cors"
	"golang.org/x/time/rate"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Access says who may use the routes under /v1.
type Access struct {
	// Keys are bearer tokens. With none, everyone is admitted but other sites' pages.
	Keys []string
	// Rate is the requests a second allowed to each key, or without keys to all
	// callers together, in bursts of up to Burst. 0 is no limit.
	Rate  float64
	Burst int
	// Origins are the sites whose pages may call the API. "*" needs Keys.
	Origins []string
	// Hosts are the public DNS names by which a server without keys is reached.
	Hosts []string
	// Loopback is set when the server listens only on this machine.
	Loopback bool
}

// guard enforces an Access.
type guard struct {
	Access
	callers   []caller
	anonymous caller
	crossSite *http.CrossOriginProtection
}

type caller struct {
	// digest has one length for all keys, so that comparing does not betray theirs.
	digest  [sha256.Size]byte
	limiter *rate.Limiter
}

func newGuard(access Access) (*guard, error) {
	g := &guard{Access: access, crossSite: http.NewCrossOriginProtection()}
	g.anonymous = g.newCaller("")
	for _, key := range access.Keys {
		g.callers = append(g.callers, g.newCaller(key))
	}
	for _, origin := range access.Origins {
		if origin == "*" {
			if len(access.Keys) == 0 {
				return nil, errors.New("--cors-origins * would let every site use this server; name the origins, or set --api-keys")
			}
		} else if err := g.crossSite.AddTrustedOrigin(origin); err != nil {
			return nil, fmt.Errorf("--cors-origins takes origins like https://fleet.example.com: %w", err)
		}
	}
	return g, nil
}

func (g *guard) newCaller(key string) caller {
	c := caller{digest: sha256.Sum256([]byte(key))}
	if g.Rate > 0 {
		c.limiter = rate.NewLimiter(rate.Limit(g.Rate), max(g.Burst, 1))
	}
	return c
}

// cors answers the preflights of the allowed origins, and lets them read answers.
func (g *guard) cors(next http.Handler) http.Handler {
	if len(g.Origins) == 0 {
		return next
	}
	return cors.Handler(cors.Options{
		AllowedOrigins: g.Origins,
		AllowedMethods: []string{http.MethodGet, http.MethodPost, http.MethodDelete},
		AllowedHeaders: []string{"Authorization", "Content-Type", "Last-Event-Id", idempotencyKeyHeader, requestIDHeader},
		ExposedHeaders: []string{"Location", "Retry-After", requestIDHeader, originHeader, acrossHeader, upHeader, levelHeader},
		MaxAge:         int(time.Hour / time.Second),
	})(next)
}

// admit lets a request in, or says why not.
func (g *guard) admit(r *http.Request) error {
	identify := g.byKey
	if len(g.callers) == 0 {
		identify = g.bySite
	}
	c, err := identify(r)
	if err != nil || c.limiter == nil || c.limiter.Allow() {
		return err
	}
	wait := time.Duration((1 - c.limiter.Tokens()) / g.Rate * float64(time.Second))
	return retryError{fault.New(rateLimited, "", "over the limit of %g requests a second; slow down, or raise --rate-limit", g.Rate), max(wait, 0)}
}

func (g *guard) byKey(r *http.Request) (*caller, error) {
	scheme, key, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return nil, fault.New(unauthorized, "", "this server needs an API key; send the header Authorization: Bearer <key>")
	}
	digest, match := sha256.Sum256([]byte(strings.TrimSpace(key))), -1
	for i, c := range g.callers {
		match = subtle.ConstantTimeSelect(subtle.ConstantTimeCompare(digest[:], c.digest[:]), i, match)
	}
	if match < 0 {
		return nil, fault.New(unauthorized, "", "the API key is not known; use one of the server's --api-keys")
	}
	return &g.callers[match], nil
}

// bySite keeps out the pages of other sites, which a browser would otherwise
// carry past the firewall. A page can also point its own DNS name at this server
// and so pass for the same origin; only the Host header gives that away.
func (g *guard) bySite(r *http.Request) (*caller, error) {
	origin := r.Header.Get("Origin")
	if slices.Contains(g.Origins, origin) {
		return &g.anonymous, nil
	}
	if g.crossSite.Check(r) != nil {
		return nil, fault.New(forbidden, "", "another site's page may not use this server; add its origin to --cors-origins, or set --api-keys")
	}
	if (g.Loopback || origin != "") && !g.knowsHost(r.Host) {
		return nil, fault.New(forbidden, "", "this server does not go by the name %q; add that to --allowed-hosts, or set --api-keys", brief(r.Host))
	}
	return &g.anonymous, nil
}

// knowsHost reports whether host is allowed, or is one that no stranger can register.
func (g *guard) knowsHost(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	host = strings.ToLower(strings.TrimSuffix(strings.Trim(host, "[]"), "."))
	if _, err := netip.ParseAddr(host); err == nil {
		return true
	}
	return slices.Contains([]string{"", ".localhost", ".local", ".internal", ".svc"}, path.Ext(host)) ||
		slices.ContainsFunc(g.Hosts, func(allowed string) bool { return strings.EqualFold(allowed, host) })
}
