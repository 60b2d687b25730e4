package calendar

import (
	"os"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/testenv"
)

func TestCalendarOfTheNYSE(t *testing.T) {
	c := Calendar{Session{570, 960}, USClosures}
	for year, want := range map[int]string{
		2021: "01-01 01-18 02-15 04-02 05-31 07-05 09-06 11-25 11-26* 12-24",
		2022: "01-17 02-21 04-15 05-30 06-20 07-04 09-05 11-24 11-25* 12-26",
		2024: "01-01 01-15 02-19 03-29 05-27 06-19 07-03* 07-04 09-02 11-28 11-29* 12-24* 12-25",
		2026: "01-01 01-19 02-16 04-03 05-25 06-19 07-03 09-07 11-26 11-27* 12-24* 12-25",
	} {
		var got []string
		for date := data.NewDate(year, 1, 1); date < data.NewDate(year+1, 1, 1); date++ {
			switch day := c.Days(date, 1)[0]; {
			case date.Weekday()%6 == 0:
			case day.Date != date:
				got = append(got, date.String()[5:])
			case day.Close == 13*60:
				got = append(got, date.String()[5:]+"*")
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%d: got %v", year, got)
		}
	}
}

func TestTheCalendarHasTheDaysThatTraded(t *testing.T) {
	file, err := os.ReadFile(testenv.Shared(t, "data/prices/ohlcv/JPM.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(file)), "\n")[1:]
	first, _ := data.ParseDate(rows[0][:10])
	for i, day := range (Calendar{Session{570, 960}, USClosures}).Days(first, len(rows)) {
		if day.Date.String() != rows[i][:10] {
			t.Fatalf("the calendar has %s where the prices have %.10s", day.Date, rows[i])
		}
	}
}
