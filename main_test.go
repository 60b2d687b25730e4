//go:build unix

package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/creack/pty"
)

const asProgram = "TAILPATH_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// program runs this test binary as tailpath, with a terminal type that invites queries.
func program(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	if emulator := os.Getenv("TAILPATH_TEST_EMULATOR"); emulator != "" { // see make test-arm64
		self, args = emulator, append([]string{self}, args...)
	}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = []string{asProgram + "=1", "TERM=xterm-256color", "HOME=" + t.TempDir()}
	return cmd
}

func onTerminal(t *testing.T, cmd *exec.Cmd) *os.File {
	t.Helper()
	terminal, err := pty.Start(cmd)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = terminal.Close() })
	return terminal
}

// A terminal that answers no query would stall a command that sent one.
func TestCommandsSendTheTerminalNoQuery(t *testing.T) {
	cmd := program(t, "risk", "--model", "paper")
	shown, _ := io.ReadAll(onTerminal(t, cmd)) // it ends with an error when the program does
	if err := cmd.Wait(); err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(shown, []byte("\x1b]")) || bytes.Contains(shown, []byte("\x1b[6n")) || !bytes.Contains(shown, []byte("\x1b[1m")) {
		t.Errorf("want bold text, which needs TERM restored, and no query; got %q", shown)
	}
}

func TestInterruptStopsALongJobThatShowsProgress(t *testing.T) {
	cmd := program(t, "history", "--demo", "--every", "week", "--precision", "0.0005")
	terminal := onTerminal(t, cmd)
	for bar := []byte{0}; bar[0] != '%'; {
		if _, err := terminal.Read(bar); err != nil {
			t.Fatalf("no progress bar was shown: %v", err)
		}
	}
	if _, err := terminal.WriteString("\x03"); err != nil {
		t.Fatal(err)
	}
	rest, _ := io.ReadAll(terminal)
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || !bytes.Contains(rest, []byte("interrupted")) {
		t.Errorf("%v after %q", cmd.ProcessState, rest)
	}
}

func TestAClosedPipeIsQuiet(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	_ = reader.Close()
	var stderr strings.Builder
	cmd := program(t, "prices", "--demo")
	cmd.Stdout, cmd.Stderr = writer, &stderr
	if err := cmd.Run(); err == nil || stderr.Len() > 0 {
		t.Errorf("error %v, stderr %q; want a silent end by SIGPIPE", err, stderr.String())
	}
}
