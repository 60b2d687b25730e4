package garch

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
)

// ReadFile reads and validates a model file.
func ReadFile(path string) (*Model, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return Read(f, path)
}

// Read reads and validates a model file. Errors start with name.
func Read(r io.Reader, name string) (*Model, error) {
	m := &Model{Format: Format, Shocks: Normal}
	if err := json.NewDecoder(r).Decode(m); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if err := m.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return m, nil
}

// Write writes a valid model as a model file, in its [Model.Compact] form.
func (m *Model) Write(w io.Writer) error {
	if err := m.Validate(); err != nil {
		return err
	}
	out := m.Compact()
	out.Format = Format
	if out.Assets == nil {
		out.Assets = []Asset{}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}
