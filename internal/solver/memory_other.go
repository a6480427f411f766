//go:build !linux

package solver

func adviseHugePages([]float32) {}
