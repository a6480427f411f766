package travel

import (
	"fmt"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Place is a free point, and the coordinates that an answer gives for it.
type Place struct {
	world.Vec
	Point world.Point
}

// Label describes a start or a target in messages.
type Label struct {
	Name    string
	Pointer string
	// Blocked is the code of the error if it is blocked.
	Blocked fault.Code
}

// Place finds the free point for a start or a target. If snap had to move it, warning says so.
func (g *Ground) Place(p world.Point, snap float64, label Label) (at Place, warning string, err error) {
	v, err := g.Locate(p, label.Pointer)
	if err != nil {
		return at, "", err
	}
	if free, ok := g.FreeBeside(v); ok {
		return Place{free, p}, "", nil
	}
	mend := "move it, or set snap to let it be moved"
	if snap > 0 {
		if free, ok := g.SnapOnSide(v, snap/g.Cell); ok {
			to := g.Point(free)
			return Place{free, to}, fmt.Sprintf("%s is blocked at [%g, %g]; snap moved it by %.3g to [%.10g, %.10g]",
				label.Name, p.X, p.Y, free.Dist(v)*g.Cell, to.X, to.Y), nil
		}
		mend = fmt.Sprintf("nothing is free within snap = %g without crossing an obstacle, so move it or raise snap", snap)
	}
	return at, "", fault.New(label.Blocked, label.Pointer, "%s at [%g, %g] %s; %s", label.Name, p.X, p.Y, g.Obstruction(v), mend)
}
