package main

import (
	"strings"
	"testing"
)

func TestOnlyThePrioritiesChange(t *testing.T) {
	model := strings.NewReplacer("P(", `<property name="tcs:parkingPositionPriority" value="`, ")", `"/>`).Replace
	before := model(`<?xml version="1.0"?>
<model>
  <point name="A &amp; B">
    P(7)
    <property name="other" value="1"/>
    <pointLayout/>
  </point>
  <!-- out of reach -->
  <point name="C">
    P(1)
  </point>
  <point name="D"><outgoingPath name="DA"/></point>
</model>
`)
	want := model(`<?xml version="1.0"?>
<model>
  <point name="A &amp; B">
    <property name="other" value="1"/>
    P(2)
    <pointLayout/>
  </point>
  <!-- out of reach -->
  <point name="C">
  </point>
  <point name="D"><outgoingPath name="DA"/>P(1)</point>
</model>
`)
	if got, err := withPriorities([]byte(before), map[string]int{"D": 1, "A & B": 2}); err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
	if _, err := withPriorities([]byte(before), map[string]int{"E": 1}); err == nil {
		t.Error("a spot of another model was dropped")
	}
}
