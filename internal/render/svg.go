package render

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image/color"
	"image/png"
	"math"
	"strconv"
)

// SVG writes the picture with its text as text, and its backdrop as an embedded PNG.
func (p *Picture) SVG() ([]byte, error) {
	var b bytes.Buffer
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" role="img" `+
		`font-family="system-ui,Helvetica,Arial,sans-serif" fill="none" stroke-linecap="round" stroke-linejoin="round">`+"\n", p.width, p.height)
	fmt.Fprintf(&b, "<title>%s</title>\n"+`<rect width="100%%" height="100%%"%s/>`+"\n", html.EscapeString(p.title), paint("fill", paper))
	if p.backdrop != nil {
		var file bytes.Buffer
		if err := png.Encode(&file, p.backdrop); err != nil {
			return nil, fmt.Errorf("encode the backdrop: %w", err)
		}
		r := p.backdrop.Rect
		fmt.Fprintf(&b, `<image x="%.5g" y="%.5g" width="%.5g" height="%.5g" href="data:image/png;base64,%s"/>`+"\n",
			float64(r.Min.X)/density, float64(r.Min.Y)/density, float64(r.Dx())/density, float64(r.Dy())/density, base64.StdEncoding.EncodeToString(file.Bytes()))
	}
	for _, s := range p.shapes {
		s.writeSVG(&b)
	}
	for _, l := range p.labels {
		l.writeSVG(&b)
	}
	b.WriteString("</svg>\n")
	return b.Bytes(), nil
}

// paint is the attributes that give a fill or a stroke its colour.
func paint(attribute string, c color.NRGBA) string {
	if c.A == 0 {
		return ""
	}
	text := fmt.Sprintf(` %s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 0xFF {
		text += fmt.Sprintf(` %s-opacity="%.2f"`, attribute, float64(c.A)/0xFF)
	}
	return text
}

func (s shape) writeSVG(b *bytes.Buffer) {
	b.WriteString("<path" + paint("fill", s.fill) + paint("stroke", s.stroke))
	if s.width > 0 {
		fmt.Fprintf(b, ` stroke-width="%g"`, s.width)
	}
	if s.dash > 0 {
		fmt.Fprintf(b, ` stroke-dasharray="%g"`, s.dash)
	}
	b.WriteString(` d="`)
	for _, line := range s.lines {
		// Steps between rounded points are short to write, and add up exactly.
		var x, y float64
		for k, p := range line {
			toX, toY := math.Round(10*p[0]), math.Round(10*p[1])
			b.WriteByte("Ml "[min(k, 2)])
			b.WriteString(tenths(toX-x) + " " + tenths(toY-y))
			x, y = toX, toY
		}
	}
	if s.note == "" {
		b.WriteString("\"/>\n")
	} else {
		fmt.Fprintf(b, "\"><title>%s</title></path>\n", html.EscapeString(s.note))
	}
}

func tenths(n float64) string { return strconv.FormatFloat(n/10, 'f', -1, 64) }

var textAnchors = map[alignment]string{alignCentre: ` text-anchor="middle"`, alignRight: ` text-anchor="end"`}

func (l label) writeSVG(b *bytes.Buffer) {
	fmt.Fprintf(b, `<text x="%.1f" y="%.1f" font-size="%g"%s%s`, l.at[0], l.at[1], l.size, paint("fill", l.colour), textAnchors[l.align])
	if l.bold {
		b.WriteString(` font-weight="600"`)
	}
	fmt.Fprintf(b, ">%s</text>\n", html.EscapeString(l.text))
}
