package cell

// Marks is the set of marks seen in a column or a file.
type Marks uint8

// Add puts m in the set.
func (s *Marks) Add(m Mark) { *s |= 1 << m }

// Has reports whether m was seen.
func (s Marks) Has(m Mark) bool { return s&(1<<m) != 0 }

// HasNumber reports whether any cell held a number.
func (s Marks) HasNumber() bool { return s >= 1<<Whole }

// IsAmbiguous reports whether any cell's value depends on the decimal mark.
func (s Marks) IsAmbiguous() bool { return s >= 1<<MaybePoint }

// Decimal returns the decimal mark, Point or Comma, of the first set in which the cells show
// one and only one. It returns Blank if there is no such set.
func Decimal(sets ...Marks) Mark {
	for _, s := range sets {
		switch point, comma := s.Has(Point), s.Has(Comma); {
		case point && !comma:
			return Point
		case comma && !point:
			return Comma
		}
	}
	return Blank
}
