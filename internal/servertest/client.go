package servertest

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// client uses no proxy.
var client = &http.Client{Timeout: time.Minute, Transport: &http.Transport{}}

// Answer is a whole HTTP response.
type Answer struct {
	Status int
	Header http.Header
	Body   []byte
}

// Call sends a request. Headers are given as name, value, name, value.
func (s *Server) Call(ctx context.Context, method, path, body string, headers ...string) (Answer, error) {
	request, err := http.NewRequestWithContext(ctx, method, s.URL+path, strings.NewReader(body))
	if err != nil {
		return Answer{}, err
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := client.Do(request)
	if err != nil {
		return Answer{}, err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	return Answer{response.StatusCode, response.Header, content}, err
}

// Metrics scrapes the server, and sums each metric over its labels.
func (s *Server) Metrics(ctx context.Context) (map[string]float64, error) {
	answer, err := s.Call(ctx, http.MethodGet, "/metrics", "")
	if err != nil {
		return nil, err
	}
	if answer.Status != http.StatusOK {
		return nil, fmt.Errorf("/metrics answered %d", answer.Status)
	}
	sums := map[string]float64{}
	for line := range strings.Lines(string(answer.Body)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		value, err := strconv.ParseFloat(strings.TrimSpace(line[strings.LastIndexByte(line, ' ')+1:]), 64)
		if err != nil {
			return nil, err
		}
		sums[line[:strings.IndexAny(line, "{ ")]] += value
	}
	return sums, nil
}
