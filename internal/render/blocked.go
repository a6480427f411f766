package render

import (
	"image"

	"github.com/hedgeway/hedgeway/internal/world"
)

// paintBlockedExactly asks the site about each pixel near a blocked node. A plan's grid may be
// far coarser than its map, and would show walls as steps and narrow doors as shut.
func (c *chart) paintBlockedExactly(speed *world.Raster, site *world.Site) {
	img, l, near := c.ground(), c.lattice(speed), nearBlocked(speed)
	var bare []int
	l.eachPixel(img, func(pixel int, i, j float64) {
		if !near[l.nearest(i, j)] {
			return
		}
		switch at, err := site.Locate(speed.Position(i, j), ""); {
		case err != nil || !site.Free(at):
			img.Pix[pixel] = blocked
		case img.Pix[pixel] == undefined && !defined(speed.Values[l.nearest(i, j)]):
			bare = append(bare, pixel)
		}
	})
	spreadColours(img, bare)
}

// nearBlocked marks the nodes that are blocked or have a blocked neighbour.
func nearBlocked(speed *world.Raster) []bool {
	near := make([]bool, len(speed.Values))
	for node, v := range speed.Values {
		if defined(v) {
			continue
		}
		column, row := node%speed.Width, node/speed.Width
		for j := max(row-1, 0); j <= min(row+1, speed.Height-1); j++ {
			for i := max(column-1, 0); i <= min(column+1, speed.Width-1); i++ {
				near[j*speed.Width+i] = true
			}
		}
	}
	return near
}

// spreadColours gives free pixels, whose nearest node is blocked and so has no value, the band of the nearest pixel that has one.
func spreadColours(img *image.Paletted, bare []int) {
	const mostRounds = 32
	for range mostRounds {
		found, left := map[int]ground{}, bare[:0]
		for _, pixel := range bare {
			for _, beside := range [...]int{pixel - 1, pixel + 1, pixel - img.Stride, pixel + img.Stride} {
				if beside >= 0 && beside < len(img.Pix) && img.Pix[beside] >= firstBand {
					found[pixel] = img.Pix[beside]
				}
			}
			if _, ok := found[pixel]; !ok {
				left = append(left, pixel)
			}
		}
		for pixel, band := range found {
			img.Pix[pixel] = band
		}
		if bare = left; len(found) == 0 {
			return
		}
	}
}
