package figures

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	sampleWidth = vg.Length(24)
	legendRow   = vg.Length(11.5)
	legendGap   = vg.Length(10)
	legendWidth = figureWidth - 2*margin
)

// entry is a sample and its meaning.
type entry struct {
	text   string
	sample func(c draw.Canvas, centre vg.Point)
}

// legend is blocks of entries, each set in as many columns as fit.
type legend [][]entry

func columns(block []entry) (texts []string, count int, width vg.Length) {
	for _, e := range block {
		texts = append(texts, fit(e.text, smallSize, legendWidth-sampleWidth-legendGap-4))
	}
	width = sampleWidth + 4 + widest(smallSize, texts) + legendGap
	return texts, max(1, min(len(block), int((legendWidth+legendGap)/width))), width
}

func (l legend) height() (h vg.Length) {
	for _, block := range l {
		if _, count, _ := columns(block); len(block) > 0 {
			h += 3 + legendRow*vg.Length((len(block)+count-1)/count)
		}
	}
	return h
}

func (l legend) draw(c draw.Canvas) {
	top := c.Max.Y
	for _, block := range l {
		texts, count, width := columns(block)
		left := c.Center().X - (vg.Length(count)*width-legendGap)/2
		for i, e := range block {
			p := at(left+vg.Length(i%count)*width, top-3-legendRow*(vg.Length(i/count)+0.5))
			e.sample(c, p.Add(at(sampleWidth/2, 0)))
			write(c, lettering(smallSize, draw.XLeft), p.Add(at(sampleWidth+4, 0)), texts[i])
		}
		top -= legend{block}.height()
	}
}

func lineEntry(text string, style draw.LineStyle) entry {
	return entry{text, func(c draw.Canvas, p vg.Point) {
		c.StrokeLine2(style, p.X-sampleWidth/2, p.Y, p.X+sampleWidth/2, p.Y)
	}}
}

func seriesEntry(text string, s Style) entry {
	return entry{text, func(c draw.Canvas, p vg.Point) {
		lineEntry("", s.line()).sample(c, p)
		s.mark(c, markerSize, p)
	}}
}

func areaEntry(text string, colour color.Color, height vg.Length) entry {
	return entry{text, func(c draw.Canvas, p vg.Point) {
		fillBox(c, colour, p.X-4, p.Y-height/2, p.X+sampleWidth/2, p.Y+height/2)
	}}
}

func crossEntry(text string) entry {
	return entry{text, func(c draw.Canvas, p vg.Point) { cross(c, grey, p) }}
}
