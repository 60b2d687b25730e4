package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
)

// baselineFolder may hold a second scalar program, written independently, with the yardstick's flag and output.
var baselineFolder = filepath.Join("..", "shared", "baseline")

type bench struct {
	folder, tailpath string
	yardsticks       []yardstick
}

// A yardstick is the measure of one run of a scalar program.
type yardstick struct {
	name              string
	variance, seconds float64
}

func (b *bench) measureYardsticks(ctx context.Context, runs int) error {
	fmt.Printf("\nThe paper's cSMC-FP in plain scalar Go, %d runs\n", runs)
	fmt.Printf("%-10s %8s %8s %11s %19s\n", "program", "mean", "sd", "CPU s/run", "variance × CPU s")
	measure := func(name, program string, args ...string) error {
		out, c, err := run[summary](ctx, oneCore, program, append(args, "-runs", strconv.Itoa(runs))...)
		if err != nil {
			return err
		}
		y := yardstick{name, out.SD * out.SD, c.cpu / float64(runs)}
		b.yardsticks = append(b.yardsticks, y)
		fmt.Printf("%-10s %8.4f %8.4f %11.4f %19.3g\n", name, out.Mean, out.SD, y.seconds, y.variance*y.seconds)
		return nil
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if err := measure("yardstick", self, "-yardstick"); err != nil {
		return err
	}
	if _, err := os.Stat(baselineFolder); err != nil {
		return nil
	}
	baseline, err := b.build(ctx, baselineFolder, "baseline")
	if err != nil {
		return err
	}
	return measure("baseline", baseline)
}

var oneCore = []string{"GOMAXPROCS=1"}

type riskOutput struct {
	Assets []struct{ LRMES, SE float64 }
}

func (b *bench) risk(ctx context.Context, k kernel.Kernel, workers int, args ...string) (riskOutput, cost, error) {
	env := []string{"TAILPATH_KERNEL=" + k.String(), "GOMAXPROCS=" + strconv.Itoa(workers)}
	return run[riskOutput](ctx, env, b.tailpath, append([]string{"risk", "--json", "--workers", strconv.Itoa(workers)}, args...)...)
}

// eachYardstick ends a row with a column for each yardstick.
func (b *bench) eachYardstick(column func(yardstick) string) {
	for _, y := range b.yardsticks {
		fmt.Printf(" %15s", column(y))
	}
	fmt.Println()
}

// measurePaper takes the variance from the reported errors. The spread between seeds stands beside it as a check.
func (b *bench) measurePaper(ctx context.Context, seeds int) error {
	model, err := b.writeModel("paper", garch.Paper())
	if err != nil {
		return err
	}
	fmt.Printf("\nThe same example by guided, to a standard error of 0.0002: one core, the whole process, %d seeds\n", seeds)
	fmt.Printf("%-7s %8s %8s %8s %7s %8s", "kernel", "mean", "se", "spread", "CPU ms", "peak MB")
	b.eachYardstick(func(y yardstick) string { return "× " + y.name })
	for _, k := range kernel.Available() {
		var estimates []float64
		var variance, seconds, peak float64
		for seed := range seeds {
			out, c, err := b.risk(ctx, k, 1, "--model", model, "--precision", "0.0002", "--seed", strconv.Itoa(seed+1))
			if err != nil {
				return err
			}
			a := out.Assets[0]
			estimates, peak = append(estimates, a.LRMES), max(peak, c.peakMB)
			variance, seconds = variance+a.SE*a.SE/float64(seeds), seconds+c.cpu/float64(seeds)
		}
		mean, spread := stat.MeanStdDev(estimates, nil)
		fmt.Printf("%-7s %8.5f %8.5f %8.5f %7.1f %8.0f", k, mean, math.Sqrt(variance), spread, 1000*seconds, peak)
		b.eachYardstick(func(y yardstick) string { return fmt.Sprintf("%.0f", y.variance*y.seconds/(variance*seconds)) })
	}
	return nil
}

// measureFirms uses AVX2 where there is a choice, as that is what most machines have.
func (b *bench) measureFirms(ctx context.Context) error {
	k := min(slices.Max(kernel.Available()), kernel.AVX2)
	fmt.Printf("\nMany firms, each to a standard error of 0.001, on %s: the quickest of the repeats\n", k)
	fmt.Printf("%-24s %7s %7s %8s", "job", "CPU s", "wall s", "peak MB")
	b.eachYardstick(func(y yardstick) string { return y.name + " runs" })
	jobs := []struct {
		name                    string
		firms, workers, repeats int
		book                    bool
	}{
		{"50 firms", 50, 1, 9, false},
		{"500 firms", 500, 1, 9, false},
		{"500 firms, two workers", 500, 2, 9, false},
		{"5,000 firms", 5000, 2, 1, false},
		{"a book of 500", 500, 2, 1, true},
	}
	costs := make([]cost, len(jobs))
	for repeat := range jobs[0].repeats { // in turns, so that a slow spell of the machine hits all alike
		for i, job := range jobs {
			if repeat >= job.repeats {
				continue
			}
			args, err := b.writeFirms(job.firms, job.book)
			if err != nil {
				return err
			}
			_, c, err := b.risk(ctx, k, job.workers, args...)
			if err != nil {
				return err
			}
			if repeat == 0 || c.wall < costs[i].wall {
				costs[i] = c
			}
		}
	}
	for i, job := range jobs {
		fmt.Printf("%-24s %7.2f %7.2f %8.0f", job.name, costs[i].cpu, costs[i].wall, costs[i].peakMB)
		b.eachYardstick(func(y yardstick) string { return fmt.Sprintf("%.1f", costs[i].cpu/y.seconds) })
	}
	fmt.Printf("\n500 firms cost %.1f times 50. Two workers are %.2f times as fast as one.\n", costs[1].cpu/costs[0].cpu, costs[1].wall/costs[2].wall)
	return nil
}
