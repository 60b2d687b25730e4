package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/testenv"
)

// releasedFiles returns the stored samples whose names match, with their contents.
func releasedFiles(t *testing.T, patterns ...string) map[string][]byte {
	t.Helper()
	files := map[string][]byte{}
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(filepath.Join("testdata", "released", pattern))
		if len(paths) == 0 {
			t.Fatalf("no sample matches %s", pattern)
		}
		for _, path := range paths {
			content, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			files[path] = content
		}
	}
	return files
}

func TestReleasedModelFilesOpenWhole(t *testing.T) {
	for path, stored := range releasedFiles(t, "model-*.json") {
		model, err := garch.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var rewritten bytes.Buffer
		if err := model.Write(&rewritten); err != nil {
			t.Fatal(err)
		}
		// The account of how the fit went is for people; no result depends on it.
		testenv.WantKept(t, path, stored, rewritten.Bytes(), "fit", "from", "market_choice", "skipped", "warnings")
		mustRun(t, "risk", "--model", path, "--horizon", "10", "--fall", "5%", "--precision", "0.01")
	}
}

func TestReleasedProblemsOpenWhole(t *testing.T) {
	for path, stored := range releasedFiles(t, "problem-*.json", "basket-*.json") {
		testenv.WantKept(t, path, stored, []byte(mustRun(t, "plan", "--problem", path, "--print-problem")))
		mustRun(t, "plan", "--problem", path)
	}
}

// A model of over 100 series holds residuals in place of a matrix. The sample is its first two assets, which Write would give a matrix.
func TestReleasedWideModelsOpenWhole(t *testing.T) {
	for path, stored := range releasedFiles(t, "wide-model-*.json") {
		model, err := garch.ReadFile(path)
		if err != nil || !model.CrisisCorrelated() {
			t.Fatalf("%s lost its residuals: %v", path, err)
		}
		kept, _ := json.Marshal(model)
		testenv.WantKept(t, path, stored, kept, "format", "fit", "from", "market_choice", "skipped", "warnings")
		mustRun(t, "risk", "--model", path, "--horizon", "10", "--fall", "5%", "--precision", "0.01")
	}
}
