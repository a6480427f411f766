package mapfile

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	_ "image/gif" // Map servers read these,
	_ "image/jpeg"
	_ "image/png"
	"strings"

	_ "golang.org/x/image/bmp" // and these.
	_ "golang.org/x/image/tiff"
	_ "golang.org/x/image/webp"

	"github.com/hedgeway/hedgeway/internal/textfile"
)

const white = 255

// imageFormat names the format of a binary image that can be read, or is empty. A text may open with "BM" or "P5".
func imageFormat(data []byte) string {
	if len(data) > 2 && data[1] > '3' && netpbmStart.Match(data) {
		return "Netpbm"
	}
	_, format, _ := image.DecodeConfig(bytes.NewReader(data))
	if format == "bmp" && (len(data) < 14 || data[13] != 0) { // It is the high byte of the pixels' offset.
		return ""
	}
	return strings.ToUpper(format)
}

func (r *reading) decodeImage(data []byte) (image.Image, error) {
	if netpbmStart.Match(data) {
		return decodeNetpbm(data, r.Limits)
	}
	config, format, err := image.DecodeConfig(bytes.NewReader(data))
	if errors.Is(err, image.ErrFormat) {
		return r.decodeOtherImage(data)
	}
	if err != nil {
		return nil, errUnreadableImage(format, err)
	}
	if err := r.checkSize(config.Width, config.Height); err != nil {
		return nil, err
	}
	decoded, _, err := image.Decode(bytes.NewReader(data))
	switch {
	case err != nil:
		return nil, errUnreadableImage(format, err)
	case decoded.Bounds() != image.Rect(0, 0, config.Width, config.Height):
		return nil, errUnreadableImage(format, errors.New("its first frame does not fill it"))
	case format == "jpeg":
		r.warn("a JPEG blurs edges, so cells beside a wall may be misread; check the preview, or save the map as PNG")
	}
	return decoded, nil
}

// decodeOtherImage reads plain Netpbm that an editor has saved, and names what it cannot read.
func (r *reading) decodeOtherImage(data []byte) (image.Image, error) {
	if text, err := textfile.Decode(data); err == nil && netpbmStart.Match(text) {
		return decodeNetpbm(text, r.Limits)
	}
	if err := refuseUnread(data); err != nil {
		return nil, err
	}
	return nil, invalid("this is not a Netpbm, PNG, BMP, JPEG, GIF, TIFF or WebP image; %s", toPNG)
}

func errUnreadableImage(format string, cause error) error {
	mend := "send the whole file as binary, or " + toPNG
	if format == "tiff" {
		mend += "; " + fromGeoTIFF
	}
	return invalid("the %s cannot be read (%v); %s", strings.ToUpper(format), cause, mend)
}

// luma is a colour's grey by Rec. 601, as Nav2 takes it through GraphicsMagick.
func luma(c color.NRGBA64) uint8 {
	return rescale((299*int(c.R)+587*int(c.G)+114*int(c.B)+500)/1000, 0xFFFF)
}

// meanShade is a colour's grey as Nav2 Humble takes it, with or without its alpha.
func meanShade(c color.NRGBA64, withAlpha bool) uint8 {
	sum := int(c.R) + int(c.G) + int(c.B)
	if withAlpha {
		return rescale(sum+int(c.A), 4*0xFFFF)
	}
	return rescale(sum, 3*0xFFFF)
}

// straightColours reads pixels without multiplying them by alpha, since raw
// mode takes the grey of a transparent pixel too.
func straightColours(src image.Image) (at func(x, y int) color.NRGBA64, hasAlpha bool) {
	switch src := src.(type) {
	case *image.NRGBA64:
		return src.NRGBA64At, true
	case *image.NRGBA:
		return func(x, y int) color.NRGBA64 { return widen(src.NRGBAAt(x, y)) }, true
	case *image.Paletted:
		var palette [256]color.NRGBA64 // an index beyond the file's palette is transparent
		for i, c := range src.Palette {
			palette[i] = widen(color.NRGBAModel.Convert(c).(color.NRGBA))
		}
		return func(x, y int) color.NRGBA64 { return palette[src.ColorIndexAt(x, y)] }, !src.Opaque()
	case interface {
		image.RGBA64Image
		Opaque() bool
	}:
		if src.Opaque() {
			return func(x, y int) color.NRGBA64 { return color.NRGBA64(src.RGBA64At(x, y)) }, false
		}
	}
	return func(x, y int) color.NRGBA64 { return color.NRGBA64Model.Convert(src.At(x, y)).(color.NRGBA64) }, true
}

func widen(c color.NRGBA) color.NRGBA64 {
	return color.NRGBA64{R: 0x101 * uint16(c.R), G: 0x101 * uint16(c.G), B: 0x101 * uint16(c.B), A: 0x101 * uint16(c.A)}
}

// rescale rounds a sample from 0..most to 0..white.
func rescale(sample, most int) uint8 { return uint8((sample*white + most/2) / most) }
