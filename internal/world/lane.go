package world

import "math"

// Plane returns a conversion of the layout's points to metres east and north of its first node.
func (l *Layout) Plane() func(Point) Vec {
	return func(p Point) Vec { return l.Offset(l.Nodes[0].At, p) }
}

// Offset is the step from a to b in metres, at the scale that holds at a.
func (l *Layout) Offset(a, b Point) Vec {
	d := Vec(b).Sub(Vec(a))
	if !l.WGS84 {
		return d
	}
	unit := metresPerDegree(a.Y)
	return Vec{math.Remainder(d.X, 360) * unit.X, d.Y * unit.Y}
}

// LaneLine returns the points of a lane from its From to its To, and the share of the line's length at each.
func (l *Layout) LaneLine(lane *Lane) (points []Point, shares []float64) {
	points = append(append(append(make([]Point, 0, len(lane.Via)+2), l.Nodes[lane.From].At), lane.Via...), l.Nodes[lane.To].At)
	shares = make([]float64, len(points))
	for k := 1; k < len(points); k++ {
		shares[k] = shares[k-1] + l.Offset(points[k-1], points[k]).Len()
	}
	if length := shares[len(shares)-1]; length > 0 {
		for k := range shares {
			shares[k] /= length
		}
	}
	return points, shares
}

// LaneLength is a lane's Length, or else that of its line.
func (l *Layout) LaneLength(lane *Lane) (length float64) {
	if lane.Length > 0 {
		return lane.Length
	}
	at := l.Nodes[lane.From].At
	for _, p := range lane.Via {
		length, at = length+l.Offset(at, p).Len(), p
	}
	return length + l.Offset(at, l.Nodes[lane.To].At).Len()
}

// SpeedAt is how fast a vehicle of the given full speed may drive on the lane.
func (lane *Lane) SpeedAt(full float64) float64 {
	speed := full
	for _, limit := range [...]float64{lane.Speed, lane.SpeedShare * full} {
		if limit > 0 {
			speed = min(speed, limit)
		}
	}
	return speed
}

// Key is equal for layouts on which every plan is the same.
func (l *Layout) Key() Key {
	d := new(Digest)
	d.flag("wgs84", l.WGS84)
	for _, n := range l.Nodes {
		d.Text(n.ID).Text(n.Level).Numbers(n.At.X, n.At.Y).flag("parking", n.Parking)
		d.flag("closed", n.Closed)
	}
	for _, lane := range l.Lanes {
		d.Text(lane.ID).Numbers(float64(lane.From), float64(lane.To), lane.Time, lane.Length, lane.Speed, lane.SpeedShare).flag("two-way", lane.TwoWay)
		d.flag("closed", lane.Closed)
		for _, p := range lane.Via {
			d.Numbers(p.X, p.Y)
		}
	}
	for _, s := range l.Stations {
		d.Text(s.ID).Indices(s.Nodes...)
	}
	return d.Key()
}
