package solver

import "context"

// A stopRule says when a solve may end before its queue is empty.
type stopRule struct {
	limit float32
	goals []int // The indices of the goals that are not yet known to be final.
	// atGoals is whether there were any goals.
	atGoals bool
}

// reached reports whether the solve is over, given that no value will fall below front any more.
func (r *stopRule) reached(u []float32, front float32) bool {
	for len(r.goals) > 0 && u[r.goals[0]] < front {
		r.goals = r.goals[1:]
	}
	return r.limit > 0 && front > r.limit || r.atGoals && len(r.goals) == 0
}

// The states of a node in Fast Marching.
const (
	unseen = iota
	queued
	final
)

// march is Fast Marching (Sethian, 1996), in O(n log n). It lowers u to the
// solution of eq, starting from the nodes in front.
func march(ctx context.Context, u *Field, eq equation, front queue, roadmap *RoadmapSolution, end stopRule) error {
	return marcher{eq, u.Values, u.up(), make([]uint8, len(u.Values)), front, roadmap}.run(ctx, end)
}

// A marcher is the state of Fast Marching.
type marcher struct {
	equation
	u       []float32
	up      int
	state   []uint8
	front   queue
	roadmap *RoadmapSolution
}

func (m marcher) run(ctx context.Context, end stopRule) error {
	const pollEvery = 1 << 12
	eq, values, up, state, front, roadmap := m.equation, m.u, m.up, m.state, m.front, m.roadmap
	offer := func(at int, v float32) {
		if v < values[at] {
			values[at], state[at] = v, queued
			front.push(v, at)
		}
	}
	for count := 0; roadmap.catchUp(&front, 1, offer); count++ {
		if count%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		key, at := front.pop()
		if state[at] == final {
			continue
		}
		if end.reached(values, key) {
			break
		}
		state[at] = final
		roadmap.read(values, at, at+1)
		w, e, s, n := neighbours(at, up)
		for _, next := range [...]int{w, e, s, n} {
			if state[next] == final || eq.closed(next) {
				continue
			}
			w, e, s, n := neighbours(next, up)
			v := eq.update(next, min(values[w], values[e]), min(values[s], values[n]))
			// A node that starts with a value joins the front even if that value stands.
			if v < values[next] || state[next] == unseen {
				values[next], state[next] = min(v, values[next]), queued
				front.push(values[next], next)
			}
		}
	}
	return nil
}

// closed reports whether no path may enter the node at index.
func (e *equation) closed(index int) bool { return e.closing()[index] >= Far }

// closing returns the coefficients that are Far or more at closed nodes.
func (e *equation) closing() []float32 {
	if e.terminal == nil {
		return e.weight
	}
	return e.terminal
}
