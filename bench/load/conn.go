package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"
)

const answerTimeout = time.Minute

// connections post over kept-alive connections. The generator shares its cores
// with the server, and http.Transport's goroutines would take a good part of one.
type connections struct {
	address string
	idle    chan *connection
}

type connection struct {
	net.Conn
	answers *bufio.Reader
}

func newConnections(address string) *connections {
	return &connections{address: address, idle: make(chan *connection, maxInFlight)}
}

// post returns the status of the answer, or noAnswer.
func (c *connections) post(path, body string) int {
	conn, err := c.take()
	if err != nil {
		return noAnswer
	}
	response, err := conn.exchange(fmt.Appendf(nil,
		"POST %s HTTP/1.1\r\nHost: %s\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n%s", path, c.address, len(body), body))
	if err != nil || response.close {
		_ = conn.Close()
	} else {
		c.idle <- conn
	}
	return response.status
}

func (c *connections) take() (*connection, error) {
	select {
	case conn := <-c.idle:
		return conn, nil
	default:
	}
	conn, err := net.DialTimeout("tcp", c.address, answerTimeout)
	if err != nil {
		return nil, err
	}
	return &connection{conn, bufio.NewReader(conn)}, nil
}

type outcome struct {
	status int
	close  bool
}

func (c *connection) exchange(request []byte) (outcome, error) {
	if err := c.SetDeadline(time.Now().Add(answerTimeout)); err != nil {
		return outcome{}, err
	}
	if _, err := c.Write(request); err != nil {
		return outcome{}, err
	}
	response, err := http.ReadResponse(c.answers, nil)
	if err != nil {
		return outcome{}, err
	}
	defer response.Body.Close()
	if _, err := io.Copy(io.Discard, response.Body); err != nil {
		return outcome{}, err
	}
	return outcome{response.StatusCode, response.Close}, nil
}
