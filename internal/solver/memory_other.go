//go:build !linux

package solver

func adviseMemory([]float32) {}
