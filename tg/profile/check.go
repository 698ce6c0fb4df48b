package profile

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
)

// maxWeight keeps sums and products of weights far from overflowing.
const maxWeight = 1_000_000_000

func checkTotals(streams []Stream) error {
	if len(streams) > MaxStreams {
		return fmt.Errorf("%d streams in one direction: the limit is %d; a range or a flow count makes many flows in one stream", len(streams), MaxStreams)
	}
	templates, captured := 0, 0
	for _, s := range streams {
		if s.Capture != nil {
			captured += len(s.Capture.Frames)
			continue
		}
		imix, _ := IMIX(s.IMIX)
		templates += max(len(s.Sizes), len(imix), 1)
	}
	if captured > maxCapturedFrames {
		return fmt.Errorf("%d captured frames in one direction: the limit is %d; keep a part of each file with `editcap -r IN OUT 1-N`", captured, maxCapturedFrames)
	}
	if templates > maxTemplates {
		return fmt.Errorf("%d sizes in one direction: the limit is %d", templates, maxTemplates)
	}
	return nil
}

// check looks at each setting alone. What depends on addresses is checked as frames are built.
func (s Stream) check() error {
	if err := within("weight", s.Weight, 0, maxWeight); err != nil {
		return err
	}
	if s.Capture != nil {
		if len(s.Sizes) > 0 || s.IMIX != "" {
			return errors.New("captured frames keep their own sizes: leave out the frame size")
		}
		if !reflect.DeepEqual(s, Stream{Name: s.Name, Weight: s.Weight, Capture: s.Capture}) {
			return errors.New("captured frames keep their own headers and flows: give their stream no other setting than a name and a weight")
		}
		return nil
	}
	if len(s.tunnels()) > 1 {
		return errors.New("more than one tunnel in a stream: choose VXLAN, Geneve or GTP-U")
	}
	headers := s.stack(false)
	err := cmp.Or(s.checkTransport(), s.checkSizes())
	for _, l := range headers {
		err = cmp.Or(err, l.check())
	}
	return err
}

func (s Stream) checkSizes() error {
	if s.IMIX != "" {
		if len(s.Sizes) > 0 {
			return errors.New("both an IMIX and frame sizes: give one of them")
		}
		_, err := IMIX(s.IMIX)
		return err
	}
	for _, size := range s.Sizes {
		if err := cmp.Or(
			within("frame size", cmp.Or(size.Bytes, MinSize), MinSize, MaxJumboSize),
			within("size weight", size.Weight, 0, maxWeight)); err != nil {
			return err
		}
	}
	return nil
}

func within(name string, value, low, high int) error {
	if value < low || value > high {
		return fmt.Errorf("%s %d is out of range: use %d to %d", name, value, low, high)
	}
	return nil
}
