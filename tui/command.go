package tui

import (
	"io"
	"math"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// command returns the words of a subcommand on the open prices.
func (a *app) command(name string, flags []string) []string {
	return slices.Concat([]string{name}, a.analysis.Source.Args(), flags)
}

// shellLines breaks a command between words, with the backslashes that let a shell join it again.
func shellLines(words []string, w int) []string {
	lines := []string{"tailpath"}
	for i := 0; i < len(words); i++ {
		piece := text.ShellLine(words[i])
		if strings.HasPrefix(piece, "--") && i+1 < len(words) && !strings.HasPrefix(words[i+1], "--") {
			i++
			piece += " " + text.ShellLine(words[i])
		}
		if last := len(lines) - 1; layout.Width(lines[last]+piece)+3 > w {
			lines[last] += ` \`
			lines = append(lines, " ")
		}
		lines[len(lines)-1] += " " + text.Clean(piece)
	}
	return lines
}

// showCommand shows the commands with no frame beside them, so that they can be selected and pasted.
func (a *app) showCommand() {
	commands := a.view().commands()
	var whole []string
	for _, words := range commands {
		whole = append(whole, text.ShellLine(append([]string{"tailpath"}, words...)...))
	}
	actions := []widget.Action{{Keys: "y", Hint: "copy", Do: func() {
		a.send(ansi.SetSystemClipboard(strings.Join(whole, "\n")))
		a.say("Sent to the clipboard, if the terminal allows that.")
	}}}
	note := ""
	if len(a.analysis.Edits) > 0 && (a.view() != &a.trade.view || a.tradeKind() != tradeEdits) {
		note = "These commands know nothing of the edited positions. Press h to write the edited book to a file and use that."
		actions = append(actions, widget.Action{Keys: "h", Hint: "write the holdings", Do: a.askWriteHoldings})
	}
	a.show("The commands that reproduce this view", math.MaxInt16, func(w int) []string {
		var lines []string
		for _, words := range commands {
			for _, line := range shellLines(words, w) {
				lines = append(lines, strings.Split(ansi.Hardwrap(line, max(w, 1), true), "\n")...)
			}
			lines = append(lines, "")
		}
		if note == "" {
			return lines[:len(lines)-1]
		}
		return append(lines, widget.Paragraph(a.theme.Warn, note, w)...)
	}, actions...)
	a.dialog.open = true
}

// askWriteHoldings writes the edited book to a new file, which then is the book.
func (a *app) askWriteHoldings() {
	out := destination{path: "holdings.csv"}
	a.ask("Write the edited holdings", func() []widget.Field {
		return []widget.Field{bind("File", &out.path, setting.File, "A CSV file, which takes the place of the open holdings.")}
	}, func() error {
		write, err := a.holdingsWriter()
		if err == nil {
			err = a.checkDestination(&out)
		}
		if err == nil {
			written := a.analysis.Edits
			a.write(out.path, write, func() {
				a.analysis.Risk.Book.Holdings, a.analysis.Risk.Book.MoreHoldings = out.path, nil
				a.analysis.Edits = slices.DeleteFunc(slices.Clone(a.analysis.Edits), func(e positionEdit) bool { return slices.Contains(written, e) })
				a.showCommand()
			})
		}
		return err
	})
}

// send writes a request to the terminal itself. One that is lost does no harm.
func (a *app) send(request string) {
	terminal := a.terminal
	a.run(func() tea.Msg {
		_, _ = io.WriteString(terminal, request)
		return nil
	})
}
