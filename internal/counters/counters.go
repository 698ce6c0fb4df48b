// Package counters reads a struct of uint64 fields as a list, so that the struct is the only place
// that names them.
package counters

import (
	"cmp"
	"reflect"
	"unsafe"
)

// Names gives the name of each of T's fields in JSON, or in Go if it has none there.
// It panics if a field is not a uint64.
func Names[T any]() (names []string) {
	for field := range reflect.TypeFor[T]().Fields() {
		if field.Type.Kind() != reflect.Uint64 {
			panic("the counter " + field.Name + " is not a uint64")
		}
		names = append(names, cmp.Or(field.Tag.Get("json"), field.Name))
	}
	return names
}

// Values gives the fields themselves, in the order of Names.
func Values[T any](counts *T) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(counts)), unsafe.Sizeof(*counts)/unsafe.Sizeof(uint64(0)))
}
