package fetch

import (
	"context"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/data"
)

func downloadFRED(ctx context.Context, c *connection, name string, span Span) (*History, error) {
	r, err := c.get(ctx, "/graph/fredgraph.csv", url.Values{
		"id": {name}, "cosd": {span.From.String()}, "coed": {span.To.String()},
	})
	if err != nil {
		return nil, err
	}
	return parseFRED(r)
}

func parseFRED(r reply) (*History, error) {
	header, rows, _ := strings.Cut(strings.TrimPrefix(string(r.body), "\ufeff"), "\n")
	first, _, _ := strings.Cut(strings.ToLower(header), ",")
	if r.status != http.StatusOK {
		return nil, r.failure()
	}
	if (first != "date" && first != "observation_date") || strings.Count(header, ",") != 1 {
		return nil, fmt.Errorf("check the name of the series: %w", r.failure())
	}
	h := &History{}
	for line := range strings.Lines(rows) {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		day, cell, found := strings.Cut(line, ",")
		date, dateErr := data.ParseDate(day)
		if found && dateErr == nil && (cell == "" || cell == ".") {
			continue // a holiday
		}
		value, err := parseFinite(cell)
		if dateErr != nil || err != nil {
			return nil, fmt.Errorf("the reply has a line that is not a date and a number; try again later (%q)", line)
		}
		h.Bars = append(h.Bars, Bar{Date: date, Close: value, Adjusted: value})
	}
	return h, nil
}

func parseFinite(s string) (float64, error) {
	v, err := strconv.ParseFloat(s, 64)
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, strconv.ErrRange
	}
	return v, err
}
