package umb

import (
	"encoding/binary"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// archive hands out members whose sizes it has checked.
type archive map[string][]byte

// array is a list of items of one width. An absent one is nil, and stands for zeros.
type array struct {
	data  []byte
	width int
}

func (a archive) array(name string, count, width int) array {
	data, present := a[name]
	if present && len(data) != count*width {
		source.Failf("%s has %d bytes, but index.json calls for %d", name, len(data), count*width)
	}
	return array{data, width}
}

func (a array) item(i int) []byte { return a.data[i*a.width:][:a.width] }

// number requires a width of 4 or 8.
func (a array) number(i int) uint64 {
	switch {
	case a.data == nil:
		return 0
	case a.width == 4:
		return uint64(binary.LittleEndian.Uint32(a.item(i)))
	}
	return binary.LittleEndian.Uint64(a.item(i))
}

// indices returns an array whose numbers are all below a bound.
func (a archive) indices(name string, count, width, bound int) array {
	list := a.array(name, count, width)
	for i := range len(list.data) / width {
		if n := list.number(i); n >= uint64(bound) {
			source.Failf("entry %d of %s is %d, but index.json allows only numbers below %d", i, name, n, bound)
		}
	}
	return list
}

// ranges gives each index a range of others. An absent one gives i the range of i alone.
type ranges struct{ offsets array }

func (a archive) ranges(name string, count, total int) ranges {
	offsets := a.array(name, count+1, 8)
	if offsets.data == nil {
		if count != total {
			source.Failf("%s is missing", name)
		}
		return ranges{}
	}
	ascending := offsets.number(0) == 0 && offsets.number(count) == uint64(total)
	for i := 0; i < count && ascending; i++ {
		ascending = offsets.number(i) <= offsets.number(i+1)
	}
	if !ascending {
		source.Failf("the offsets in %s do not ascend from 0 to %d", name, total)
	}
	return ranges{offsets}
}

func (r ranges) of(i int) (first, end int) {
	if r.offsets.data == nil {
		return i, i + 1
	}
	return int(r.offsets.number(i)), int(r.offsets.number(i + 1))
}

func bitSetWords(count int) int { return (count + 63) / 64 }

// stateSet reads a bit for each state. An absent set is empty.
func (a archive) stateSet(name string, states int) model.StateSet {
	bits := a.array(name, bitSetWords(states), 8).data
	if bits == nil {
		return model.StateSet{}
	}
	return model.SetOf(states, func(s model.State) bool { return bits[s/8]>>(s%8)&1 != 0 })
}

// bitsAt returns the number in at most 64 bits from a given bit on.
func bitsAt(data []byte, at, size int) (value uint64) {
	for done := 0; done < size; {
		shift := (at + done) % 8
		value |= uint64(data[(at+done)/8]>>shift) << done
		done += 8 - shift
	}
	return value & (1<<size - 1)
}

// putBits is the inverse of bitsAt, on bits that are still zero.
func putBits(data []byte, at int, value uint64) {
	for value != 0 {
		shift := at % 8
		data[at/8] |= byte(value << shift)
		at, value = at+8-shift, value>>(8-shift)
	}
}
