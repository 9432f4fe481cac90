package source

import (
	"bytes"
	"errors"
	"io"

	"github.com/ulikunitz/xz"
)

const (
	xzMagic = "\xfd7zXZ\x00"
	// maxDictionary is four times what the strongest preset of xz asks for.
	maxDictionary = 256 << 20
)

var errXZ = errors.New("it does not have the structure of an xz stream")

// unxz reads the sizes first. The decoder is slow, and allocates whatever dictionary a block asks for.
func unxz(data []byte, limit int64) ([]byte, error) {
	sizes := xzSizes{rest: data}
	for len(sizes.rest) > 0 {
		if err := sizes.stream(); err != nil {
			return nil, err
		}
	}
	if sizes.content > limit {
		return nil, errExpansion(limit)
	}
	if sizes.dictionaries > maxDictionary+4*sizes.content {
		return nil, Limitf("its xz dictionaries are larger than %d MiB", maxDictionary>>20)
	}
	r, err := xz.ReaderConfig{DictCap: 4096}.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	content := make([]byte, sizes.content)
	if _, err := io.ReadFull(r, content); err != nil {
		return nil, err
	}
	if extra, err := io.CopyN(io.Discard, r, 1); !errors.Is(err, io.EOF) || extra > 0 { // verifies the last checksum
		return nil, errors.Join(errXZ, err)
	}
	return content, nil
}

// xzSizes adds up what the headers of xz data declare (The .xz File Format 1.x, sections 2 to 4).
type xzSizes struct {
	rest                  []byte
	content, dictionaries int64
	short                 bool // whether the data ended early
}

// take passes over n bytes, or all that are left, and returns them as a big-endian number.
func (x *xzSizes) take(n int) (value int) {
	if n > len(x.rest) {
		x.rest, x.short = nil, true
		return 0
	}
	for _, b := range x.rest[:min(n, 2)] {
		value = value<<8 | int(b)
	}
	x.rest = x.rest[n:]
	return value
}

func (x *xzSizes) varint() (value int) {
	for shift := 0; ; shift += 7 {
		b := x.take(1)
		if value |= b & 0x7f << min(shift, 56); b < 0x80 {
			return value
		}
	}
}

// pad passes to the next multiple of four bytes from the point where so many were left.
func (x *xzSizes) pad(left int) { x.take((len(x.rest) - left) & 3) }

func (x *xzSizes) stream() error {
	if !bytes.HasPrefix(x.rest, []byte(xzMagic)) {
		return errXZ
	}
	start := len(x.rest)
	x.take(len(xzMagic))
	checksum := [16]int{1: 4, 4: 8, 10: 32}[x.take(2)&15]
	x.take(4)
	for len(x.rest) > 0 && x.rest[0] != 0 {
		x.block()
		x.pad(start)
		x.take(checksum)
	}
	x.take(1) // the index: a count, and two sizes for each block
	for sizes := 2 * x.varint(); sizes > 0 && !x.short; sizes-- {
		x.varint()
	}
	x.pad(start)
	x.take(4 + 12) // its checksum, and the footer
	if x.rest = bytes.TrimLeft(x.rest, "\x00"); x.short {
		return io.ErrUnexpectedEOF
	}
	return nil
}

func (x *xzSizes) block() {
	headerEnd := len(x.rest) - 4*(int(x.rest[0])+1)
	flags := x.take(2)
	for _, statedSize := range []int{0x40, 0x80} {
		if flags&statedSize != 0 {
			x.varint()
		}
	}
	x.take(2) // the ID of the one filter that the decoder accepts, LZMA2, and the length of its property
	bits := x.take(1) & 0x3f
	x.dictionaries += int64(2|bits&1) << (bits/2 + 11)
	x.take(max(0, len(x.rest)-headerEnd))
	for control := x.take(1); control != 0; control = x.take(1) {
		size := x.take(2) + 1
		stored := size
		if control >= 0x80 { // a compressed chunk
			size, stored = size+control&0x1f<<16, x.take(2)+1
		}
		if control >= 0xc0 { // with new properties
			stored++
		}
		x.take(stored)
		x.content += int64(size)
	}
}
