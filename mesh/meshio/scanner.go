package meshio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// scanner reads words, numbers and bytes. It refuses the file where they are not as expected.
type scanner struct {
	data     []byte
	pos      int
	last     int              // where the latest item begins
	order    binary.ByteOrder // nil in a text file
	comments bool             // whether # begins a comment
}

func (s *scanner) locate(at int) *Error {
	place := &Error{Offset: at}
	if before := s.data[:at]; s.order == nil {
		if place.Line = 1 + bytes.Count(before, []byte("\n")); place.Line == 1 {
			place.Line += bytes.Count(before, []byte("\r"))
		}
	}
	return place
}

func (s *scanner) refuse(err error) {
	place := s.locate(s.last)
	place.Err = err
	panic(refusal{place})
}

func (s *scanner) corrupt(format string, args ...any) {
	s.refuse(fmt.Errorf("%w: %s", ErrCorrupt, fmt.Sprintf(format, args...)))
}

func (s *scanner) unsupported(format string, args ...any) {
	s.refuse(fmt.Errorf("%w: %s", ErrUnsupported, fmt.Sprintf(format, args...)))
}

func (s *scanner) unexpected(want string, got []byte) {
	if len(got) == 0 {
		s.corrupt("it ends where %s should follow", want)
	}
	s.corrupt("expected %s, found %.40q", want, got)
}

func isSpace(c byte) bool   { return c <= ' ' && (c == ' ' || '\t' <= c && c <= '\r') }
func isNewline(c byte) bool { return c == '\n' || c == '\r' }

// more skips to the next word and reports whether there is one.
func (s *scanner) more() bool {
	for s.pos < len(s.data) {
		if c := s.data[s.pos]; isSpace(c) {
			s.pos++
		} else if c == '#' && s.comments {
			s.line()
		} else {
			return true
		}
	}
	return false
}

// moreOnLine reports whether another word follows on the same line.
func (s *scanner) moreOnLine() bool {
	for s.pos < len(s.data) && (s.data[s.pos] == ' ' || s.data[s.pos] == '\t') {
		s.pos++
	}
	return s.pos < len(s.data) && !isNewline(s.data[s.pos]) && (!s.comments || s.data[s.pos] != '#')
}

// line returns the rest of the line, trimmed, and passes its end.
func (s *scanner) line() []byte {
	start := s.pos
	for s.pos < len(s.data) && !isNewline(s.data[s.pos]) {
		s.pos++
	}
	text := bytes.TrimSpace(s.data[start:s.pos])
	if bytes.HasPrefix(s.data[s.pos:], []byte("\r\n")) {
		s.pos++
	}
	s.pos = min(s.pos+1, len(s.data))
	return text
}

// token returns the next word, which is empty at the end.
func (s *scanner) token() []byte {
	s.more()
	data, end := s.data, s.pos
	for end < len(data) && !isSpace(data[end]) && (data[end] != '#' || !s.comments) {
		end++
	}
	s.last, s.pos = s.pos, end
	return data[s.last:end]
}

// keyword returns the next word in lower case.
func (s *scanner) keyword() string { return strings.ToLower(string(s.token())) }

func (s *scanner) peek() string {
	ahead := *s
	return string(ahead.token())
}

// atNumber reports whether the next word begins like a number.
func (s *scanner) atNumber() bool {
	return s.more() && strings.IndexByte("0123456789+-.", s.data[s.pos]) >= 0
}

func (s *scanner) expect(keyword string) {
	if word := s.token(); !strings.EqualFold(string(word), keyword) {
		s.unexpected(keyword, word)
	}
}

func (s *scanner) integer() int {
	word := s.token()
	n, err := strconv.Atoi(string(word))
	if err != nil {
		s.unexpected("an integer", word)
	}
	return n
}

func (s *scanner) float() float64 {
	word := s.token()
	x, err := strconv.ParseFloat(string(word), 64)
	if err != nil {
		// Fortran writes 1.5D+00.
		if x, err = strconv.ParseFloat(strings.Replace(strings.ToLower(string(word)), "d", "e", 1), 64); err != nil {
			s.unexpected("a number", word)
		}
	}
	return x
}

// fits returns a count, if the bytes that remain can hold as many items of the given size.
func (s *scanner) fits(count, size int) int {
	if count < 0 {
		s.corrupt("the count %d is negative", count)
	}
	if rest := len(s.data) - s.pos; count > rest/size {
		s.corrupt("it announces %d items, but ends after %d more bytes", count, rest)
	}
	return count
}

// count reads how many items follow, each of at least the given number of words.
func (s *scanner) count(words int) int { return s.fits(s.integer(), 2*words) }

func (s *scanner) take(size int) []byte {
	if s.last = s.pos; size > len(s.data)-s.pos {
		s.corrupt("it ends in the middle of binary data")
	}
	s.pos += size
	return s.data[s.last:s.pos]
}

// whole converts a number that serves as an index or count.
func (s *scanner) whole(x float64) int {
	if x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 {
		s.corrupt("%g is not an index or a count", x)
	}
	return int(x)
}
