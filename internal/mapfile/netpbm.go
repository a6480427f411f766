package mapfile

import (
	"bytes"
	"encoding/binary"
	"image"
	"regexp"
	"strconv"
)

const netpbmSpace = " \t\r\n\v\f"

// netpbmStart opens a bitmap (P1, P4), a grey map (P2, P5) or a colour map (P3, P6). The first of each is plain text.
var netpbmStart = regexp.MustCompile(`^P[1-6](\s+[#\d]|#)`)

// netpbmReader is the unread part of a Netpbm image.
type netpbmReader struct{ rest []byte }

func decodeNetpbm(data []byte, limits Limits) (image.Image, error) {
	p, kind := netpbmReader{data[len("P5"):]}, data[1]
	width, height, most, channels := p.number(), p.number(), 1, 1
	if kind != '1' && kind != '4' {
		most = p.number()
	}
	if kind == '3' || kind == '6' {
		channels = 3
	}
	if width < 0 || height < 0 || most < 1 || most > 0xFFFF {
		return nil, invalid("the Netpbm header needs a width, a height and a largest grey from 1 to 65535; save the image again")
	}
	if err := limits.checkSize(width, height); err != nil {
		return nil, err
	}
	next, err := p.samples(kind, width*channels, height, most)
	if err != nil {
		return nil, err
	}
	samples := make([]uint8, width*height*channels)
	for i := range samples {
		sample := next()
		if pixel := i / channels; sample < 0 || sample > most {
			return nil, invalid("the image's pixel in row %d, column %d is missing or not from 0 to %d; save the image again", pixel/width+1, pixel%width+1, most)
		}
		samples[i] = rescale(sample, most)
	}
	if p.rest = afterNetpbmBlanks(p.rest); len(p.rest) > 0 {
		return nil, invalid("the image goes on for %d bytes after its %d × %d pixels; correct its header, or copy the file again as binary", len(p.rest), width, height)
	}
	bounds := image.Rect(0, 0, width, height)
	if channels == 1 {
		return &image.Gray{Pix: samples, Stride: width, Rect: bounds}, nil
	}
	colours := image.NewRGBA(bounds)
	for i := range width * height {
		copy(colours.Pix[4*i:], samples[3*i:3*i+3])
		colours.Pix[4*i+3] = white
	}
	return colours, nil
}

// samples returns a reader of the next sample, which is negative if there is none. In a bitmap it gives 1 for white.
func (p *netpbmReader) samples(kind byte, perRow, rows, most int) (func() int, error) {
	if kind <= '3' && len(p.rest) < perRow*rows {
		return nil, invalid("the image ends before its %d rows do; send the whole file", rows)
	}
	at := -1
	switch {
	case kind == '1':
		return p.plainBit, nil
	case kind <= '3':
		return p.number, nil
	case kind == '4':
		rowBytes := (perRow + 7) / 8
		data, err := p.binary(rowBytes * rows)
		return func() int { at++; return int(^data[at/perRow*rowBytes+at%perRow/8] >> (7 - at%perRow%8) & 1) }, err
	case most > white:
		data, err := p.binary(2 * perRow * rows)
		return func() int { at++; return int(binary.BigEndian.Uint16(data[2*at:])) }, err
	}
	data, err := p.binary(perRow * rows)
	return func() int { at++; return int(data[at]) }, err
}

// plainBit needs no blank before it.
func (p *netpbmReader) plainBit() int {
	if p.rest = afterNetpbmBlanks(p.rest); len(p.rest) == 0 {
		return -1
	}
	digit := p.rest[0]
	p.rest = p.rest[1:]
	return '1' - int(digit)
}

// afterNetpbmBlanks skips white space and comments.
func afterNetpbmBlanks(data []byte) []byte {
	for {
		if data = bytes.TrimLeft(data, netpbmSpace); len(data) == 0 || data[0] != '#' {
			return data
		}
		data = atLineEnd(data)
	}
}

func atLineEnd(data []byte) []byte {
	if end := bytes.IndexAny(data, "\r\n"); end >= 0 {
		return data[end:]
	}
	return nil
}

// number reads the next decimal number, or returns -1.
func (p *netpbmReader) number() int {
	digits := afterNetpbmBlanks(p.rest)
	end := 0
	for end < len(digits) && '0' <= digits[end] && digits[end] <= '9' {
		end++
	}
	p.rest = digits[end:]
	n, err := strconv.Atoi(string(digits[:end]))
	if err != nil {
		return -1
	}
	return n
}

// binary consumes the pixels of a binary file.
func (p *netpbmReader) binary(size int) ([]byte, error) {
	start := netpbmHeaderEnd(p.rest, size)
	if len(p.rest) < start+size {
		return nil, invalid("the image has %d bytes of pixels, and its header asks for %d; send the whole file, as binary", len(p.rest)-start, size)
	}
	pixels := p.rest[start:]
	p.rest = pixels[size:]
	return pixels, nil
}

// netpbmHeaderEnd finds the pixels in what follows the header's last number. One
// blank comes between them, and a pixel may look like another. So CRLF or a
// comment counts as header only where the file's length confirms it.
func netpbmHeaderEnd(rest []byte, pixelBytes int) int {
	gap := rest[:max(len(rest)-pixelBytes, 0)]
	commented := bytes.Contains(gap, []byte("#")) && bytes.HasSuffix(gap, []byte("\n")) && len(afterNetpbmBlanks(gap)) == 0
	switch {
	case commented || len(rest) == 0 || string(gap) == "\r\n":
		return len(gap)
	case rest[0] == '#':
		return min(len(rest)-len(atLineEnd(rest))+1, len(rest))
	}
	return 1
}
