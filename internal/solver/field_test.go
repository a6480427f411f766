package solver

import (
	"slices"
	"strings"
	"testing"
)

func TestNeighboursAgreeWithIndex(t *testing.T) {
	g := Grid{35, 50}
	for n := range nodes(g) {
		w, e, s, north := neighbours(g.Index(n), g.up())
		got := [...]Node{g.NodeAt(w), g.NodeAt(e), g.NodeAt(s), g.NodeAt(north)}
		if got != [...]Node{{n.I - 1, n.J}, {n.I + 1, n.J}, {n.I, n.J - 1}, {n.I, n.J + 1}} {
			t.Fatalf("the neighbours of %v are %v", n, got)
		}
	}
}

func TestAReleasedFieldIsReusedOnceAndFilledAfresh(t *testing.T) {
	g := Grid{333, 222}
	f := NewField(g, 1)
	memory, clone := &f.Values[0], f.Clone()
	f.Release()
	f.Release()
	(*Field)(nil).Release()
	first, second := NewField(g, 2), NewField(g, 3)
	if &first.Values[0] != memory {
		t.Error("the memory was not reused")
	}
	for i, f := range []*Field{clone, first, second} {
		if slices.ContainsFunc(f.Values, func(v float32) bool { return v != float32(i+1) }) {
			t.Errorf("field %d holds a stray value", i+1)
		}
	}
}

func TestTheFreeListDropsItsOldestBuffers(t *testing.T) {
	var list freeList
	const third = SpareBytes / 4 / 3
	memory := make([]float32, third)
	for n := range 4 {
		list.give(memory[:third-n])
	}
	if list.bytes > SpareBytes || list.find(third) != nil || list.find(third-1) == nil {
		t.Errorf("holds %d bytes in %d buffers", list.bytes, len(list.buffers))
	}
}

func TestParseKernel(t *testing.T) {
	for _, k := range []Kernel{Heap, Go, AVX2, AVX512} {
		got, err := ParseKernel(k.String())
		if slices.Contains(Available(), k) != (err == nil) || err == nil && got != k {
			t.Errorf("%v: got %v, %v", k, got, err)
		}
	}
	if got, err := ParseKernel("auto"); got != Fastest() || err != nil {
		t.Errorf("auto: got %v, %v", got, err)
	}
	if _, err := ParseKernel("neon"); err == nil || !strings.Contains(err.Error(), "heap go") {
		t.Errorf("an unknown name gives %v", err)
	}
}

func TestPreallocateStaysWithinHalfOfTheSpares(t *testing.T) {
	spares.buffers, spares.bytes = nil, 0
	g := Grid{1000, 1000}
	Preallocate(g, 2)
	if len(spares.buffers) != 2 {
		t.Fatalf("%d buffers are ready, want 2", len(spares.buffers))
	}
	if NewField(g, Far); len(spares.buffers) != 1 {
		t.Error("a new field did not take one")
	}
	if Preallocate(g, 100); spares.bytes > SpareBytes/2 || spares.bytes < SpareBytes/4 {
		t.Errorf("%d bytes are ready", spares.bytes)
	}
}
