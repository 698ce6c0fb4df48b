// Manager finds NDR and PDR as a config file describes them, just as "tgsearch mlr" would.
//
//	go run ./examples/manager examples/manager/built-in.yaml
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/tgsearch/tgsearch/manager"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("give one config file")
	}
	settings, err := manager.Load("mlr", "--config", os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	doc, err := manager.Run(context.Background(), settings, manager.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, goal := range doc.Goals {
		fmt.Printf("%s: %.1f Mpps\n", goal.Name, goal.LowerBound/1e6)
	}
}
