package tui

import (
	"io"

	tea "github.com/charmbracelet/bubbletea"
)

type (
	continued struct{} // the process goes on after a stop, and a shell may have reset the terminal
	retaken   struct{} // the terminal is set up again, but for the mouse
)

func (a *app) suspend() { a.run(a.retakeTerminal(stopProcess)) }

// retakeTerminal gives the terminal back, does something, and sets the terminal up afresh.
// Bubble Tea's own Suspend would wait for ever where no shell is there to continue the process.
func (a *app) retakeTerminal(meanwhile func()) tea.Cmd {
	return tea.Exec(pause(meanwhile), func(error) tea.Msg { return retaken{} })
}

// A pause is a function in the place of a program that Bubble Tea runs.
type pause func()

func (p pause) Run() error        { p(); return nil }
func (pause) SetStdin(io.Reader)  {}
func (pause) SetStdout(io.Writer) {}
func (pause) SetStderr(io.Writer) {}
