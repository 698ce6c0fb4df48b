package main

import "os"

func Example() {
	os.Args = []string{"manager", "built-in.yaml"}
	main()
	// Output:
	// NDR: 0.2 Mpps
	// PDR: 0.2 Mpps
}
