package client

import "encoding/json"

// unlessNamed leaves out coordinates that are zero beside a name. Without a name, [0, 0] is a point like any other.
func unlessNamed(p Point, name *string) *Point {
	if name != nil && p == (Point{}) {
		return nil
	}
	return &p
}

// MarshalJSON leaves out a Start that is zero beside a StartPlace.
func (s Scenario) MarshalJSON() ([]byte, error) {
	type fields Scenario
	return json.Marshal(struct {
		fields
		Start *Point `json:"start,omitempty"`
	}{fields(s), unlessNamed(s.Start, s.StartPlace)})
}

// MarshalJSON leaves out a Start that is zero beside a StartPlace.
func (r FrontRequest) MarshalJSON() ([]byte, error) {
	type fields FrontRequest
	return json.Marshal(struct {
		fields
		Start *Point `json:"start,omitempty"`
	}{fields(r), unlessNamed(r.Start, r.StartPlace)})
}

// MarshalJSON leaves out a Start that is zero beside a StartPlace.
func (r FieldRequest) MarshalJSON() ([]byte, error) {
	type fields FieldRequest
	return json.Marshal(struct {
		fields
		Start *Point `json:"start,omitempty"`
	}{fields(r), unlessNamed(r.Start, r.StartPlace)})
}

// MarshalJSON leaves out a Start that is zero beside a StartPlace.
func (r SimulationRequest) MarshalJSON() ([]byte, error) {
	type fields SimulationRequest
	return json.Marshal(struct {
		fields
		Start *Point `json:"start,omitempty"`
	}{fields(r), unlessNamed(r.Start, r.StartPlace)})
}

// MarshalJSON leaves out a Start that is zero beside a StartPlace.
func (v Vehicle) MarshalJSON() ([]byte, error) {
	type fields Vehicle
	return json.Marshal(struct {
		fields
		Start *Point `json:"start,omitempty"`
	}{fields(v), unlessNamed(v.Start, v.StartPlace)})
}

// MarshalJSON leaves out a Target that is zero beside a Place.
func (o Outcome) MarshalJSON() ([]byte, error) {
	type fields Outcome
	return json.Marshal(struct {
		fields
		Target *Point `json:"target,omitempty"`
	}{fields(o), unlessNamed(o.Target, o.Place)})
}
