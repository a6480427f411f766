package solver

// Kernel is one implementation of the solvers.
type Kernel int

// Fastest returns the best kernel that this processor runs.
func Fastest() Kernel { return 0 }
