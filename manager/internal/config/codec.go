package config

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/tgsearch/tgsearch/internal/units"
)

// A codec reads and writes one kind of value.
type codec[T any] struct {
	read  func(*yaml.Node) (T, error)
	write func(T) any
}

// field binds the codec to a variable.
func (c codec[T]) field(key string, variable *T) field {
	return field{
		key: key,
		read: func(n *yaml.Node) (err error) {
			*variable, err = c.read(n)
			return err
		},
		write: func() any { return c.write(*variable) },
		unset: func() bool { return reflect.ValueOf(*variable).IsZero() },
	}
}

// setter makes a field that hands its value to set, and is not written.
func (c codec[T]) setter(key string, set func(T) error) field {
	return field{key: key, read: func(n *yaml.Node) error {
		value, err := c.read(n)
		if err != nil {
			return err
		}
		return set(value)
	}}
}

func scalar[T any](parse func(string) (T, error), write func(T) any) codec[T] {
	return codec[T]{write: write, read: func(n *yaml.Node) (value T, err error) {
		typed, err := text(n)
		if err != nil {
			return value, err
		}
		return parse(typed)
	}}
}

// listOf takes a list or a single element.
func listOf[T any](c codec[T]) codec[[]T] {
	return codec[[]T]{
		read: func(n *yaml.Node) (values []T, err error) {
			for _, element := range elements(n) {
				value, err := c.read(element)
				if err != nil {
					return nil, err
				}
				values = append(values, value)
			}
			return values, nil
		},
		write: func(values []T) any {
			written := list{}
			for _, value := range values {
				written = append(written, c.write(value))
			}
			return written
		},
	}
}

// commaListOf also takes values between commas.
func commaListOf[T any](c codec[T]) codec[[]T] {
	plain := listOf(c)
	return codec[[]T]{write: plain.write, read: func(n *yaml.Node) ([]T, error) {
		items, err := split(n)
		if err != nil {
			return nil, err
		}
		return plain.read(&yaml.Node{Kind: yaml.SequenceNode, Content: items})
	}}
}

// record is for a struct with keys of its own. If short is not nil, it reads a single value.
func record[T any](fields func(*T) []field, short func(*T, *yaml.Node) error) codec[T] {
	return codec[T]{
		read: func(n *yaml.Node) (value T, err error) {
			if n.Kind == yaml.ScalarNode && short != nil {
				err = short(&value, n)
			} else {
				err = readMapping(n, fields(&value))
			}
			return value, err
		},
		write: func(value T) any { return written(fields(&value)) },
	}
}

// firstField is a record's short form: the value of its first field.
func firstField[T any](fields func(*T) []field) func(*T, *yaml.Node) error {
	return func(value *T, n *yaml.Node) error { return fields(value)[0].read(n) }
}

// nonZero is for a setting in which 0 would silently stand for the default.
func nonZero[T comparable](c codec[T]) codec[T] {
	return codec[T]{write: c.write, read: func(n *yaml.Node) (T, error) {
		var zero T
		value, err := c.read(n)
		if err == nil && value == zero {
			err = errors.New("0 is out of range; give more than 0")
		}
		return value, err
	}}
}

func countIn(low, high int) codec[int] {
	return scalar(func(typed string) (int, error) {
		n, err := units.Count(typed)
		if err == nil && (n < low || n > high) {
			err = fmt.Errorf("%d is out of range; give %d to %d", n, low, high)
		}
		return n, err
	}, same)
}

func oneOf[T ~string](choices ...T) codec[T] {
	return scalar(func(typed string) (T, error) {
		if choice := T(normalKey(typed)); slices.Contains(choices, choice) {
			return choice, nil
		}
		return "", fmt.Errorf("%.40q is unknown; give one of %s", typed, strings.ReplaceAll(strings.Trim(fmt.Sprint(choices), "[]"), " ", ", "))
	}, same)
}

func same[T any](value T) any              { return value }
func asString[T fmt.Stringer](value T) any { return value.String() }

var (
	words = scalar(func(typed string) (string, error) { return typed, nil }, same)
	name  = scalar(func(typed string) (string, error) {
		if typed == "" {
			return "", errors.New("the value is empty")
		}
		return typed, nil
	}, same)

	toggle    = scalar(units.Bool, same)
	count     = scalar(units.Count, same)
	ratio     = scalar(units.Ratio, func(r float64) any { return number(r) })
	frameRate = scalar(units.FrameRate, func(r float64) any { return number(r) })
	bitRate   = scalar(units.BitRate, func(r float64) any { return units.FormatBitRate(r) })
	duration  = scalar(units.Duration, func(d time.Duration) any { return seconds(d) })
	mac       = scalar(units.MAC, asString[net.HardwareAddr])
	address   = scalar(units.IP, asString[netip.Addr])

	load = scalar(units.ParseLoad, func(l units.Load) any {
		if l.Unit == units.FramesPerSecond {
			return number(l.Value)
		}
		return l.String()
	})

	// wait is for the generator's longest waits, where 0 would mean the default.
	wait = scalar(func(typed string) (time.Duration, error) {
		d, err := units.Duration(typed)
		return max(d, time.Nanosecond), err
	}, duration.write)
)
