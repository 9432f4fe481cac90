package visual

import (
	"fmt"
	"math"
	"strconv"

	"github.com/brink/brink/algorithms"
)

// ramp runs from brittle to resilient. It stays legible under dark marks and without red-green vision.
var ramp = []string{"#ea5f45", "#f58657", "#faab6c", "#fdd08a", "#fbf1b8", "#e3f1e4", "#c3e3ee", "#a5d0e6", "#8abbdc", "#74a7d2"}

var kindColours = map[algorithms.MarginKind]string{
	algorithms.Unreached: "#f1f3f5", algorithms.Won: "#1d7a4c", algorithms.Lost: "#30343b",
	algorithms.Beyond: "#5f8fc4", algorithms.Endless: "#c3b1e1", algorithms.Unbreakable: "#a5d6b0",
}

// palette colours margins. One serves all pictures of a report, so that they can be compared.
type palette struct {
	low, high, perBin int64 // of the finite budgets
	others            map[algorithms.MarginKind]algorithms.Margin
}

func newPalette(margins []algorithms.Margin) palette {
	p := palette{low: math.MaxInt64, high: -1, others: map[algorithms.MarginKind]algorithms.Margin{}}
	for _, m := range margins {
		if m.Kind == algorithms.Within {
			p.low, p.high = min(p.low, m.Budget), max(p.high, m.Budget)
		} else {
			p.others[m.Kind] = m
		}
	}
	p.low = min(p.low, p.high+1)
	p.perBin = max(0, p.high-p.low)/int64(len(ramp)) + 1
	return p
}

func (p palette) colour(m algorithms.Margin) string {
	if m.Kind != algorithms.Within {
		return kindColours[m.Kind]
	}
	bins := (p.high-p.low)/p.perBin + 1
	// Few bins keep to the warm end, so that blue never stands for a small difference.
	stride := min(2, float64(len(ramp)-1)/float64(max(1, bins-1)))
	return ramp[int(math.Round(float64((m.Budget-p.low)/p.perBin)*stride))]
}

func textColourOn(m algorithms.Margin) string {
	if m.Kind == algorithms.Won || m.Kind == algorithms.Lost {
		return paper
	}
	return ink
}

// legendEntry is a label, after a sample that is drawn around a point. Without one it is a heading.
type legendEntry struct {
	label  string
	sample func(c *canvas, centre xy)
}

func (p palette) legend() []legendEntry {
	entries := []legendEntry{{label: "breaks at"}}
	add := func(label string, m algorithms.Margin) {
		entries = append(entries, legendEntry{label, func(c *canvas, centre xy) {
			c.square(centre, 16, p.colour(m), ` rx="2"`+stroke(hairline, 1))
		}})
	}
	for k := p.low; k <= p.high; k += p.perBin {
		label := strconv.FormatInt(k, 10)
		if last := min(p.high, k+p.perBin-1); last > k {
			label = fmt.Sprintf("%d–%d", k, last)
		}
		add(label, algorithms.Margin{Kind: algorithms.Within, Budget: k})
	}
	for _, kind := range []algorithms.MarginKind{
		algorithms.Beyond, algorithms.Endless, algorithms.Unbreakable, algorithms.Won, algorithms.Lost, algorithms.Unreached,
	} {
		if m, ok := p.others[kind]; ok {
			add(marginText(m), m)
		}
	}
	return entries
}

func lineEntry(label, attributes string) legendEntry {
	return legendEntry{label, func(c *canvas, centre xy) { c.line(attributes, centre.minus(xy{9, 0}), centre.plus(xy{9, 0})) }}
}

// drawLegend sets entries in lines from a corner up to a right edge, and returns the lower edge.
func (c *canvas) drawLegend(corner xy, right float64, entries []legendEntry) float64 {
	const lineHeight, sampleWidth, gap = 23, 23, 11
	at := corner.plus(xy{0, lineHeight / 2})
	for _, entry := range entries {
		if entry.sample == nil {
			c.text(at, "start", faint, "", entry.label)
			at.x += textWidth(entry.label)
			continue
		}
		width := sampleWidth + textWidth(entry.label)
		if at.x > corner.x && at.x+width > right {
			at = xy{corner.x, at.y + lineHeight}
		}
		entry.sample(c, at.plus(xy{9, 0}))
		c.text(at.plus(xy{sampleWidth, 0}), "start", ink, "", entry.label)
		at.x += width + gap
	}
	return at.y + lineHeight/2
}
