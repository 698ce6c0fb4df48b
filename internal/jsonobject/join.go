package jsonobject

import "encoding/json"

// Join marshals two values, each a JSON object with a field or more, as one object.
func Join(first, second any) ([]byte, error) {
	a, err := json.Marshal(first)
	if err != nil {
		return nil, err
	}
	b, err := json.Marshal(second)
	if err != nil {
		return nil, err
	}
	a[len(a)-1] = ','
	return append(a, b[1:]...), nil
}
