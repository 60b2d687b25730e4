package workbench

import (
	"context"
	"errors"
	"io"

	"github.com/tailpath/tailpath/data"
)

// A Source says where prices come from, and how to read what the files leave open.
type Source struct {
	Files   []string `json:"files,omitempty"` // files, folders, symbols, or "-" for standard input
	Demo    bool     `json:"demo,omitempty"`  // the simulated market instead of Files
	Offline bool     `json:"offline,omitempty"`
	data.Options

	Stdin io.Reader `json:"-"` // what "-" reads; os.Stdin if nil
}

// Args returns the arguments and flags that name this source on the command line.
func (s Source) Args() []string {
	args := append([]string{}, s.Files...)
	if s.Demo {
		args = append(args, "--demo")
	}
	if s.Offline {
		args = append(args, "--offline")
	}
	for _, flag := range [][2]string{
		{"--date-order", s.DateOrder}, {"--decimal", s.Decimal}, {"--returns", s.Returns},
		{"--column", s.Column}, {"--sheet", s.Sheet},
	} {
		if flag[1] != "" {
			args = append(args, flag[:]...)
		}
	}
	return args
}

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
	// prices come from the series and window that a job uses: s.Between(from, to).Warnings().
	Warnings []string
}

// Find returns the series with the given name, in any letter case, or nil.
func (d *Dataset) Find(name string) *data.Series { return data.Find(d.Series, name) }

// Load reads the prices that src names.
func Load(ctx context.Context, src Source, progress Progress) (*Dataset, error) {
	if len(src.Files) == 0 {
		return nil, errors.New("no prices given; name a file, or try --demo")
	}
	d := &Dataset{Source: src, Warnings: []string{}}
	for i, path := range src.Files {
		progress.report("reading", i, len(src.Files))
		series, input, err := readInput(ctx, src, path, data.ReadPrices)
		if err != nil {
			return nil, err
		}
		d.Series, d.Inputs = append(d.Series, series...), append(d.Inputs, input)
	}
	return d, nil
}

// LoadHoldings reads the holdings at path, settling ambiguities as src does.
func LoadHoldings(ctx context.Context, src Source, path string) (*data.Holdings, Input, error) {
	return readInput(ctx, src, path, data.ReadHoldings)
}

// LoadOrders reads the orders at path, settling ambiguities as src does.
func LoadOrders(ctx context.Context, src Source, path string) ([]data.Order, Input, error) {
	return readInput(ctx, src, path, data.ReadOrders)
}

// LoadTable reads the dated figures at path, settling ambiguities as src does.
func LoadTable(ctx context.Context, src Source, path string) (*data.Table, Input, error) {
	return readInput(ctx, src, path, data.ReadTable)
}
