package textfile

import "bytes"

// maxDepth bounds nesting. The deepest real request, a GeoJSON hole inside an
// outcome's zone inside a job, is under 20.
const maxDepth = 64

// Request turns a request body of unstated syntax into plain JSON. A body that
// opens with a bracket is JSON, so broken JSON is never taken for YAML. Any
// other must be a YAML mapping.
func Request(data []byte) ([]byte, error) {
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}
	if LooksLikeJSON(text) {
		return cleanJSON(text)
	}
	return yamlToJSON(text)
}

// JSON checks data and returns it without its comments (//, /* */ and #) and trailing commas.
// It refuses duplicate keys and numbers beyond float64. Clean input is scanned
// once and returned without a copy.
func JSON(data []byte) ([]byte, error) {
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}
	return cleanJSON(text)
}

// YAML turns a YAML mapping, in block or flow style, into plain JSON.
func YAML(data []byte) ([]byte, error) {
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}
	if !LooksLikeJSON(text) {
		return yamlToJSON(text)
	}
	if clean, err := cleanJSON(text); err == nil {
		return clean, nil
	}
	return yamlToJSON(text)
}

// LooksLikeJSON reports whether decoded text opens, comments aside, with a bracket.
func LooksLikeJSON(text []byte) bool {
	for {
		text = bytes.TrimSpace(text)
		n := commentLength(text)
		if n == 0 {
			return len(text) > 0 && (text[0] == '{' || text[0] == '[')
		}
		if n < 0 {
			return true // only JSON has /* comments, and its scanner names the fault
		}
		text = text[n:]
	}
}

// commentLength measures the comment that opens text: 0 if there is none, -1 if it never ends.
func commentLength(text []byte) int {
	switch {
	case bytes.HasPrefix(text, []byte("#")), bytes.HasPrefix(text, []byte("//")):
		line, _, _ := bytes.Cut(text, []byte("\n"))
		return len(line)
	case bytes.HasPrefix(text, []byte("/*")):
		if end := bytes.Index(text[2:], []byte("*/")); end >= 0 {
			return end + len("/**/")
		}
		return -1
	}
	return 0
}
