package orderlog

import "bytes"

const (
	// fixedBytes covers the headings, dates and zones of a file.
	fixedBytes = 16 << 20
	// bytesPerByte covers the decoded text, its copy, and the names in it.
	bytesPerByte = 3
	// bytesPerOrder covers the columns, twice for sorting.
	bytesPerOrder = 56
	// bytesPerPlace covers a place and its entry in an index.
	bytesPerPlace = 100
)

// Budget returns the memory that Read takes beside the data, and the MaxPlaces that holds it to that.
// Each order may bring two new places, but few logs have so many, so they get only the room that is
// left within a limit. If the rest alone is over the limit, so is the result.
func Budget(data []byte, maxOrders int, limit int64) (size int64, maxPlaces int) {
	const fewestPlaces = 10_000
	count := func(c byte) int { return bytes.Count(data, []byte{c}) }
	orders := int64(min(max(count('\n'), count('\r'), count('{'))+1, maxOrders))
	size = fixedBytes + bytesPerByte*int64(len(data)) + bytesPerOrder*orders
	places := min(2*orders, max((limit-size)/bytesPerPlace, fewestPlaces))
	return size + bytesPerPlace*places, int(places)
}
