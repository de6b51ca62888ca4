package netfile

import "strings"

// scanner is a position in the text of a GML, DOT or JSON file. A copy looks ahead.
// After a fault it behaves as at the end of the file.
type scanner struct {
	*draft
	rest string
	line int
}

// end is what peek returns when there is no more to read. Text files do not hold it.
const end = 0

// peek passes over white space and comments, and returns the next byte.
func (s *scanner) peek() byte {
	for s.rest != "" && s.err == nil {
		switch c := s.rest[0]; {
		case c == '\n':
			s.line++
			fallthrough
		case c == ' ' || c == '\t' || c == '\r' || c == '\f':
			s.rest = s.rest[1:]
		case c == '#' || strings.HasPrefix(s.rest, "//"):
			line, _, _ := strings.Cut(s.rest, "\n")
			s.rest = s.rest[len(line):]
		case strings.HasPrefix(s.rest, "/*"):
			comment, _, closed := strings.Cut(s.rest[2:], "*/")
			if !closed {
				s.failf(s.line, "a comment opens here and never closes: add */")
				return end
			}
			s.take(len(comment) + 4)
		case strings.HasPrefix(s.rest, "\u00a0"):
			s.rest = s.rest[2:]
		case c == end:
			s.failf(s.line, "the text has a zero byte: set `encoding`, or save the file as UTF-8")
		default:
			return c
		}
	}
	return end
}

// take consumes n bytes.
func (s *scanner) take(n int) string {
	text := s.rest[:n]
	s.rest, s.line = s.rest[n:], s.line+strings.Count(text, "\n")
	return text
}

// accept consumes c if it comes next.
func (s *scanner) accept(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

// unexpected refuses what comes next.
func (s *scanner) unexpected(want string) {
	if s.peek() == end {
		s.failf(s.line, "the file ends where %s should have %s: it may have been cut short", s.format, want)
		return
	}
	found, _, _ := strings.Cut(s.rest[:min(len(s.rest), 30)], "\n")
	s.failf(s.line, "expected %s but found %s: correct it, or set `format` if the file is not %s", want, quote(strings.ToValidUTF8(found, "")), s.format)
}

// word consumes the bytes up to white space or one of stops.
func (s *scanner) word(stops string) string {
	if s.peek() == end {
		return ""
	}
	n := 0
	for n < len(s.rest) && s.rest[n] > ' ' && strings.IndexByte(stops, s.rest[n]) < 0 && !strings.HasPrefix(s.rest[n:], "\u00a0") {
		n++
	}
	return s.take(n)
}

// quoted consumes a string in double quotes and returns it without them, escapes and all.
func (s *scanner) quoted(backslashEscapes bool) string {
	for i := 1; i < len(s.rest); i++ {
		switch {
		case s.rest[i] == '"':
			return s.take(i + 1)[1:i]
		case s.rest[i] == '\\' && backslashEscapes:
			i++
		}
	}
	s.failf(s.line, "a quote opens here and never closes: close or remove it")
	return ""
}
