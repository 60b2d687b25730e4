package data

// Options settle what a file leaves open. The zero value works everything out from the file.
type Options struct {
	// DateOrder is "dmy", "mdy" or "ymd". It counts only where the dates can be read in several ways.
	DateOrder string `json:"date_order,omitempty"`
	// Decimal is "point" or "comma". It counts only where the numbers can be read both ways.
	Decimal string `json:"decimal,omitempty"`
	// Returns says that the numbers are returns: "simple", "log", "percent" or "log-percent".
	Returns string `json:"returns,omitempty"`
	// Column is the header of the column to take prices from.
	Column string `json:"column,omitempty"`
	// Sheet is the name of the sheet to read from a workbook.
	Sheet string `json:"sheet,omitempty"`
}
