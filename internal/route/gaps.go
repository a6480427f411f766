package route

import "github.com/hedgeway/hedgeway/internal/world"

// Points returns the vertices that are not nodes of the grid. They lie about a cell apart along each passage.
func (r *Roadmap) Points() []world.Vec {
	if r == nil {
		return nil
	}
	return r.points[len(r.fastest.Gates):]
}
