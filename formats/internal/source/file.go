package source

import (
	"archive/tar"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/brink/brink/model"
)

// Limits on the size of input, in bytes.
const (
	MaxFile   = 4 << 30 // on disk, or once decompressed
	MaxStream = 1 << 30 // from a pipe, whose size is not known in advance
	// Beyond freeExpansion, compressed data may grow at most maxRatio times.
	freeExpansion = 256 << 20
	maxRatio      = 200
)

// ReadFile returns the content of a file, unpacked.
func ReadFile(name string) ([]byte, error) {
	data, err := readFile(name)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	return Unpack(name, data)
}

func readFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular() || info.Size() == 0:
		return readStream(file)
	case info.Size() > MaxFile:
		return nil, Limitf("a file has at most %d GiB", MaxFile>>30)
	}
	data := make([]byte, info.Size())
	_, err = io.ReadFull(file, data)
	return data, err
}

// ReadStream returns all that r holds, unpacked.
func ReadStream(name string, r io.Reader) ([]byte, error) {
	data, err := readStream(r)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	return Unpack(name, data)
}

// readStream reads in chunks, so that an endless stream is refused before anything is copied.
func readStream(r io.Reader) ([]byte, error) {
	const smallestChunk, largestChunk = 1 << 12, 1 << 22
	var chunks [][]byte
	for size := 0; size <= MaxStream; {
		chunk := bytes.NewBuffer(make([]byte, 0, min(smallestChunk+size, largestChunk)))
		n, err := io.CopyN(chunk, r, int64(chunk.Cap()-bytes.MinRead))
		chunks, size = append(chunks, chunk.Bytes()), size+int(n)
		if errors.Is(err, io.EOF) {
			return bytes.Join(chunks, nil), nil
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, Limitf("a pipe may deliver %d GiB; save it as a file", MaxStream>>30)
}

// Unpack undoes gzip and xz, twice at most, and opens a tar that holds a single text, which is how
// Storm compresses one. It refuses other archives, and what is neither a tar nor a text.
func Unpack(name string, data []byte) ([]byte, error) {
	limit := min(MaxFile, max(freeExpansion, maxRatio*int64(len(data))))
	for range 2 {
		var err error
		switch {
		case bytes.HasPrefix(data, []byte("\x1f\x8b")):
			data, err = gunzip(data, limit)
		case bytes.HasPrefix(data, []byte(xzMagic)):
			data, err = unxz(data, limit)
		}
		if errors.Is(err, model.ErrLimit) {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: the compressed data is damaged or cut short: %w", name, err)
		}
	}
	if IsTar(data) {
		members, err := Members(data)
		if err != nil || len(members) != 1 || members["index.json"] != nil {
			return data, nil //nolint:nilerr // the reader of UMB words the error
		}
		data = slices.Collect(maps.Values(members))[0]
	}
	if err := cmp.Or(checkUnpacked(data), checkEncoding(data)); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return data, nil
}

var otherArchives = map[string]*regexp.Regexp{
	"a zip archive (a spreadsheet is one; save that as CSV)": regexp.MustCompile(`^PK(\x03\x04|\x05\x06|\x07\x08)`),
	"a bzip2 archive": regexp.MustCompile(`^BZh[1-9](1AY&SY|\x17rE8P)`),
	"a zstd archive":  regexp.MustCompile(`^\(\x{fffd}/\x{fffd}`), // a byte that is no UTF-8 matches U+FFFD
	"a 7z archive":    regexp.MustCompile(`^7z\x{fffd}\x{fffd}'\x1c`),
}

func checkUnpacked(data []byte) error {
	for kind, magic := range otherArchives {
		if magic.Match(data) {
			return fmt.Errorf("it is %s; unpack it first, since Brink opens only gzip and xz", kind)
		}
	}
	return nil
}

func errExpansion(limit int64) error {
	return Limitf("it decompresses to more than %d MiB, the most for a file of its size", limit>>20)
}

// gunzip measures the content before it takes the memory for it.
func gunzip(data []byte, limit int64) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(io.Discard, io.LimitReader(r, limit+1))
	if err != nil {
		return nil, err
	}
	if size > limit {
		return nil, errExpansion(limit)
	}
	if err := r.Reset(bytes.NewReader(data)); err != nil {
		return nil, err
	}
	content := make([]byte, size)
	_, err = io.ReadFull(r, content)
	return content, err
}

// IsTar reports whether data is a tar archive.
func IsTar(data []byte) bool {
	const magicAt = 257
	return len(data) >= 512 && string(data[magicAt:magicAt+5]) == "ustar" && bytes.IndexByte(data[:magicAt], 0) >= 0
}

// Members returns the regular files of a tar archive by path, as slices of data.
func Members(data []byte) (map[string][]byte, error) {
	position := bytes.NewReader(data)
	archive, members := tar.NewReader(position), map[string][]byte{}
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return members, nil
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) { // no member is ever written out
			return nil, fmt.Errorf("the archive is damaged or cut short: %w", err)
		}
		name := strings.TrimPrefix(path.Clean("/"+header.Name), "/")
		_, repeated := members[name]
		switch {
		case header.Typeflag == tar.TypeDir:
			continue
		case header.Typeflag != tar.TypeReg || header.PAXRecords["GNU.sparse.major"]+header.PAXRecords["GNU.sparse.size"] != "":
			return nil, fmt.Errorf("%s in the archive is not a plain file", Quote(name))
		case header.Size > int64(position.Len()):
			return nil, fmt.Errorf("the archive is cut short in %s", Quote(name))
		case repeated:
			return nil, fmt.Errorf("the archive holds %s twice", Quote(name))
		}
		members[name] = data[len(data)-position.Len():][:header.Size:header.Size]
	}
}
