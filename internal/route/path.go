package route

import (
	"math"
	"slices"
	"sort"

	"github.com/hedgeway/hedgeway/internal/world"
)

// Point is a place on a path, with the clock and the cost so far.
type Point struct {
	world.Vec
	world.TimeCost
}

// Path is points joined by segments driven at full speed. A repeated position
// is a wait. It is never empty, and no method changes it.
type Path []Point

// Stationary is the path that is at p and has gone nowhere.
func Stationary(p world.Vec) Path { return Path{{Vec: p}} }

// End is the last point.
func (p Path) End() Point { return p[len(p)-1] }

func (p Path) vertices() []world.Vec {
	vertices := make([]world.Vec, len(p))
	for i, q := range p {
		vertices[i] = q.Vec
	}
	return vertices
}

// Then continues p with next, which starts where p ends.
func (p Path) Then(next Path) Path {
	shift := p.End().TimeCost.Add(next[0].TimeCost.Scale(-1))
	joined := slices.Grow(slices.Clone(p), len(next))
	for _, q := range next[1:] {
		joined = append(joined, Point{q.Vec, q.TimeCost.Add(shift)})
	}
	return joined
}

// Reversed is the path driven the other way, from time 0.
func (p Path) Reversed() Path {
	back := make(Path, len(p))
	for i, q := range p {
		back[len(p)-1-i] = Point{q.Vec, p.End().TimeCost.Add(q.TimeCost.Scale(-1))}
	}
	return back
}

// Wait continues p by standing until time t, if that is still to come.
func (p Path) Wait(site *world.Site, t float64) Path {
	if t <= p.End().Time {
		return p
	}
	return append(slices.Clip(p), p.At(site, t))
}

// WithoutFinalWait is p without its final wait.
func (p Path) WithoutFinalWait() Path {
	for len(p) > 1 && p[len(p)-2].Vec == p.End().Vec {
		p = p[:len(p)-1]
	}
	return p
}

// Simplified is p without the vertices that only growing obstacles by Epsilon made, and
// with each wait as a single pair of points.
func (p Path) Simplified(frame *world.Frame) Path {
	kept := Path{p[0]}
	for k := 1; k < len(p)-1; k++ {
		a, b, c := kept.End(), p[k], p[k+1]
		needless := b.Dist(b.Nearest(a.Vec, c.Vec)) <= 16*frame.Epsilon
		if waitEnds, waitBegins := a.Vec == b.Vec, b.Vec == c.Vec; waitEnds || waitBegins {
			needless = waitEnds && (waitBegins || a.Time == b.Time) || waitBegins && b.Time == c.Time
		}
		if !needless {
			kept = append(kept, b)
		}
	}
	if last := p.End(); last.Vec != kept.End().Vec || last.Time > kept.End().Time {
		kept = append(kept, last)
	}
	return kept
}

// Until is the part of p up to time t.
func (p Path) Until(site *world.Site, t float64) Path {
	if t >= p.End().Time {
		return p
	}
	n := max(p.reached(t), 1)
	if p[n-1].Time >= t {
		return p[:n]
	}
	return append(p[:n:n], p.At(site, t))
}

// From is the part of p from time t on.
func (p Path) From(site *world.Site, t float64) Path {
	return append(Path{p.At(site, t)}, p[p.reached(t):]...)
}

// reached counts the points passed by time t.
func (p Path) reached(t float64) int {
	return sort.Search(len(p), func(i int) bool { return p[i].Time > t })
}

// At is where the vehicle is at time t. After the path's end it waits there.
func (p Path) At(site *world.Site, t float64) Point {
	n := max(p.reached(t), 1)
	from := p[n-1]
	switch {
	case t <= from.Time:
		return from
	case n == len(p) || p[n].Vec == from.Vec:
		return Point{from.Vec, world.TimeCost{Time: t, Cost: from.Cost + (t-from.Time)*site.RunningCost(from.Vec)}}
	}
	return between(site, from, p[n], t)
}

// between finds the point of a segment at time t, by Newton's method within a bracket.
func between(site *world.Site, from, to Point, t float64) Point {
	const tolerance, maxSteps = 1e-9, 64
	length, lo, hi := from.Dist(to.Vec), 0.0, 1.0
	share, best := (t-from.Time)/(to.Time-from.Time), from
	for range maxSteps {
		p := from.Lerp(to.Vec, share)
		here := Point{p, from.TimeCost.Add(site.Travel(from.Vec, p))}
		early := t - here.Time
		if early >= -tolerance*(t-from.Time) {
			lo, best = share, here
		} else {
			hi = share
		}
		if math.Abs(early) <= tolerance*(t-from.Time) {
			break
		}
		if share += early / (length * site.Rate(p).Time); !(share > lo && share < hi) {
			share = (lo + hi) / 2
		}
	}
	best.Time = t
	return best
}

// DrivenOn drives the positions of p through another site, and stops short of
// whatever blocks the way there. The first position must be free in that site.
func (p Path) DrivenOn(site *world.Site) Path {
	out := Stationary(p[0].Vec)
	driveTo := func(to world.Vec) (Point, bool) {
		from := out.End()
		if !site.Clear(from.Vec, to) {
			return from, false
		}
		travel := site.Travel(from.Vec, to)
		return Point{to, from.TimeCost.Add(travel)}, travel.Passable()
	}
	for _, q := range p[1:] {
		if next, ok := driveTo(q.Vec); ok {
			out = append(out, next)
			continue
		}
		last, blocked := out.End(), q.Vec
		for last.Dist(blocked) > site.Epsilon {
			middle := last.Lerp(blocked, 0.5)
			if next, ok := driveTo(middle); ok && site.Free(middle) {
				last = next
			} else {
				blocked = middle
			}
		}
		return append(out, last).WithoutFinalWait()
	}
	return out
}
