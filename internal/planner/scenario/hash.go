package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

var stableTypeNames = strings.NewReplacer("risk.Sensitive", "planner.RiskSensitive", "risk.", "planner.", "reveal.", "planner.")

// Hash identifies the question, whatever its spelling. The seed is left out.
func (p *Problem) Hash() string {
	d := new(world.Digest)
	if p.Layout != nil {
		p.addLayout(d)
	} else {
		base := p.asGiven.Base.Key()
		d.Include(base).Numbers(p.Start.X, p.Start.Y, p.Snap, p.Elapsed)
		for _, o := range p.Listed {
			d.Text(o.ID).Include(cmp.Or(o.changed, base)).Numbers(o.Target.X, o.Target.Y, o.Probability).Text(strconv.FormatBool(o.ruledOut))
		}
	}
	if p.MoveCost > 0 {
		d.Numbers(p.MoveCost)
	}
	if p.Waiting != nil {
		p.Waiting.AddTo(d)
	}
	// Callers keep hashes, so the text must not depend on where in the code a type lives.
	terms := stableTypeNames.Replace(fmt.Sprintf("%#v %#v", p.Reveal, p.Objective))
	d.Text(fmt.Sprintf("%s %v %v", terms, p.Constraints.Chance, p.HighAccuracy)).Numbers(p.MaxRemaining())
	if p.Demand != nil {
		d.Text(p.Demand.Density)
		for _, s := range p.Demand.Samples {
			d.Numbers(s.X, s.Y, s.Weight)
		}
	}
	key := d.Key()
	return fmt.Sprintf("%x", key[:16])
}

func (p *Problem) addLayout(d *world.Digest) {
	add := func(at travel.Location, c *world.Changes) {
		if point, named := p.Layout.Names[at.Name]; named {
			at.At = point
		}
		d.Text(at.Name).Text(at.Level).Numbers(at.At.X, at.At.Y, p.Layout.FullSpeed(c))
		if c != nil {
			for _, id := range slices.Compact(slices.Sorted(slices.Values(c.Closed))) {
				d.Text(id)
			}
		}
	}
	d.Include(p.Layout.Key())
	add(p.StartLocation(), &world.Changes{Closed: p.World.Closed})
	d.Numbers(p.Snap, p.Elapsed)
	for _, o := range p.Listed {
		add(o.location, o.Changes)
		d.Numbers(o.Probability).Text(o.ID).Text(strconv.FormatBool(o.ruledOut))
	}
}
