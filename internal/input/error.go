package input

import (
	"errors"
	"fmt"
)

// Error is a fault in what the user gave. The command exits with status 2 for it.
type Error struct {
	File string // empty if no file is at fault
	Line int    // from 1; 0 if unknown
	Err  error
}

// Errorf returns an Error at a line of a file.
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Err: fmt.Errorf(format, args...)}
}

func (e *Error) Error() string {
	switch {
	case e.File == "":
		return e.Err.Error()
	case e.Line == 0:
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// IsError reports whether err blames the user's input.
func IsError(err error) bool {
	var e *Error
	return errors.As(err, &e)
}
