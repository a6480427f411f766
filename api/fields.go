package api

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/contour"
	"github.com/hedgeway/hedgeway/internal/export"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/render"
	"github.com/hedgeway/hedgeway/internal/world"
)

// The headers that place a raster in the world.
const (
	originHeader = "Hedgeway-Origin"
	acrossHeader = "Hedgeway-Across"
	upHeader     = "Hedgeway-Up"
	levelHeader  = "Hedgeway-Level"
)

const (
	// The length of contours is not known until the field is solved. They get
	// an allowance of memory, and are refused if they would outgrow it.
	contourBytes  = 256 << 20
	contourShare  = 8 // of the pool's memory, if that is less
	bytesPerPoint = 128
)

func (c encoders) field(request *wire.FieldRequest, q *planner.FieldQuery, out output) (encoder[*planner.Field], error) {
	allowance := min(contourBytes, c.poolMemory/contourShare)
	if l := q.World.Layout; l != nil {
		if allowance = lanesBytes + bytesPerFeature*int64(len(l.Nodes)); out.format == asNPY {
			return encoder[*planner.Field]{}, fault.Invalid("", "a field on a layout has a value for each node, and no raster; ask for format=geojson")
		}
	}
	switch out.format {
	case asNPY:
		if request.Levels != nil {
			return encoder[*planner.Field]{}, fault.Invalid("/levels", "a raster has no levels; remove them, or ask for another format")
		}
		return encoder[*planner.Field]{encode: rasterReply}, nil
	case asSVG, asPNG:
		e := drawn(out.format, func(field *planner.Field) (*render.Picture, error) {
			if err := checkContours(field, nil, allowance); err != nil {
				return nil, err
			}
			return render.Field(field.Scene, field, levelsOf(request.Levels, field), out.options.Get("level"))
		})
		e.bytes += allowance
		return e, nil
	}
	return encoder[*planner.Field]{bytes: allowance, encode: func(field *planner.Field, took time.Duration) (reply, error) {
		levels := levelsOf(request.Levels, field)
		if err := checkContours(field, levels, allowance); err != nil {
			return reply{}, err
		}
		features, err := export.FieldGeoJSON(field, levels, q.World.WGS84, out.options.Get("level"))
		if err != nil {
			return reply{}, err
		}
		return jsonReply(convert.Features(features, field.Report, took))
	}}, nil
}

// levelsOf returns the levels asked for, in rising order. A set has none by default.
func levelsOf(asked *wire.Levels, field *planner.Field) []float64 {
	if asked == nil {
		if field.Level != nil || field.Layout != nil {
			return nil
		}
		return contour.Levels(&field.Raster, contour.DefaultLevels)
	}
	if count, err := asked.AsLevelCount(); err == nil {
		return contour.Levels(&field.Raster, int(count))
	}
	list, _ := asked.AsLevelList() // The schema allows nothing else.
	slices.Sort(list)
	return slices.Compact(list)
}

// checkContours counts the points of a field's outline and contours, which is
// one for each level that passes between two neighbouring nodes.
func checkContours(field *planner.Field, levels []float64, allowance int64) error {
	if field.Layout != nil {
		return nil
	}
	points := crossings(&field.Raster, func(v float64) int {
		if math.IsInf(v, 1) {
			return -1
		}
		band, _ := slices.BinarySearch(levels, v)
		return band
	})
	if field.Level != nil {
		points += crossings(&field.Raster, func(v float64) int {
			if v <= *field.Level {
				return 0
			}
			return 1
		})
	}
	if limit := allowance / bytesPerPoint; points > limit {
		return fault.New(fault.TooLarge, "", "the contours have %d points, over the limit of %d that follows from --memory-mb; "+
			"ask for fewer levels, a coarser resolution or format=npy", points, limit)
	}
	return nil
}

// crossings sums the differences in band between neighbours, but for those in band -1.
func crossings(r *world.Raster, band func(v float64) int) (n int64) {
	below := slices.Repeat([]int{-1}, r.Width)
	for row := range slices.Chunk(r.Values, r.Width) {
		left := -1
		for i, v := range row {
			here := band(float64(v))
			for _, other := range [...]int{left, below[i]} {
				if here >= 0 && other >= 0 {
					n += int64(max(here-other, other-here))
				}
			}
			left, below[i] = here, here
		}
	}
	return n
}

func rasterReply(field *planner.Field, _ time.Duration) (reply, error) {
	number := func(v float64) string { return strconv.FormatFloat(v+0, 'g', -1, 64) } // Adding 0 turns −0 into 0.
	pair := func(p world.Point) string { return number(p.X) + "," + number(p.Y) }
	r := &field.Raster
	header := map[string]string{originHeader: pair(r.Origin), acrossHeader: pair(r.Across), upHeader: pair(r.Up)}
	if field.Level != nil {
		header[levelHeader] = number(*field.Level)
	}
	return reply{body: export.NPY(r), header: header}, nil
}
