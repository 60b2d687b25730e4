// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives path the bytes that fill writes. If anything fails, an existing file is
// left as it was. A link is followed, and an existing file keeps its permissions.
func Write(path string, fill func(io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	var err error
	switch old, statErr := os.Stat(target); {
	case statErr != nil:
		err = replace(target, nil, fill)
	case old.IsDir():
		err = errors.New("it is a folder; name a file")
	case old.Mode().IsRegular():
		err = replace(target, old, fill)
	default:
		err = stream(target, fill)
	}
	if err == nil {
		return nil
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot write %s: the folder %s does not exist; create it first", path, filepath.Dir(path))
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // it names the temporary file
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// WriteBytes is Write for content that is already in memory.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func replace(path string, old fs.FileInfo, fill func(io.Writer) error) error {
	removeLeftovers(path)
	temporary := temporaryName(path)
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temporary) }() // already gone after the rename
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err = buffered(f, fill); err == nil {
		err = f.Sync()
	}
	if err = cmp.Or(err, f.Close()); err != nil {
		return err
	}
	return rename(temporary, path)
}

// stream writes to a device or a pipe, which a rename would destroy.
func stream(path string, fill func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return cmp.Or(buffered(f, fill), f.Close())
}

func buffered(f *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriter(f)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

// CheckNotInput returns an error if out is, under any name, one of the input files.
// The input "-" is whatever file standard input was redirected from.
func CheckNotInput(out string, inputs ...string) error {
	target, err := os.Stat(out)
	if err != nil {
		return nil // a file that does not exist yet is no input
	}
	for _, input := range inputs {
		source, err := os.Stat(input)
		if input == "-" {
			source, err = os.Stdin.Stat()
		}
		if err == nil && source.Mode().IsRegular() && os.SameFile(source, target) {
			return fmt.Errorf("%s is one of the inputs and would be overwritten; choose another name", out)
		}
	}
	return nil
}
