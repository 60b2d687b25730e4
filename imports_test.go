package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layers orders the packages: one may import only those of earlier layers, and its own subpackages.
var layers = [][]string{
	{"diag", "internal/scratch"},
	{"internal/text", "internal/read/textfile", "internal/atomicfile", "internal/parallel", "internal/kernel", "internal/quietterm", "internal/lategc", "internal/testenv"},
	{"internal/table", "internal/ticker", "internal/read/jsonfile", "internal/read/cell", "internal/plansize", "internal/recursion"},
	{"internal/read/sheet", "internal/read/header", "internal/read/contract", "internal/chart"},
	{"internal/read/dated", "internal/read/ledger", "internal/read/records"},
	{"data", "sampler", "viterbi"},
	{"finance/garch", "internal/setting", "internal/demo", "internal/calendar"},
	{"finance/risk", "finance/execution", "internal/fetch"},
	{"finance/portfolio", "internal/intraday"},
	{"finance/backtest", "internal/study", "bench"},
	{"internal/workbench"},
	{"internal/present"},
	{"internal/report"},
	{"tui"},
	{"internal/cli"},
	{"."},
}

func layerOf(t *testing.T, pkg string) (layer int, root string) {
	t.Helper()
	for i, roots := range layers {
		if j := slices.IndexFunc(roots, func(root string) bool { return strings.HasPrefix(pkg+"/", root+"/") }); j >= 0 {
			return i, roots[j]
		}
	}
	t.Fatalf("%s is in no layer", pkg)
	return 0, ""
}

func TestImportsRunOneWay(t *testing.T) {
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		layer, root := layerOf(t, filepath.ToSlash(filepath.Dir(path)))
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "github.com/tailpath/tailpath/"); ours {
				if below, other := layerOf(t, imported); below >= layer && other != root {
					t.Errorf("%s imports %s, which is not below it", path, imported)
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
