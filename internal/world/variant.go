package world

import (
	"math"
	"slices"
)

// Variant is the world as it is in one outcome, or as it must be treated
// before the outcome is known.
type Variant struct {
	*World
	added []obstacleSet
	media []medium
}

// obstacleSet is the obstacles that one outcome adds.
type obstacleSet struct {
	key     Key
	regions []region
}

// With returns the variant with an outcome's changes, which may be nil.
func (w *World) With(c *Changes, pointer string) (*Variant, error) {
	if c == nil {
		return w.Base, nil
	}
	if err := w.checkVertices(c.Obstacles, c.Zones, pointer); err != nil {
		return nil, err
	}
	regions, err := w.newRegions(c.Obstacles, w.clearance, pointer+"/obstacles")
	if err != nil {
		return nil, err
	}
	m, err := w.applyChanges(w.Base.media[0], c, pointer)
	v := &Variant{World: w, media: []medium{m}}
	if len(regions) > 0 {
		d := new(Digest)
		d.regions(regions)
		v.added = []obstacleSet{{d.Key(), regions}}
	}
	return v, err
}

// BeforeReveal returns the variant that has every obstacle of the given ones, the
// slowest of their speeds and the mean of their costs. The weights sum to 1.
func BeforeReveal(variants []*Variant, weights []float64) *Variant {
	before := &Variant{World: variants[0].World}
	added, media := map[Key]bool{}, map[Key]int{}
	for i, v := range variants {
		for _, b := range v.added {
			if !added[b.key] {
				before.added, added[b.key] = append(before.added, b), true
			}
		}
		m := v.media[0]
		m.weight = weights[i]
		if k, known := media[m.key]; known {
			before.media[k].weight += m.weight
		} else {
			media[m.key], before.media = len(before.media), append(before.media, m)
		}
	}
	if len(before.media) == 1 {
		before.media[0].weight = 1 // exactly, so that the key ignores the probabilities
	}
	return before
}

// Key is equal for variants that give the same Site.
func (v *Variant) Key() Key {
	d := new(Digest).Include(v.key)
	for _, b := range v.added {
		d.Include(b.key)
	}
	for i := range v.media {
		d.Include(v.media[i].key).Numbers(v.media[i].weight)
	}
	return d.Key()
}

func (v *Variant) addedRegions() []region {
	var regions []region
	for _, b := range v.added {
		regions = append(regions, b.regions...)
	}
	return regions
}

// Outlines returns the shapes for drawing.
func (v *Variant) Outlines() Outlines {
	o := Outlines{Obstacles: v.polygons(v.obstacles), Possible: v.polygons(v.addedRegions())}
	for i := range v.media {
		regions := v.media[i].regions
		if i > 0 {
			regions = regions[len(v.Base.media[0].regions):]
		}
		o.Zones = append(o.Zones, v.polygons(regions)...)
	}
	return o
}

// Variation tells how speed and cost vary.
func (v *Variant) Variation() Variation { return variationOf(v.media) }

// Estimate returns about the memory of the variant's Site, and the work of building
// it in units of one node of one field.
func (v *Variant) Estimate() (bytes int64, work float64) {
	const edgeBytes = 2 * (40 + 4*entriesPerCapsule) // indexed twice, or once with room to grow
	regions := slices.Concat(v.obstacles, v.addedRegions())
	for i := range v.media {
		regions = append(regions, v.media[i].regions...)
		for q := range v.media[i].quantities() {
			work += 0.25 * float64(v.Nodes())
			if q.formula != nil {
				work += 0.5 * float64(v.Nodes()*q.formula.Terms())
			}
		}
	}
	var edges int64
	for _, reg := range regions {
		vertices, nodes := reg.work(v.extent, v.clearance)
		edges, work = edges+int64(vertices), work+nodes
	}
	for _, m := range v.maps {
		edges += m.corners()
		work += float64(len(m.Cells)) + float64(m.corners())*(edgeWork+v.clearance)*(1+v.clearance)/8
	}
	return 2*v.FieldBytes() + edges*edgeBytes, work
}

// CountEdges returns how many edges the obstacles that are shapes have, a circle
// counting as one, and estimates from above how many the gridded maps have.
func (v *Variant) CountEdges() (ofShapes, ofMaps int64) {
	for _, reg := range slices.Concat(v.obstacles, v.addedRegions()) {
		vertices := 1
		if reg.disc == nil {
			vertices, _ = reg.work(v.extent, 0)
		}
		ofShapes += int64(vertices)
	}
	for _, m := range v.maps {
		ofMaps += m.corners()
	}
	return ofShapes, ofMaps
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
