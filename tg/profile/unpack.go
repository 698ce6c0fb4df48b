package profile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

const (
	// longestRead is more than any frame that can be sent. Of a longer record, the rest is skipped.
	longestRead = 32 << 10
	// zstdWindow is the most memory that a file may ask for, as with the zstd command.
	zstdWindow = 128 << 20
)

var errTooLarge = fmt.Errorf("the file holds more than %d MiB, once it is unpacked and its frames are whole", maxCapturedBytes>>20)

// input is the bytes of a capture file, unpacked as they are read. No length in the file makes it allocate.
type input struct {
	reader *bufio.Reader
	offset int
	frame  [longestRead]byte
	close  func()
}

func unpack(file io.Reader) (*input, error) {
	in := &input{reader: bufio.NewReaderSize(file, longestRead), close: func() {}}
	start, err := in.reader.Peek(4)
	if err != nil && err != io.EOF {
		return nil, err
	}
	switch magic := string(start); {
	case strings.HasPrefix(magic, "\x1f\x8b"):
		unpacked, err := gzip.NewReader(in.reader)
		if err != nil {
			return nil, readError(err)
		}
		in.reader = bufio.NewReaderSize(unpacked, longestRead)
	case magic == "\x28\xb5\x2f\xfd", magic == "\x50\x2a\x4d\x18": // pzstd starts with a block to skip
		unpacked, err := zstd.NewReader(in.reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(zstdWindow))
		if err != nil {
			return nil, readError(err)
		}
		in.reader, in.close = bufio.NewReaderSize(unpacked, longestRead), unpacked.Close
	}
	return in, nil
}

func readError(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errTruncated
	}
	return fmt.Errorf("the file cannot be unpacked or read (%w): copy it again, or unpack it first", err)
}

// peek gives the next n bytes until the next call, or io.EOF if there are none at all.
func (in *input) peek(n int) ([]byte, error) {
	data, err := in.reader.Peek(n)
	if err != nil && (err != io.EOF || len(data) > 0) {
		return nil, readError(err)
	}
	return data, err
}

func (in *input) skip(n int) error {
	skipped, err := in.reader.Discard(min(n, maxCapturedBytes+1-in.offset))
	in.offset += skipped
	switch {
	case err != nil:
		return readError(err)
	case in.offset > maxCapturedBytes:
		return errTooLarge
	}
	return nil
}

// record reads a frame of which so many bytes were captured, and what follows up to size bytes.
func (in *input) record(linkType, captured, length, size int) (record, error) {
	if captured > length || captured > size {
		return record{}, in.damaged()
	}
	data := in.frame[:min(captured, longestRead)]
	if _, err := io.ReadFull(in.reader, data); err != nil {
		return record{}, readError(err)
	}
	in.offset += len(data)
	if in.offset > maxCapturedBytes {
		return record{}, errTooLarge
	}
	return record{linkType: linkType, data: data, length: length}, in.skip(size - len(data))
}

func (in *input) damaged() error {
	return fmt.Errorf("the file is damaged at byte %d: copy it again, or let editcap rewrite the part that is whole", in.offset)
}
