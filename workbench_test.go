//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/creack/pty"
	"golang.org/x/term"

	"github.com/tailpath/tailpath/internal/demo"
)

// A screen is the program on a pseudo-terminal that answers no query.
type screen struct {
	t             *testing.T
	cmd           *exec.Cmd
	keyboard, tty *os.File
	cooked        term.State
	output        chan []byte
	shown         []byte
}

func openScreen(t *testing.T, stdin io.Reader, args ...string) *screen {
	t.Helper()
	keyboard, tty, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = tty.Close(), keyboard.Close() })
	s := &screen{t: t, cmd: program(t, args...), keyboard: keyboard, tty: tty, output: make(chan []byte, 1<<10)}
	s.cooked, s.cmd.Dir = s.mode(), t.TempDir()
	s.cmd.Stdin, s.cmd.Stdout, s.cmd.Stderr = tty, tty, tty
	if stdin != nil {
		s.cmd.Stdin = stdin
	}
	s.cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true, Ctty: 1}
	if err := pty.Setsize(tty, &pty.Winsize{Cols: 100, Rows: 30}); err != nil {
		t.Fatal(err)
	}
	if err := s.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		defer close(s.output)
		for {
			chunk := make([]byte, 1<<14)
			n, err := keyboard.Read(chunk)
			if s.output <- chunk[:n]; err != nil {
				return
			}
		}
	}()
	return s
}

func (s *screen) mode() term.State {
	state, err := term.GetState(int(s.keyboard.Fd()))
	if err != nil {
		s.t.Fatal(err)
	}
	return *state
}

// await reads until want has been written, and forgets all up to there.
func (s *screen) await(want string) {
	s.t.Helper()
	for timeout := time.After(time.Minute); !bytes.Contains(s.shown, []byte(want)); {
		select {
		case chunk, open := <-s.output:
			if s.shown = append(s.shown, chunk...); !open {
				s.t.Fatalf("the program ended before showing %q: %q", want, s.shown)
			}
		case <-timeout:
			s.t.Fatalf("%q was not shown: %q", want, s.shown)
		}
	}
	_, s.shown, _ = bytes.Cut(s.shown, []byte(want))
}

func (s *screen) press(keys string) {
	if _, err := s.keyboard.WriteString(keys); err != nil {
		s.t.Fatal(err)
	}
}

func (s *screen) wantRestored(status int) {
	s.t.Helper()
	s.await(ansi.ResetModeAltScreenSaveCursor)
	s.await(ansi.ShowCursor)
	if _ = s.cmd.Wait(); s.cmd.ProcessState.ExitCode() != status || s.mode() != s.cooked {
		s.t.Errorf("%v, want status %d; the terminal's mode is restored: %v", s.cmd.ProcessState, status, s.mode() == s.cooked)
	}
}

func TestTheWorkbenchRestoresTheTerminalAfterAnyExit(t *testing.T) {
	for name, c := range map[string]struct {
		leave  func(*screen) error
		status int
	}{
		"q":       {func(s *screen) error { s.press("q"); return nil }, 0},
		"q twice": {func(s *screen) error { s.press("3\r30%\rq"); s.await("Unsaved"); s.press("q"); return nil }, 0},
		"SIGINT":  {func(s *screen) error { return s.cmd.Process.Signal(syscall.SIGINT) }, 130},
		"SIGTERM": {func(s *screen) error { return s.cmd.Process.Signal(syscall.SIGTERM) }, 130},
		"SIGHUP":  {func(s *screen) error { return s.cmd.Process.Signal(syscall.SIGHUP) }, 1},
	} {
		t.Run(name, func(t *testing.T) {
			s := openScreen(t, nil, "--model", "paper")
			s.await("Assets by crisis loss]")
			if s.mode() == s.cooked {
				t.Fatal("the terminal is not in raw mode")
			}
			if err := c.leave(s); err != nil {
				t.Fatal(err)
			}
			s.wantRestored(c.status)
		})
	}
}

func TestTheWorkbenchGoesOnAfterItWasSuspended(t *testing.T) {
	s := openScreen(t, nil, "--model", "paper")
	s.await("Assets by crisis loss]")
	s.press("\x1a") // without a shell the signal is dropped, so the screen comes straight back
	s.await(ansi.ResetModeAltScreenSaveCursor)
	s.await("[1 Book]")

	// A shell takes the terminal back from a job that is stopped from outside.
	if err := errors.Join(s.cmd.Process.Signal(syscall.SIGSTOP), term.Restore(int(s.keyboard.Fd()), &s.cooked), s.cmd.Process.Signal(syscall.SIGCONT)); err != nil {
		t.Fatal(err)
	}
	s.await(ansi.SetModeAltScreenSaveCursor)
	s.await("[1 Book]")
	s.press("2")
	s.await("[2 Asset]")
	s.press("q")
	s.wantRestored(0)
}

func TestTheWorkbenchTakesPricesFromAPipeAndKeysFromTheTerminal(t *testing.T) {
	var prices strings.Builder
	prices.WriteString("date,symbol,close\n")
	for _, s := range demo.Prices()[:2] {
		for i, date := range s.Dates[:800] {
			fmt.Fprintf(&prices, "%s,%s,%g\n", date, s.Name, s.Prices[i])
		}
	}
	s := openScreen(t, strings.NewReader(prices.String()), "-", "--horizon", "42", "--theme", "none")
	s.await("-40% in 42d")
	s.await("Assets by crisis loss]")
	s.press("R2")
	s.await("PIGGYBANK: price")
	s.press("q")
	s.wantRestored(0)
}
