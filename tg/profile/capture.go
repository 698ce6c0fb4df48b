package profile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/kballard/go-shellquote"
)

// Limits on a capture file. Its bytes count once it is unpacked and its snapped frames are filled up.
const (
	maxCapturedFrames = 1_000_000
	maxCapturedBytes  = 1536 << 20 // enough for so many frames of 1518 bytes, in either format
)

var errTruncated = errors.New("the file is truncated: copy it again, or let editcap rewrite the part that is whole")

// ReadCapture reads a pcap or pcapng file of at most a million frames, which gzip or zstd may have
// packed. It makes whole Ethernet frames of them, and leaves out those that cannot be test traffic.
func ReadCapture(path string) (*Capture, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	c, err := readCapture(file, path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

func readCapture(file io.ReadSeeker, path string) (*Capture, error) {
	// A first pass keeps nothing, so that refusing a file takes no memory. A pipe allows only one.
	if _, err := file.Seek(0, io.SeekStart); err == nil {
		if err := eachRecord(file, path, func(record) {}); err != nil {
			return nil, err
		}
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return nil, err
		}
	}
	s := newSieve()
	if err := eachRecord(file, path, s.add); err != nil {
		return nil, err
	}
	return s.capture(filepath.Base(path))
}

// A record is a frame as a file holds it.
type record struct {
	linkType int
	data     []byte // valid until the next record is read
	length   int    // before it was snapped
}

// eachRecord visits a file's records, for as long as it keeps within the limits.
func eachRecord(file io.Reader, path string, visit func(record)) error {
	in, err := unpack(file)
	if err != nil {
		return err
	}
	defer in.close()
	next, err := openFormat(in)
	if err != nil {
		return err
	}
	for count, filledUp := 0, 0; ; count++ {
		r, err := next()
		if r.length <= MaxJumboSize {
			filledUp += r.length - len(r.data)
		}
		switch {
		case err == io.EOF && count == 0:
			return errors.New("the file holds no frames")
		case err == io.EOF:
			return nil
		case errors.Is(err, errTooLarge), in.offset+filledUp > maxCapturedBytes:
			return fmt.Errorf("%w: %s", errTooLarge, cutDown(path, count))
		case err != nil:
			return err
		case count == maxCapturedFrames:
			return fmt.Errorf("the file holds more than %d frames: %s", maxCapturedFrames, cutDown(path, count))
		}
		visit(r)
	}
}

func cutDown(path string, frames int) string {
	return fmt.Sprintf("keep a part with `editcap -F pcapng -r %s part.pcapng 1-%d`", shellquote.Join(path), max(frames, 1))
}

// openFormat gives the function that reads the next record, or returns io.EOF.
func openFormat(in *input) (func() (record, error), error) {
	magic, err := in.peek(4)
	if err == io.EOF {
		return nil, errors.New("the file is empty")
	}
	if err != nil {
		return nil, err
	}
	switch string(magic) {
	case "\xa1\xb2\xc3\xd4", "\xa1\xb2\x3c\x4d", "\xd4\xc3\xb2\xa1", "\x4d\x3c\xb2\xa1": // micro- or nanoseconds, in each byte order
		return openPcap(in)
	case "\x0a\x0d\x0d\x0a":
		return (&pcapngReader{in: in}).next, nil
	}
	return nil, errors.New("the file is neither pcap nor pcapng, plain or packed by gzip or zstd: unpack it, or convert it with editcap")
}
