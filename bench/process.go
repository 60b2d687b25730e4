package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// A cost is what a process took.
type cost struct {
	cpu, wall float64 // seconds
	peakMB    float64 // 0 where the system does not say
}

// run runs a program with more environment variables, and decodes the JSON that it prints.
func run[T any](ctx context.Context, env []string, program string, args ...string) (out T, c cost, err error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), env...), &stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return out, c, fmt.Errorf("%s: %w: %s", cmd, err, bytes.TrimSpace(stderr.Bytes()))
	}
	state := cmd.ProcessState
	c = cost{cpu: (state.UserTime() + state.SystemTime()).Seconds(), wall: time.Since(start).Seconds(), peakMB: peakMB(state)}
	return out, c, json.Unmarshal(stdout.Bytes(), &out)
}

// build compiles the program in a folder, and returns its path.
func (b *bench) build(ctx context.Context, source, name string) (string, error) {
	program := filepath.Join(b.folder, name+".exe")
	cmd := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-o", program, ".")
	cmd.Dir = source
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building %s: %w: %s", name, err, bytes.TrimSpace(output))
	}
	return program, nil
}
