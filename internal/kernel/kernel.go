// Package kernel holds the inner loops of the crisis simulation, on float32 columns: each as plain Go, which
// defines it, and as vector assembly, which the program in ./generate writes.
//
// A matrix is a flat slice of rows, one row a day and one column a path. The vector code takes the columns that
// fill its registers and the Go twin takes the rest, so any length will do. The two agree up to rounding.
package kernel

//go:generate go run -C generate . ../kernel

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// A Kernel is one implementation of the loops. Use only those that [Available] lists.
type Kernel int

// The kernels, slowest first.
const (
	Go Kernel = iota
	NEON
	AVX2
	AVX512
)

var names = []string{Go: "go", NEON: "neon", AVX2: "avx2", AVX512: "avx512"}

func (k Kernel) String() string { return names[k] }

// Choose returns the kernel that TAILPATH_KERNEL names, or else the best that the build and the CPU have.
func Choose() (Kernel, error) { return choose(os.Getenv("TAILPATH_KERNEL"), Available()) }

func choose(name string, available []Kernel) (Kernel, error) {
	if name == "" {
		return slices.Max(available), nil
	}
	k := Kernel(slices.Index(names, strings.ToLower(name)))
	if slices.Contains(available, k) {
		return k, nil
	}
	fault := "is not available on this machine"
	if k < 0 {
		fault = "is not a kernel"
	}
	usable := make([]string, len(available))
	for i, a := range available {
		usable[i] = a.String()
	}
	return Go, fmt.Errorf("TAILPATH_KERNEL=%q %s; unset it or use %s", name, fault, strings.Join(usable, " or "))
}

// GJR holds the parameters of a variance: v′ = Omega + (Alpha + Gamma·1[r<0])·r² + Beta·v.
type GJR struct{ Omega, Alpha, Gamma, Beta float32 }

// maxVariance keeps a runaway path finite in float32. A price has lost all meaning long before it.
const maxVariance = 1e8

// A recursion is a GJR with the weight of r² looked up by r's sign bit, which a branch would mispredict.
type recursion struct {
	omega, beta float32
	news        [2]float32
}

func (p GJR) recursion() recursion {
	return recursion{p.Omega, p.Beta, [2]float32{p.Alpha, p.Alpha + p.Gamma}}
}

func (p *recursion) next(v, r float32) float32 {
	return atMost(p.omega+p.beta*v+p.news[bits(r)>>31]*(r*r), maxVariance)
}
