// Package source turns files as people save them into plain bytes and lines, and raises faults at places in them.
package source

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/brink/brink/model"
)

// Text returns data as UTF-8 with "\n" at the ends of lines and no byte-order mark. UTF-16 and
// UTF-32 are known by their mark or their zero bytes; a byte that is no UTF-8 is Windows-1252.
// Clean text is returned as it is, not copied.
func Text(data []byte) []byte {
	if wide := wideEncoding(data); wide != nil {
		if decoded, err := wide.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	data = bytes.TrimLeft(data, "\uFEFF")
	data = bytes.TrimSuffix(data, []byte("\x1a")) // the end-of-file mark of DOS
	if !utf8.Valid(data) {
		data = fromWindows1252(data)
	}
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(data, []byte("\r\r\n"), []byte("\n"))
		data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	return data
}

// IsLegacy reports whether Text takes some of data for Windows-1252.
func IsLegacy(data []byte) bool { return wideEncoding(data) == nil && !utf8.Valid(data) }

// checkEncoding refuses data that is too far from UTF-8 to be a text, and would triple in Text.
func checkEncoding(data []byte) error {
	const mostStray = 1 << 22
	if len(data) <= mostStray || !IsLegacy(data) {
		return nil
	}
	for stray := 0; len(data) > 0; {
		r, size := utf8.DecodeRune(data)
		if data = data[size:]; r == utf8.RuneError && size == 1 {
			stray++
		}
		if stray > mostStray {
			return Limitf("more than %d MiB of it are not UTF-8, so it is hardly a text", mostStray>>20)
		}
	}
	return nil
}

func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	switch start := string(data[:4]); {
	case start == "\xff\xfe\x00\x00", start[0] != 0 && start[1:] == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start == "\x00\x00\xfe\xff", start[3] != 0 && start[:3] == "\x00\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case start[:2] == "\xff\xfe", start[0] != 0 && start[1] == 0 && start[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case start[:2] == "\xfe\xff", start[0] == 0 && start[1] != 0 && start[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func fromWindows1252(data []byte) []byte {
	text := make([]byte, 0, len(data)+len(data)/8)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}

// Place returns the file, the line and the column of a byte.
func Place(name string, text []byte, offset int) string {
	before := text[:min(offset, len(text))]
	line := bytes.Count(before, []byte("\n")) + 1
	column := utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:]) + 1
	return fmt.Sprintf("%s:%d:%d", name, line, column)
}

// Quote quotes a piece of input for a message, cut short if it is long.
func Quote[Text string | []byte](text Text) string {
	const longest = 60
	if len(text) <= longest {
		return fmt.Sprintf("%q", text)
	}
	return fmt.Sprintf("%q…", bytes.ToValidUTF8([]byte(text[:longest]), nil))
}

// Limitf returns an error that reports a stated limit.
func Limitf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", model.ErrLimit, fmt.Sprintf(format, args...))
}
