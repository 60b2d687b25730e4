package workbench

import (
	"context"
	"io"
	"slices"
	"sync/atomic"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/internal/setting"
)

// A Source says where prices come from, and how to read what the files leave open.
type Source struct {
	Files   []string `json:"files,omitempty"` // files, folders, symbols, or "-" for standard input
	Demo    bool     `json:"demo,omitempty"`  // the simulated market instead of Files
	Offline bool     `json:"offline,omitempty"`
	data.Options
	Columns   data.Columns `json:"columns,omitzero"` // of holdings and orders
	RealMoves []RealMove   `json:"real_moves,omitempty"`

	Stdin io.Reader `json:"-"` // what "-" reads; os.Stdin if nil

	evidence []*data.Series // see Beside
}

// Settings declares the settings beside the files.
func (s *Source) Settings() setting.List { return append(s.PriceSettings(), s.ColumnSettings()...) }

// PriceSettings declares those that bear on prices.
func (s *Source) PriceSettings() setting.List {
	const shown = "what the file shows"
	unless := func(arg string, choices ...string) setting.Type[string] {
		t := setting.OneOf(arg, choices...).Or(shown)
		t.Format = setting.Text.Format // the first choice is no default
		return t
	}
	return setting.List{
		setting.Of(&s.Demo, "demo", setting.Switch, "use the simulated demo market instead of files"),
		setting.Of(&s.Offline, "offline", setting.Switch, "take symbols from the cache, and download nothing"),
		setting.Of(&s.DateOrder, "date-order", unless("ORDER", "dmy", "mdy", "ymd"), "how to read 01/02/2024"),
		setting.Of(&s.Decimal, "decimal", unless("MARK", "point", "comma"), "the decimal mark"),
		setting.Of(&s.Returns, "returns", unless("KIND", "simple", "log", "percent", "log-percent"), "the file holds returns of this kind"),
		setting.Of(&s.Column, "column", setting.Text.Named("HEADING"), "take prices from the column with this heading or number"),
		setting.Of(&s.Sheet, "sheet", setting.Text.Named("SHEET"), "read this sheet of a workbook"),
		setting.Many(&s.RealMoves, "real-move", setting.New("SERIES=DATE", ParseRealMove, RealMove.String), "a jump that is no split or error, and needs no warning; without a date, all of the series'"),
	}
}

// Args returns the arguments and flags that name this source on the command line.
func (s Source) Args() []string { return slices.Concat(s.Files, s.Settings().Args()) }

// An Input is a file that a result was computed from.
type Input struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// A Dataset is the prices that the other jobs work on.
type Dataset struct {
	Source    Source
	Series    []*data.Series // in the order read, no two with one name
	Simulated bool
	Inputs    []Input

	// Warnings are about the inputs as a whole, and belong in every result. Those about
	// prices come from the series and window that a job uses: s.Between(from, to).Check().
	Warnings diag.List

	// For a book in several currencies: the prices as they were read, and the currency that each changed series was in.
	quoted    *Dataset
	converted map[string]string
}

// Find returns the series with the given name, in any letter case, or nil.
func (d *Dataset) Find(name string) *data.Series { return data.Find(d.Series, name) }

// A loaded is what one file or symbol gave.
type loaded struct {
	series   []*data.Series
	inputs   []Input
	warnings diag.List
}

// Load reads the prices that src names.
func Load(ctx context.Context, src Source, progress Progress) (*Dataset, error) {
	if err := src.validate(); err != nil {
		return nil, err
	}
	d := &Dataset{Source: src, Simulated: src.Demo, Inputs: []Input{}, Warnings: diag.List{}}
	if src.Demo {
		d.Series = slices.Clone(demo.Prices())
		return d, d.accept(src.RealMoves)
	}
	items, err := listLoadItems(src.Files)
	if err != nil {
		return nil, err
	}
	parts := make([]loaded, len(items))
	var done atomic.Int64
	progress.report("reading", 0, len(items))
	err = parallel.For(ctx, loadWorkers(items), len(items), func(i int) (err error) {
		parts[i], err = items[i].load(ctx, src)
		progress.report("reading", int(done.Add(1)), len(items))
		if err != nil {
			return &FileError{items[i].path, err}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, part := range parts {
		d.Series, d.Inputs, d.Warnings = append(d.Series, part.series...), append(d.Inputs, part.inputs...), append(d.Warnings, part.warnings...)
	}
	if len(d.Series) == 0 {
		return nil, diag.New(diag.BadInput, "", "no file holds prices (%v)", d.Warnings[0])
	}
	series, warnings := data.Merge(d.Series)
	d.Series, d.Warnings = series, append(d.Warnings, warnings...)
	return d, d.accept(src.RealMoves)
}

// A FileError says which file could not be read as prices.
type FileError struct {
	Path string
	error
}

func (e *FileError) Unwrap() error { return e.error }

func (s Source) validate() error {
	switch {
	case s.Demo && len(s.Files) > 0:
		return badFlag("demo", "stands in for the files; give one or the other")
	case !s.Demo && len(s.Files) == 0:
		return diag.New(diag.BadInput, "", "no prices given; name a file, or try {demo}")
	}
	return s.Validate()
}

// LoadTable reads the dated figures at path, settling ambiguities as src does.
func LoadTable(ctx context.Context, src Source, path string) (*data.Table, Input, error) {
	return readInput(ctx, src, path, data.ReadTable)
}
