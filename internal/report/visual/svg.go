package visual

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/brink/brink/internal/report"
)

// Colours that all pictures share.
const (
	ink       = "#1f2933"
	faint     = "#66737f"
	hairline  = "#dde2e7"
	paper     = "#ffffff"
	curveBlue = "#1f6fb2"
	attackRed = "#b3124f"
)

const (
	fontSize  = 13
	charWidth = 7.4 // generous for the font size, since text cannot be measured here
	dashed    = ` stroke-dasharray="5 3"`
)

type xy struct{ x, y float64 }

func (p xy) plus(q xy) xy            { return xy{p.x + q.x, p.y + q.y} }
func (p xy) minus(q xy) xy           { return xy{p.x - q.x, p.y - q.y} }
func (p xy) times(factor float64) xy { return xy{p.x * factor, p.y * factor} }
func (p xy) String() string          { return short(p.x) + "," + short(p.y) }

func (p xy) unit() xy {
	if length := math.Hypot(p.x, p.y); length > 0 {
		return p.times(1 / length)
	}
	return p
}

func short(x float64) string { return strconv.FormatFloat(math.Round(x*10)/10, 'f', -1, 64) }

func textWidth(text string) float64 { return float64(utf8.RuneCountInString(text)) * charWidth }

func clip(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return text
}

// canvas collects the elements of a picture. Only text and title take strings that come from a
// model, and they escape them; colours and attributes are constants of this package.
type canvas struct{ body strings.Builder }

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(&c.body, format+"\n", args...) }

func escape(text string) string { return html.EscapeString(report.Printable(text)) }

// svg returns the picture as an element, which is also a file by itself.
func (c *canvas) svg(size xy, description string) string {
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]s %[2]s" width="%[1]s" height="%[2]s" `+
		`role="img" aria-label="%[3]s" font-family="system-ui, sans-serif" font-size="%[4]d">`+"\n"+
		`<rect width="100%%" height="100%%" fill="%[5]s"/>`+"\n%[6]s</svg>\n",
		short(size.x), short(size.y), escape(description), fontSize, paper, c.body.String())
}

// titled draws a group that shows a title under the pointer.
func (c *canvas) titled(title string, draw func()) {
	c.printf("<g><title>%s</title>", escape(title))
	draw()
	c.printf("</g>")
}

// text centres a line of text vertically on a point. The anchor is start, middle or end.
func (c *canvas) text(at xy, anchor, colour, attributes, text string) {
	c.printf(`<text x="%s" y="%s" dy=".35em" text-anchor="%s" fill="%s"%s>%s</text>`,
		short(at.x), short(at.y), anchor, colour, attributes, escape(text))
}

// halo makes text legible over lines.
const halo = ` stroke="` + paper + `" stroke-width="4" stroke-linejoin="round" paint-order="stroke"`

func (c *canvas) rect(corner, size xy, fill, attributes string) {
	c.printf(`<rect x="%s" y="%s" width="%s" height="%s" fill="%s"%s/>`,
		short(corner.x), short(corner.y), short(size.x), short(size.y), fill, attributes)
}

func (c *canvas) square(centre xy, side float64, fill, attributes string) {
	c.rect(centre.minus(xy{side / 2, side / 2}), xy{side, side}, fill, attributes)
}

func (c *canvas) circle(centre xy, radius float64, fill, attributes string) {
	c.printf(`<circle cx="%s" cy="%s" r="%s" fill="%s"%s/>`, short(centre.x), short(centre.y), short(radius), fill, attributes)
}

func stroke(colour string, width float64) string {
	return fmt.Sprintf(` stroke="%s" stroke-width="%s"`, colour, short(width))
}

func (c *canvas) path(data, attributes string) {
	c.printf(`<path d="%s" fill="none" stroke-linejoin="round"%s/>`, data, attributes)
}

func (c *canvas) line(attributes string, points ...xy) {
	var data []string
	for _, p := range points {
		data = append(data, p.String())
	}
	c.path("M"+strings.Join(data, " "), attributes)
}

// arrowhead draws a triangle that points in a direction and ends at tip.
func (c *canvas) arrowhead(tip, direction xy, length float64, colour string) {
	along := direction.unit().times(length)
	base, across := tip.minus(along), xy{-along.y, along.x}.times(0.5)
	c.printf(`<path d="M%s %s %sZ" fill="%s"/>`, tip, base.plus(across), base.minus(across), colour)
}
