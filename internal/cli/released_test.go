package cli

import (
	"encoding"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailpath/tailpath/internal/study"
	"github.com/tailpath/tailpath/internal/workbench"
)

var pin = flag.Bool("pin", false, "add new names to testdata/released")

// checkReleased holds the program to a list of what users may rely on. A line is never removed from
// a list: one that no longer holds is a break. A new line is a new promise, made with -pin.
func checkReleased(t *testing.T, name string, current []string) {
	t.Helper()
	path := filepath.Join("testdata", "released", name)
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	released := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range released {
		if !slices.Contains(current, line) {
			t.Errorf("a released name is gone or changed: %s", line)
		}
	}
	for _, line := range current {
		if !*pin && !slices.Contains(released, line) {
			t.Errorf("not pinned yet (go test ./internal/cli -run Released -pin): %s", line)
		}
	}
	if *pin {
		all := slices.Compact(slices.Sorted(slices.Values(append(released, current...))))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func TestReleasedFlags(t *testing.T) {
	root := new(app).root()
	var lines []string
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		lines = append(lines, cmd.CommandPath())
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if v, ok := f.Value.(flagValue); ok {
				f.DefValue = v.declared.Default // which the help may describe instead
			}
			if f.DefValue == "" && (f.Name == "asset" || f.Name == "keep") {
				f.DefValue = "[]" // as the list spells these two empty defaults
			}
			lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s --%s %s", cmd.CommandPath(), f.Name, f.DefValue)))
		})
	}
	checkReleased(t, "flags.txt", lines)
}

func TestReleasedJSON(t *testing.T) {
	var lines []string
	for command, result := range map[string]reflect.Type{
		"prices": reflect.TypeFor[workbench.PricesResult](), "fetch": reflect.TypeFor[workbench.FetchResult](),
		"fit": reflect.TypeFor[workbench.FitResult](), "risk": reflect.TypeFor[workbench.RiskResult](),
		"var": reflect.TypeFor[workbench.VaRResult](), "history": reflect.TypeFor[workbench.HistoryResult](),
		"reduce": reflect.TypeFor[workbench.ReduceResult](), "plan": reflect.TypeFor[workbench.PlanResult](),
		"report": reflect.TypeFor[workbench.ReportResult](), "study": reflect.TypeFor[workbench.StudySummary](),
		"study-lrmes": reflect.TypeFor[study.LRMESResult](), "study-diffusion": reflect.TypeFor[study.DiffusionResult](),
		"study-trading": reflect.TypeFor[study.TradingResult](), "backtest": reflect.TypeFor[workbench.BacktestResult](),
		"check": reflect.TypeFor[workbench.CheckResult](), "holdings": reflect.TypeFor[workbench.HoldingsResult](),
		"stress": reflect.TypeFor[workbench.StressResult](),
	} {
		lines = append(lines, jsonFields(command, result)...)
	}
	checkReleased(t, "json.txt", lines)
}

// jsonFields lists the paths to a type's JSON values, each with its JSON type.
func jsonFields(path string, t reflect.Type, within ...reflect.Type) []string {
	if t.Kind() == reflect.Struct {
		if slices.Contains(within, t) { // a type that holds itself is listed once
			return []string{path + " object"}
		}
		within = append(slices.Clip(within), t)
	}
	switch kind := t.Kind(); {
	case kind == reflect.String || t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return []string{path + " string"}
	case kind == reflect.Bool:
		return []string{path + " boolean"}
	case kind == reflect.Pointer:
		return jsonFields(path, t.Elem(), within...)
	case kind == reflect.Slice || kind == reflect.Array || kind == reflect.Map:
		return jsonFields(path+"[]", t.Elem(), within...)
	case kind != reflect.Struct:
		return []string{path + " number"}
	}
	var lines []string
	for field := range t.Fields() {
		switch name, _, _ := strings.Cut(field.Tag.Get("json"), ","); {
		case name == "-":
		case name == "" && field.Anonymous:
			lines = append(lines, jsonFields(path, field.Type, within...)...)
		case name == "" && field.IsExported():
			lines = append(lines, jsonFields(path+"."+field.Name, field.Type, within...)...)
		case field.IsExported():
			lines = append(lines, jsonFields(path+"."+name, field.Type, within...)...)
		}
	}
	return lines
}
