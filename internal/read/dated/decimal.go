package dated

import (
	"math"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// commaLanguages are the words for a date in languages that write a thousand as 1.000.
const commaLanguages = "datum data fecha dato tarih tanggal ngay handelstag ημερομηνια"

// settleDecimals gives cells such as 1.234 and 1,234 their value, in all the columns of s.
func (t *table) settleDecimals(b *block, s *source) error {
	for _, c := range []*field{&s.price, s.close, s.volume} {
		if c == nil || !b.numbers[c.index].seen.IsAmbiguous() {
			continue
		}
		n := b.numbers[c.index]
		decimal := t.decimal(n)
		switch {
		case decimal != cell.Blank:
		case c == s.volume && n.seen.Has(cell.MaybeComma):
			decimal = cell.Point // shares are traded whole
		case n.seen.Has(cell.MaybeComma) && t.separator == ',':
			decimal = cell.Point
			s.assumed.Add(diag.Doubtful, "", "commas in its numbers were read as thousands separators; if they are decimal commas, give {decimal} comma")
		case n.seen.Has(cell.MaybeComma), t.separator == ';', strings.Count(b.example, ".") >= 2:
			return sheet.ErrWhichDecimal(n.ambiguousLine, n.ambiguous)
		default:
			decimal = cell.Point
			if c != s.volume && header.HasWord(t.headings.Cell(b.date), commaLanguages) {
				s.assumed.Add(diag.Doubtful, "", "the point in %s was read as a decimal point; if it marks thousands, give {decimal} comma", n.ambiguous)
			}
		}
		for i := range n.values.len() {
			v := n.values.at(i)
			*v = n.marks.at(i).Settle(*v, decimal)
		}
		n.seen &^= 1<<cell.MaybePoint | 1<<cell.MaybeComma
		n.seen.Add(cell.Whole)
	}
	return nil
}

// decimal returns a column's decimal mark by what the column shows, else by the user's word,
// else by what the other columns show. It returns Blank if none of them says.
func (t *table) decimal(n *numbers) cell.Mark {
	if own := cell.Decimal(n.seen); own != cell.Blank {
		return own
	}
	if t.opt.Decimal != cell.Blank {
		return t.opt.Decimal
	}
	if byNeighbours := n.decimalByNeighbours(); byNeighbours != cell.Blank {
		return byNeighbours
	}
	return cell.Decimal(t.marks)
}

// decimalByNeighbours looks at whole numbers next to ambiguous ones: after 998, 1.002 is 1002.
func (n *numbers) decimalByNeighbours() cell.Mark {
	var votes cell.Marks
	for i := 1; i < n.marks.len(); i++ {
		whole, other := i-1, i
		if *n.marks.at(other) == cell.Whole {
			whole, other = other, whole
		}
		mark := *n.marks.at(other)
		if *n.marks.at(whole) != cell.Whole || !mark.IsAmbiguous() {
			continue
		}
		for _, decimal := range []cell.Mark{cell.Point, cell.Comma} {
			if math.Abs(mark.Settle(*n.values.at(other), decimal) / *n.values.at(whole) - 1) < 0.2 {
				votes.Add(decimal)
			}
		}
	}
	return cell.Decimal(votes)
}
