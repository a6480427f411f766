package mapfile

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"

	"golang.org/x/image/bmp"

	"github.com/hedgeway/hedgeway/internal/textfile"
)

const (
	white    = 255
	pngMagic = "\x89PNG"
)

// greyImage holds 8-bit pixels, top row first.
type greyImage struct {
	width, height int
	grey          []uint8
	seeThrough    []bool // nil if every pixel is opaque
}

// isBMP also looks at the high byte of the pixels' offset, which is zero, since
// a text may open with "BM".
func isBMP(data []byte) bool { return len(data) > 13 && string(data[:2]) == "BM" && data[13] == 0 }

func decodeImage(data []byte, limits Limits) (*greyImage, error) {
	switch {
	case bytes.HasPrefix(data, []byte(pngMagic)):
		return codec{"PNG", png.DecodeConfig, png.Decode}.read(data, limits)
	case isBMP(data):
		return codec{"BMP", bmp.DecodeConfig, bmp.Decode}.read(data, limits)
	case bytes.HasPrefix(data, []byte("P5")), bytes.HasPrefix(data, []byte("P2")):
		return decodePGM(data, limits)
	}
	if text, err := textfile.Decode(data); err == nil && bytes.HasPrefix(text, []byte("P2")) {
		return decodePGM(text, limits)
	}
	return nil, invalid("this is not a PGM (P2 or P5), PNG or BMP image; save it as one of those")
}

type codec struct {
	name   string
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}

func (c codec) read(data []byte, limits Limits) (*greyImage, error) {
	const unreadable = "the %s cannot be read (%v); send the whole file as binary, or save it again as a plain PNG"
	config, err := c.config(bytes.NewReader(data))
	if err != nil {
		return nil, invalid(unreadable, c.name, err)
	}
	if err := limits.checkSize(config.Width, config.Height); err != nil {
		return nil, err
	}
	decoded, err := c.decode(bytes.NewReader(data))
	if err != nil {
		return nil, invalid(unreadable, c.name, err)
	}
	return toGrey(decoded), nil
}

// toGrey takes a colour's Rec. 601 luma, as Nav2 does through GraphicsMagick.
func toGrey(src image.Image) *greyImage {
	w, h := src.Bounds().Dx(), src.Bounds().Dy()
	out := &greyImage{width: w, height: h, grey: make([]uint8, w*h)}
	at := straightColours(src)
	for y := range h {
		for x := range w {
			c := at(x, y)
			luma := (299*uint32(c.R) + 587*uint32(c.G) + 114*uint32(c.B) + 500) / 1000
			out.grey[y*w+x] = rescale(int(luma), 0xFFFF)
			if c.A != 0xFFFF {
				if out.seeThrough == nil {
					out.seeThrough = make([]bool, w*h)
				}
				out.seeThrough[y*w+x] = true
			}
		}
	}
	return out
}

// straightColours reads pixels without multiplying them by alpha, since raw
// mode takes the grey of a transparent pixel too.
func straightColours(src image.Image) func(x, y int) color.NRGBA64 {
	switch src := src.(type) {
	case *image.NRGBA64:
		return src.NRGBA64At
	case *image.NRGBA:
		return func(x, y int) color.NRGBA64 { return widen(src.NRGBAAt(x, y)) }
	case *image.Paletted:
		var palette [256]color.NRGBA64 // an index beyond the file's palette is transparent
		for i, c := range src.Palette {
			palette[i] = widen(color.NRGBAModel.Convert(c).(color.NRGBA))
		}
		return func(x, y int) color.NRGBA64 { return palette[src.ColorIndexAt(x, y)] }
	case image.RGBA64Image: // the decoders use the remaining types for opaque images only
		return func(x, y int) color.NRGBA64 { return color.NRGBA64(src.RGBA64At(x, y)) }
	}
	return func(x, y int) color.NRGBA64 { return color.NRGBA64Model.Convert(src.At(x, y)).(color.NRGBA64) }
}

func widen(c color.NRGBA) color.NRGBA64 {
	return color.NRGBA64{R: 0x101 * uint16(c.R), G: 0x101 * uint16(c.G), B: 0x101 * uint16(c.B), A: 0x101 * uint16(c.A)}
}

// rescale rounds a sample from 0..most to 0..white.
func rescale(sample, most int) uint8 { return uint8((sample*white + most/2) / most) }
