// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what content writes. On any failure, a
// panic included, it leaves no new file and an older one as it was.
func Write(path string, content func(w io.Writer) error) error {
	var batch Batch
	defer batch.Discard()
	if err := batch.Add(path, content); err != nil {
		return err
	}
	return batch.Commit()
}

// Batch is a set of files that are written aside, and then put in place together.
type Batch struct{ pending []pending }

type pending struct{ temporary, path string }

// Add writes a file under a temporary name beside its own.
func (b *Batch) Add(path string, content func(w io.Writer) error) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("writing %s: %w", path, err)
		}
	}()
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	old, err := os.Stat(target)
	if err == nil && !old.Mode().IsRegular() {
		return errors.New("it exists and is not a regular file")
	}
	file, err := os.OpenFile(filepath.Join(filepath.Dir(target), "."+rand.Text()+".tmp"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if pathError := new(fs.PathError); errors.As(err, &pathError) {
		return pathError.Err // the temporary name would only confuse
	} else if err != nil {
		return err
	}
	written := false
	defer func() {
		if closing := file.Close(); written && closing == nil {
			b.pending = append(b.pending, pending{file.Name(), target})
		} else {
			err = errors.Join(err, closing, os.Remove(file.Name()))
		}
	}()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	w := bufio.NewWriterSize(file, 1<<16)
	for _, step := range []func() error{func() error { return content(w) }, w.Flush, file.Sync} {
		if err := step(); err != nil {
			return err
		}
	}
	written = true
	return nil
}

// Commit gives the files their names, in the order in which they were added.
func (b *Batch) Commit() error {
	for ; len(b.pending) > 0; b.pending = b.pending[1:] {
		if err := os.Rename(b.pending[0].temporary, b.pending[0].path); err != nil {
			return fmt.Errorf("writing %s: %w", b.pending[0].path, err)
		}
	}
	return nil
}

// Discard removes the files that have not been committed.
func (b *Batch) Discard() {
	for _, file := range b.pending {
		_ = os.Remove(file.temporary) // the failure that led here is the one to report
	}
	b.pending = nil
}
