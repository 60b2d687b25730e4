// Command bench measures "tailpath risk" as a whole process, against a plain scalar yardstick in the same run.
// Run it from the repository's root with "go run ./bench", or "make bench".
//
// The figure of merit is variance × CPU seconds: divided by the square of a standard error, it is the time to reach that error.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"runtime"
)

func main() {
	log.SetFlags(0)
	runs := flag.Int("runs", 100, "runs of each yardstick; with 100, its variance is known to about 20%")
	seeds := flag.Int("seeds", 30, "runs of the paper's example on each kernel")
	alone := flag.Bool("yardstick", false, "run only the yardstick, and print the mean and the standard deviation of its runs")
	flag.Parse()
	if *runs < 2 || *seeds < 2 {
		log.Fatal("bench: -runs and -seeds must be at least 2")
	}
	var err error
	if *alone {
		err = json.NewEncoder(os.Stdout).Encode(repeatYardstick(*runs))
	} else {
		err = measureAll(*runs, *seeds)
	}
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func measureAll(runs, seeds int) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	folder, err := os.MkdirTemp("", "tailpath-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	b := &bench{folder: folder}
	if b.tailpath, err = b.build(ctx, ".", "tailpath"); err != nil {
		return err
	}
	fmt.Printf("%s/%s, %d cores, %s\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	if err := b.measureYardsticks(ctx, runs); err != nil {
		return err
	}
	if err := b.measurePaper(ctx, seeds); err != nil {
		return err
	}
	return b.measureFirms(ctx)
}
