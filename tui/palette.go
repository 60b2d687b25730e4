package tui

import (
	"slices"
	"strconv"

	"github.com/tailpath/tailpath/tui/internal/widget"
)

// A settingsDialog is a form of the analysis that belongs to no view.
type settingsDialog struct {
	title  string
	fields func(a *app, draft *analysis) []widget.Field
}

var (
	bookDialog  = settingsDialog{"Book settings", (*app).bookFields}
	modelDialog = settingsDialog{"Market and model", (*app).modelFields}
	readDialog  = settingsDialog{"How to read the files", func(a *app, draft *analysis) []widget.Field {
		return a.fields(draft.Source.Settings().Except("demo"))
	}}
)

// openDialog shows the dialog at the field with this label, or else at its first.
func (a *app) openDialog(d settingsDialog, label string) {
	a.edit(d.title, func(draft *analysis) []widget.Field { return d.fields(a, draft) }).Edit(label)
}

// A fieldLink leads to a field of some form, and starts the typing.
type fieldLink struct {
	widget.Field
	place string
	open  func()
}

// fieldLinks lists every field, those of the present view first.
func (a *app) fieldLinks() (links []fieldLink) {
	ofView := func(v *view) {
		if p := v.form(); p != nil {
			for _, f := range p.form.Fields() {
				links = append(links, fieldLink{f, v.name, func() {
					a.goTo(v)
					v.focus = p
					p.form.Edit(f.Label)
				}})
			}
		}
	}
	ofView(a.view())
	for _, d := range []settingsDialog{bookDialog, modelDialog, readDialog} {
		for _, f := range d.fields(a, new(a.analysis)) {
			links = append(links, fieldLink{f, d.title, func() { a.openDialog(d, f.Label) }})
		}
	}
	for _, v := range a.views {
		if v != a.view() {
			ofView(v)
		}
	}
	return links
}

// showPalette lists every action by name: what the keys do here and in the other views, the panels, and the settings.
func (a *app) showPalette() {
	here := a.view()
	all := slices.Concat(here.focused().actions(), a.viewActions(), a.remedyActions(), a.globalActions())
	all = slices.DeleteFunc(all, func(x widget.Action) bool { return x.Do == nil || x.Keys == ":" })
	for i, v := range a.views {
		all = append(all, widget.Action{Keys: strconv.Itoa(i + 1), Help: "go to " + v.name, Do: func() { a.goTo(v) }})
		if v != here && v.keys != nil {
			for _, x := range v.keys() {
				if x.Help != "" {
					all = append(all, widget.Action{Help: x.Help + " (" + v.name + ")", Moves: x.Moves, Do: func() { a.goTo(v); x.Do() }})
				}
			}
		}
	}
	for _, link := range a.fieldLinks() {
		all = append(all, widget.Action{Help: "set " + link.Label + " (" + link.place + ")", Do: link.open})
	}
	for _, v := range a.views {
		for _, p := range v.offered() {
			all = append(all, widget.Action{Help: "show " + p.label() + " (" + v.name + ")", Do: func() { a.goTo(v); v.focus = p }})
		}
	}
	all = slices.DeleteFunc(all, func(x widget.Action) bool { return x.Help == "" || x.Moves })
	palette := widget.NewPalette(all, func(chosen widget.Action) { a.close(); chosen.Do() })
	a.dialog = &dialog{
		title: "Actions", width: dialogWidth, inside: palette.Draw, typeKey: palette.Type,
		height:  func(int) int { return 16 },
		actions: func() []widget.Action { return append(palette.Actions(), a.closeAction("esc")) },
	}
}
