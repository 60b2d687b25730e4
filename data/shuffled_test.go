package data

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
)

// A heldRow is one lot of the book that every layout writes.
type heldRow struct {
	name, company, sector string
	shares, price         float64
}

var shuffledBook = []heldRow{
	{"ACME", "Acme Corp", "Industrials", 1234, 50}, {"INIT", "Initech Inc", "Industrials", 77, 100}, {"UNPR", "Unpriced Ltd", "Industrials", 310, 12.35},
	{"GLBX", "Globex Inc", "Health Care", -2150, 20}, {"ZETA-B", "Zeta Holdings", "Health Care", 243, 200}, {"FNDX", "Index Trust", "Financials", 18, 400},
}

const shuffledCash = 4321.5

// A bookWriter is one way to write the book.
type bookWriter struct {
	*rand.Rand
	fields []string
}

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func (d bookWriter) row(values map[string]any) (row []any) {
	for _, field := range d.fields {
		row = append(row, values[field])
	}
	return row
}

// table returns the book's rows in a random layout. A nil row is an empty line.
func (d bookWriter) table() (rows [][]any) {
	headings := map[string]any{
		"name": oneOf(d.Rand, "Symbol", "Ticker", "Holding Ticker", "StockTicker", "Papier", "Instrument"), "shares": oneOf(d.Rand, "Quantity", "Shares Held", "Qty", "Stück", "Määrä"),
		"price": oneOf(d.Rand, "Price", "Last", "Mark", "Kurs", "Kurssi"), "value": oneOf(d.Rand, "Market Value", "Value", "Current Value", "Marktwert", "Arvo"),
		"company": "Description", "sector": "Sector", "fund": "Fund Ticker", "paid": "Avg Cost", "cost": "Cost Basis", "gain": "Gain %", "account": "Account",
	}
	d.fields = []string{"name", "shares", "price", "value"}
	for _, extra := range []string{"company", "sector", "fund", "paid", "cost", "gain", "account"} {
		if d.IntN(2) == 0 {
			d.fields = append(d.fields, extra)
		}
	}
	d.Shuffle(len(d.fields), func(i, j int) { d.fields[i], d.fields[j] = d.fields[j], d.fields[i] })
	if d.IntN(2) == 0 {
		rows = append(rows, []any{"Positions as of 28 June 2024"}, nil)
	}
	rows = append(rows, d.row(headings))
	subtotals, lots, total := oneOf(d.Rand, "none", "above", "below", "worded"), oneOf(d.Rand, "none", "split", "dated"), shuffledCash
	summed := d.IntN(3) // besides the values, a sum's row has nothing, the shares, or in a total the prices too
	sumRow := func(name string, value float64, of []heldRow, columns int) []any {
		cells, shares, prices := map[string]any{"name": name, "value": value}, 0.0, 0.0
		for _, h := range of {
			shares, prices = shares+h.shares, prices+h.price
		}
		if columns > 0 {
			cells["shares"] = shares
		}
		if columns > 1 {
			cells["price"] = prices
		}
		return d.row(cells)
	}
	for start := 0; start < len(shuffledBook); {
		var group [][]any
		first, sector, sum := start, shuffledBook[start].sector, 0.0
		for ; start < len(shuffledBook) && shuffledBook[start].sector == sector; start++ {
			h := shuffledBook[start]
			lot := func(name string, shares float64) []any {
				return d.row(map[string]any{"name": name, "company": h.company, "sector": sector, "fund": "FNDX", "shares": shares, "price": h.price,
					"value": shares * h.price, "paid": h.price * 0.8, "cost": shares * h.price * 0.8, "gain": "25%", "account": "Main"})
			}
			switch sum += h.shares * h.price; lots {
			case "split":
				group = append(group, lot(h.name, math.Copysign(7, h.shares)), lot(h.name, h.shares-math.Copysign(7, h.shares)))
			case "dated":
				group = append(group, lot(h.name, h.shares), lot("2021-03-15", math.Copysign(7, h.shares)), lot("2022-04-19", h.shares-math.Copysign(7, h.shares)))
			default:
				group = append(group, lot(h.name, h.shares))
			}
		}
		switch total += sum; subtotals {
		case "above":
			group = slices.Insert(group, 0, sumRow(sector, sum, shuffledBook[first:start], min(summed, 1)))
		case "below":
			group = append(group, sumRow(sector, sum, shuffledBook[first:start], min(summed, 1)), nil)
		case "worded":
			group = append(group, sumRow(sector+" total", sum, shuffledBook[first:start], summed))
		}
		rows = append(rows, group...)
	}
	rows = append(rows, d.row(map[string]any{"name": oneOf(d.Rand, "Cash", "Cash & Other", "Bank sweep"), "value": shuffledCash}))
	if d.IntN(2) == 0 {
		rows = append(rows, sumRow(oneOf(d.Rand, "Total", "Account Total", "Summe"), total, shuffledBook, summed))
	}
	return append(rows, oneOf(d.Rand, nil, [][]any{nil, {"Prices are delayed, and may be wrong."}}, [][]any{nil, {"Buying power", "$12000.00"}, {"Day change", "$31.40"}})...)
}

func (d bookWriter) text(rows [][]any) string {
	separator := oneOf(d.Rand, ",", ";", "\t", "|")
	comma, end := separator == ";" && d.IntN(2) == 0, oneOf(d.Rand, "\n", "\r\n")
	var b strings.Builder
	for _, row := range rows {
		cells := make([]string, len(row))
		for c, value := range row {
			switch v := value.(type) {
			case float64:
				if cells[c] = strings.TrimSuffix(fmt.Sprintf("%.2f", v), ".00"); comma {
					cells[c] = strings.Replace(cells[c], ".", ",", 1)
				}
			case string:
				cells[c] = `"` + v + `"`
			}
		}
		b.WriteString(strings.Join(cells, separator) + end)
	}
	return b.String()
}

func TestOneBookInManyLayouts(t *testing.T) { readInLayouts(t, 300) }

func TestOneBookInVeryManyLayouts(t *testing.T) {
	testenv.Long(t)
	readInLayouts(t, 10_000)
}

func readInLayouts(t *testing.T, layouts int) {
	refused := 0
	for seed := range layouts {
		d := bookWriter{Rand: rand.New(rand.NewPCG(uint64(seed), 14))}
		rows := d.table()
		shown := d.text(rows)
		file := shown
		if seed%10 == 0 {
			file = workbook(t, false, worksheet{"Book", rows})
		}
		h, err := Reader{Prices: evidence}.Holdings(background, "book", strings.NewReader(file))
		if err != nil {
			if refused++; !strings.Contains(flagged(err), "-column") && !strings.HasPrefix(err.Error(), "book:") {
				t.Errorf("seed %d: the refusal names no cause: %v", seed, err)
			}
			t.Logf("seed %d: %v\n%s", seed, err, shown)
			continue
		}
		same := slices.EqualFunc(h.Positions, shuffledBook, func(p Position, want heldRow) bool {
			value, _, _ := p.Worth(0)
			return p.Name == want.name && math.Abs(value-want.shares*want.price) < 0.011
		})
		if !same || h.Cash != shuffledCash {
			t.Fatalf("seed %d: got %s, %q from\n%s", seed, sketchMoney(h), h.Warnings, shown)
		}
	}
	if refused > layouts/50 {
		t.Errorf("%d of %d layouts were refused", refused, layouts)
	}
}
