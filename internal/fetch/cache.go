package fetch

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/atomicfile"
)

const cacheFormat = 1

var (
	errNotCached = diag.New(diag.BadInput, "", "not in the cache; fetch it once without {offline}")
	errDamaged   = errors.New("is damaged; fetch the symbol again")
)

// CacheDir returns the cache's folder, which need not exist yet.
func CacheDir() (string, error) {
	if dir := os.Getenv("XDG_CACHE_HOME"); filepath.IsAbs(dir) { // a relative one is invalid
		return filepath.Join(dir, "tailpath"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", errors.New("there is no home folder for the cache; set XDG_CACHE_HOME")
	}
	return filepath.Join(home, ".cache", "tailpath"), nil
}

// cachePath puts the provider first, which keeps a symbol such as CON.DE from naming a
// device on Windows.
func cachePath(s Symbol) (string, error) {
	dir, err := CacheDir()
	return filepath.Join(dir, string(s.Provider)+"-"+s.Name+".csv"), err
}

// CachedAs returns the symbols of that name, at any provider, that the cache holds.
func CachedAs(name string) []Symbol {
	var found []Symbol
	for _, p := range Providers() {
		s, err := ParseSymbol(string(p)+":"+name, p)
		if err != nil {
			return nil
		}
		if path, err := cachePath(s); err == nil {
			if _, err := os.Stat(path); err == nil {
				found = append(found, s)
			}
		}
	}
	return found
}

// A cacheHeader is an entry's first line, after "# ". The table that CSV writes follows it, without the currency.
type cacheHeader struct {
	Format int `json:"format"`
	Rows   int `json:"rows"`
	History
}

func writeCache(h *History) error {
	path, err := cachePath(h.Symbol)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	entry, err := formatEntry(h)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, entry)
}

func formatEntry(h *History) ([]byte, error) {
	header, err := json.Marshal(cacheHeader{cacheFormat, len(h.Bars), *h})
	return fmt.Appendf(nil, "# %s\n%s", header, table(false, h)), err
}

func readCache(s Symbol) (*History, error) {
	path, err := cachePath(s)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && info.Size() > maxReply {
		return nil, fmt.Errorf("%s %w", path, errDamaged)
	}
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errNotCached
	}
	if err != nil {
		return nil, err
	}
	h, err := parseEntry(string(content))
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	h.Symbol = s
	return h, nil
}

func parseEntry(content string) (*History, error) {
	first, table, _ := strings.Cut(strings.ReplaceAll(content, "\r\n", "\n"), "\n")
	var header cacheHeader
	headerJSON := []byte(strings.TrimPrefix(first, "#"))
	var version struct{ Format int } // read alone, since a later format may change any other field
	if json.Unmarshal(headerJSON, &version) == nil && version.Format > cacheFormat {
		return nil, fmt.Errorf("has format %d, and this version reads format %d; upgrade tailpath, or delete the file", version.Format, cacheFormat)
	}
	rows, hasHeader := strings.CutPrefix(table, tableHeader+"\n")
	if json.Unmarshal(headerJSON, &header) != nil || header.Format != cacheFormat || !hasHeader || !strings.HasSuffix(rows, "\n") {
		return nil, errDamaged
	}
	h := &header.History
	h.Currency = currencyPattern().FindString(h.Currency) // it is written into a table
	for row := range strings.Lines(rows) {
		bar, ok := parseRow(strings.TrimSuffix(row, "\n"))
		if !ok || !h.Asked.has(bar.Date) || (len(h.Bars) > 0 && bar.Date <= h.Last()) {
			return nil, errDamaged
		}
		h.Bars = append(h.Bars, bar)
	}
	if len(h.Bars) != header.Rows {
		return nil, errDamaged
	}
	return h, nil
}

func parseRow(row string) (b Bar, ok bool) {
	cells := strings.Split(row, ",")
	if len(cells) != 5 {
		return b, false
	}
	var errs [4]error
	b.Date, errs[0] = data.ParseDate(cells[0])
	b.Close, errs[1] = parseFinite(cells[2])
	b.Adjusted, errs[2] = parseFinite(cells[3])
	if cells[4] != "" {
		b.Volume, errs[3] = parseFinite(cells[4])
	}
	return b, errors.Join(errs[:]...) == nil && b.Volume >= 0
}
