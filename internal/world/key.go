package world

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
)

// Key is a hash of content.
type Key = [sha256.Size]byte

// Digest collects values into a Key. Each value is framed, so different lists differ.
type Digest struct{ data []byte }

// Key returns the hash of what has been added.
func (d *Digest) Key() Key { return sha256.Sum256(d.data) }

// Numbers adds a list of numbers.
func (d *Digest) Numbers(values ...float64) *Digest {
	d.data = binary.AppendUvarint(append(d.data, 'n'), uint64(len(values)))
	for _, v := range values {
		d.data = binary.LittleEndian.AppendUint64(d.data, math.Float64bits(v+0))
	}
	return d
}

// Indices adds a list of whole numbers.
func (d *Digest) Indices(values ...int) *Digest {
	d.data = binary.AppendUvarint(append(d.data, 'i'), uint64(len(values)))
	for _, v := range values {
		d.data = binary.AppendVarint(d.data, int64(v))
	}
	return d
}

// Text adds a string.
func (d *Digest) Text(s string) *Digest {
	d.data = append(binary.AppendUvarint(append(d.data, 't'), uint64(len(s))), s...)
	return d
}

// Include adds another key.
func (d *Digest) Include(k Key) *Digest { return d.Text(string(k[:])) }

func (d *Digest) flag(name string, set bool) {
	if set {
		d.Text(name)
	}
}

func (d *Digest) frame(f *Frame) {
	d.Numbers(f.corner.X, f.corner.Y, f.heading.X, f.heading.Y, f.Cell, f.extent.lo.X, f.extent.hi.X, f.extent.hi.Y)
	d.flag("wgs84", f.wgs84)
}

func (d *Digest) regions(regions []region) {
	for _, reg := range regions {
		d.Text("figure").flag("disc", reg.disc != nil) // These words are part of scenario_hash, which callers keep.
		for _, o := range reg.outlines {
			d.Text("outline")
			for _, ring := range o {
				d.Text("ring")
				for _, v := range ring {
					d.Numbers(v.X, v.Y)
				}
			}
		}
	}
}

func (d *Digest) quantity(name string, q *Quantity) {
	switch {
	case q == nil:
	case q.Layer != nil:
		d.Text(name).Text(q.Layer.Map.ID).Numbers(q.Layer.Scale)
		if f := q.Layer.Filter; f != nil && *f != DefaultSpeedFilter {
			d.Numbers(f.Base, f.Multiplier)
		}
	case q.Formula != "":
		d.Text(name).Text(q.Formula)
	default:
		d.Text(name).Numbers(q.Number)
	}
}
