package solver

func vectorRoutines(Kernel) *routines { return nil }
