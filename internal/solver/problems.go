package solver

// Seed is a node with a known upper bound on its value.
type Seed struct {
	Node
	Value float32
}

// Eikonal is |∇u| = Cost, with u no higher than its seeds.
type Eikonal struct {
	// Cost is what one grid step costs at each node.
	Cost  *Field
	Seeds []Seed
	// Limit, when positive, ends the solve once every value up to it is final.
	// Any value above it is then only an upper bound, or Far.
	Limit float32
	// Goals, when given, end the solve in the same way once all of them are final.
	Goals []Node
	// Roadmap, when given, carries the solution between nodes. It is solved in place, from its own seeds too.
	Roadmap *RoadmapSolution
}

// Discounted is the obstacle problem max(u − Terminal, Rate·(u − Terminal) + |∇u|/Time) = 0:
// u is the least mean of Terminal at the place where an exponential clock stops the vehicle.
type Discounted struct {
	// Time is how long one grid step takes at each node.
	Time *Field
	// Terminal is Far at nodes that the vehicle must keep off.
	Terminal *Field
	Rate     float64
}

// Evolution is v_t − |∇v|/Time + Running + λ(t)(Payoff − v) = 0 for t from 0 to
// Steps·Dt, where v equals Terminal. It is solved backwards in time.
type Evolution struct {
	// Time is how long one grid step takes at each node.
	Time *Field
	// Terminal is Far at nodes that the vehicle must keep off throughout.
	Terminal *Field
	// Running is the cost of a unit of time at each node; nil means none.
	Running *Field
	// Dt must not exceed the stable step of Time.
	Dt    float64
	Steps int

	// Stop[n] is the chance that the process ends during step n, given that it
	// has not ended before; it then pays Payoff. nil means that it never does.
	Stop   []float32
	Payoff *Field

	// Reach, when given, is the earliest time at which the vehicle can be at
	// each node, on a clock that reads Start at t = 0. Only what it can reach
	// is solved; v is unspecified, but no lower than the truth, elsewhere.
	Reach *Field
	Start float64
}

// Step is a point of a walk over the grid. The Nodes of consecutive steps are
// equal or 4-neighbours, and all are open.
type Step struct {
	Node
	// X and Y follow the true direction of descent, within a cell of Node.
	X, Y float64
	// Time is when the vehicle is here, in a walk through an Evolution.
	Time float64
}
