package mapfile

import (
	"bytes"
	"encoding/binary"
	"strconv"
)

const pgmSpace = " \t\r\n\v\f"

// pgmReader is the unread part of a Netpbm grey map.
type pgmReader struct{ rest []byte }

func decodePGM(data []byte, limits Limits) (*greyImage, error) {
	p := pgmReader{data[len("P5"):]}
	width, height, most := p.number(), p.number(), p.number()
	if width < 0 || height < 0 || most < 1 || most > 0xFFFF {
		return nil, invalid("the PGM header needs a width, a height and a largest grey from 1 to 65535; save the image again")
	}
	if err := limits.checkSize(width, height); err != nil {
		return nil, err
	}
	if len(p.rest) < width*height {
		return nil, invalid("the PGM ends before its %d × %d pixels do; send the whole file, as binary", width, height)
	}
	next := p.number
	if data[1] == '5' {
		var err error
		if next, err = p.binarySamples(width*height, most); err != nil {
			return nil, err
		}
	}
	out := &greyImage{width: width, height: height, grey: make([]uint8, width*height)}
	for i := range out.grey {
		sample := next()
		if sample < 0 || sample > most {
			return nil, invalid("the PGM's pixel in row %d, column %d is missing or not a grey from 0 to %d; save the image again", i/width+1, i%width+1, most)
		}
		out.grey[i] = rescale(sample, most)
	}
	if p.rest = afterPGMBlanks(p.rest); len(p.rest) > 0 {
		return nil, invalid("the PGM goes on for %d bytes after its %d × %d pixels; correct its header, or copy the file again as binary", len(p.rest), width, height)
	}
	return out, nil
}

// afterPGMBlanks skips white space and comments.
func afterPGMBlanks(data []byte) []byte {
	for {
		if data = bytes.TrimLeft(data, pgmSpace); len(data) == 0 || data[0] != '#' {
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
func (p *pgmReader) number() int {
	digits := afterPGMBlanks(p.rest)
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

// binarySamples consumes the pixels of a P5 file, and returns a reader of them.
func (p *pgmReader) binarySamples(count, most int) (func() int, error) {
	size := 1
	if most > white {
		size = 2
	}
	start := pgmHeaderEnd(p.rest, count*size)
	if len(p.rest) < start+count*size {
		return nil, invalid("the PGM has %d bytes of pixels, and its header asks for %d; send the whole file, as binary", len(p.rest)-start, count*size)
	}
	samples := p.rest[start:]
	p.rest = samples[count*size:]
	return func() int {
		sample := int(samples[0])
		if size == 2 {
			sample = int(binary.BigEndian.Uint16(samples))
		}
		samples = samples[size:]
		return sample
	}, nil
}

// pgmHeaderEnd finds the pixels in what follows the header's last number. One
// blank comes between them, and a pixel may look like another. So CRLF or a
// comment counts as header only where the file's length confirms it.
func pgmHeaderEnd(rest []byte, pixelBytes int) int {
	gap := rest[:max(len(rest)-pixelBytes, 0)]
	commented := bytes.Contains(gap, []byte("#")) && bytes.HasSuffix(gap, []byte("\n")) && len(afterPGMBlanks(gap)) == 0
	switch {
	case commented || string(gap) == "\r\n":
		return len(gap)
	case rest[0] == '#':
		return min(len(rest)-len(atLineEnd(rest))+1, len(rest))
	}
	return 1
}
