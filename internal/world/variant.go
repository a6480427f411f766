package world

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// Variant is the world as it is in one outcome, or as it must be treated
// before the outcome is known.
type Variant struct {
	*World
	barriers []barrier
	media    []medium
}

// barrier is the obstacles that one outcome adds.
type barrier struct {
	key     Key
	figures []figure
}

// With returns the variant with an outcome's changes, which may be nil.
func (w *World) With(c *Changes, pointer string) (*Variant, error) {
	if c == nil {
		return w.Base, nil
	}
	if err := w.admit(c.Obstacles, c.Zones, pointer); err != nil {
		return nil, err
	}
	figures, err := w.figures(c.Obstacles, w.clearance, pointer+"/obstacles")
	if err != nil {
		return nil, err
	}
	m, err := w.alter(w.Base.media[0], c, pointer)
	v := &Variant{World: w, media: []medium{m}}
	if len(figures) > 0 {
		d := new(Digest)
		d.figures(figures)
		v.barriers = []barrier{{d.Key(), figures}}
	}
	return v, err
}

// BeforeReveal returns the variant that has every obstacle of the given ones, the
// slowest of their speeds and the mean of their costs. The weights sum to 1.
func BeforeReveal(variants []*Variant, weights []float64) *Variant {
	blend := &Variant{World: variants[0].World}
	for i, v := range variants {
		for _, b := range v.barriers {
			if !slices.ContainsFunc(blend.barriers, func(other barrier) bool { return other.key == b.key }) {
				blend.barriers = append(blend.barriers, b)
			}
		}
		m := v.media[0]
		m.weight = weights[i]
		if k := slices.IndexFunc(blend.media, func(other medium) bool { return other.key == m.key }); k >= 0 {
			blend.media[k].weight += m.weight
		} else {
			blend.media = append(blend.media, m)
		}
	}
	if len(blend.media) == 1 {
		blend.media[0].weight = 1 // exactly, so that the key ignores the probabilities
	}
	return blend
}

// Key is equal for variants that give the same Site.
func (v *Variant) Key() Key {
	d := new(Digest).Include(v.key)
	for _, b := range v.barriers {
		d.Include(b.key)
	}
	for i := range v.media {
		d.Include(v.media[i].key).Numbers(v.media[i].weight)
	}
	return d.Key()
}

func (v *Variant) added() []figure {
	var figures []figure
	for _, b := range v.barriers {
		figures = append(figures, b.figures...)
	}
	return figures
}

// Outlines returns the shapes for drawing.
func (v *Variant) Outlines() Outlines {
	o := Outlines{Obstacles: v.polygons(v.obstacles), Possible: v.polygons(v.added())}
	for i := range v.media {
		figures := v.media[i].figures
		if i > 0 {
			figures = figures[len(v.Base.media[0].figures):]
		}
		o.Zones = append(o.Zones, v.polygons(figures)...)
	}
	return o
}

// Variation tells how the going varies.
func (v *Variant) Variation() Variation { return textureOf(v.media) }

// FieldBytes is the memory of one field on the frame.
func (f *Frame) FieldBytes() int64 { return int64(f.Tiles()) * solver.TileNodes * 4 }

// Estimate estimates the memory of the variant's Site, and the work of building
// it in units of one node of one field.
func (v *Variant) Estimate() (bytes int64, work float64) {
	const edgeBytes = 2 * (40 + 4*entriesPerCapsule) // indexed twice, or once with room to grow
	figures := slices.Concat(v.obstacles, v.added())
	for i := range v.media {
		figures = append(figures, v.media[i].figures...)
		for q := range v.media[i].quantities() {
			work += 0.25 * float64(v.Nodes())
			if q.formula != nil {
				work += 0.5 * float64(v.Nodes()*q.formula.Terms())
			}
		}
	}
	var edges int64
	for _, fig := range figures {
		vertices, nodes := fig.effort(v.extent, v.clearance)
		edges, work = edges+int64(vertices), work+nodes
	}
	for _, m := range v.maps {
		edges += m.borders()
		work += float64(len(m.Cells)) + float64(m.borders())*(edgeEffort+v.clearance)*(1+v.clearance)/8
	}
	return 2*v.FieldBytes() + edges*edgeBytes, work
}

// StepTimes estimates the shortest and the typical time of one grid step, from a coarse sample.
func (v *Variant) StepTimes() (shortest, typical float64) {
	const samples = 16
	var speeds []float64
	for q, isSpeed := range v.media[0].quantities() {
		for k := 0; isSpeed && k < samples*samples && (k == 0 || !q.constant()); k++ {
			p := Vec{v.extent.hi.X * (float64(k%samples) + 0.5) / samples, v.extent.hi.Y * (float64(k/samples) + 0.5) / samples}
			if speed := q.at(p); speed > 0 && speed < math.Inf(1) {
				speeds = append(speeds, speed)
			}
		}
	}
	if len(speeds) == 0 {
		return v.Cell, v.Cell
	}
	slices.Sort(speeds)
	return v.Cell / speeds[len(speeds)-1], v.Cell / speeds[len(speeds)/2]
}
