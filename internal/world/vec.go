package world

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// Vec is a position or displacement in grid units: node (i, j) lies at (i, j).
type Vec struct{ X, Y float64 }

// NodeVec is the position of a node.
func NodeVec(n solver.Node) Vec { return Vec{float64(n.I), float64(n.J)} }

// Add returns v + w.
func (v Vec) Add(w Vec) Vec { return Vec{v.X + w.X, v.Y + w.Y} }

// Sub returns v − w.
func (v Vec) Sub(w Vec) Vec { return Vec{v.X - w.X, v.Y - w.Y} }

// Scale returns k·v.
func (v Vec) Scale(k float64) Vec { return Vec{k * v.X, k * v.Y} }

// Dot returns the scalar product.
func (v Vec) Dot(w Vec) float64 { return v.X*w.X + v.Y*w.Y }

// Cross is positive when w points to the left of v.
func (v Vec) Cross(w Vec) float64 { return v.X*w.Y - v.Y*w.X }

// Len returns the length.
func (v Vec) Len() float64 { return math.Sqrt(v.Dot(v)) }

// Dist returns the distance to w.
func (v Vec) Dist(w Vec) float64 { return v.Sub(w).Len() }

// Left returns v turned a quarter counter-clockwise.
func (v Vec) Left() Vec { return Vec{-v.Y, v.X} }

// Lerp returns the point a share s of the way to w.
func (v Vec) Lerp(w Vec, s float64) Vec { return v.Add(w.Sub(v).Scale(s)) }

// Unit returns v with length 1, or zero for zero.
func (v Vec) Unit() Vec {
	if n := v.Len(); n > 0 {
		return v.Scale(1 / n)
	}
	return v
}

// Turn returns v turned counter-clockwise by angle.
func (v Vec) Turn(angle float64) Vec {
	sin, cos := math.Sincos(angle)
	return v.Scale(cos).Add(v.Left().Scale(sin))
}

// Nearest returns the point of segment ab that is closest to v.
func (v Vec) Nearest(a, b Vec) Vec {
	d := b.Sub(a)
	switch along, length := v.Sub(a).Dot(d), d.Dot(d); {
	case along <= 0:
		return a
	case along >= length:
		return b
	default:
		return a.Add(d.Scale(along / length))
	}
}

// Node returns the closest node, which may lie outside the grid.
func (v Vec) Node() solver.Node {
	return solver.Node{I: int(math.Floor(v.X + 0.5)), J: int(math.Floor(v.Y + 0.5))}
}

func (v Vec) transposed() Vec { return Vec{v.Y, v.X} }

// box is an axis-aligned extent in grid units.
type box struct{ lo, hi Vec }

func (b box) contains(p Vec) bool {
	return p.X >= b.lo.X && p.X <= b.hi.X && p.Y >= b.lo.Y && p.Y <= b.hi.Y
}

func (b box) overlaps(c box) bool {
	return b.hi.X > c.lo.X && b.lo.X < c.hi.X && b.hi.Y > c.lo.Y && b.lo.Y < c.hi.Y
}

func (b box) grown(by float64) box { return box{b.lo.Sub(Vec{by, by}), b.hi.Add(Vec{by, by})} }

func (b box) clamp(p Vec) Vec {
	return Vec{min(max(p.X, b.lo.X), b.hi.X), min(max(p.Y, b.lo.Y), b.hi.Y)}
}

func (b box) with(p Vec) box {
	return box{Vec{min(b.lo.X, p.X), min(b.lo.Y, p.Y)}, Vec{max(b.hi.X, p.X), max(b.hi.Y, p.Y)}}
}

// integersIn returns the first and last of 0..n-1 that lie in [lo, hi].
func integersIn(lo, hi float64, n int) (first, last int) {
	return int(math.Ceil(min(max(lo, 0), float64(n)))), int(math.Floor(max(min(hi, float64(n-1)), -1)))
}
