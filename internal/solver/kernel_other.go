//go:build !amd64

package solver

func vectorRoutines(Kernel) *routines { return nil }
