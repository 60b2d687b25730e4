package workbench

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// How a fit's market was chosen.
const (
	MarketNamed = "named"
	MarketIndex = "index"
	MarketFirst = "first"
)

// indexNames are names of broad indices, in order of preference, as ticker.IndexKey spells them.
// Names that are also a company's ticker, such as DOW and CAC, are left out.
var indexNames = strings.Fields(`
	MARKET MKT INDEX BENCHMARK
	SP500 GSPC SPX SANDP500 SP500TR SPXT US500 SPY VOO IVV
	W5000 WILSHIRE5000 RUSSELL3000 RUA VTI MSCIWORLD MXWO URTH ACWI
	STOXX600 STOXXEUROPE600 STOXX SXXP EUROSTOXX50 STOXX50E STOXX50 SX5E
	FTSE100 FTSE UKX DAX DAX40 GDAXI CAC40 FCHI SSMI IBEX35 FTSEMIB AEX
	NIKKEI225 NIKKEI N225 NKY TOPIX HANGSENG HSI CSI300 KOSPI KS11 ASX200 AXJO GSPTSE NIFTY50 NSEI SENSEX BSESN IBOVESPA BVSP
	NASDAQCOM NASDAQCOMPOSITE IXIC NASDAQ100 NDX QQQ DJIA DJI DOWJONES RUSSELL2000 RUT`)

// listedBy returns the series that have a price on or before asOf. The others are not in a file cut at that date.
func (d *Dataset) listedBy(asOf data.Date) []*data.Series {
	return slices.DeleteFunc(slices.Clone(d.Series), func(s *data.Series) bool {
		return s.Len() == 0 || asOf != 0 && s.First() > asOf
	})
}

// chooseMarket returns the market's whole series, and how it was chosen.
func (r FitRequest) chooseMarket(prices *Dataset) (*data.Series, string, error) {
	if r.Market != "" {
		market, err := prices.seriesNamed("market", r.Market)
		return market, MarketNamed, err
	}
	listed := prices.listedBy(r.AsOf)
	if len(listed) == 0 && r.AsOf != 0 {
		return nil, "", diag.New(diag.BadInput, "", "no series has a price on or before %s; choose a later {as-of}", r.AsOf)
	}
	if len(listed) == 0 {
		return nil, "", errors.New("there are no prices to fit")
	}
	market, how, best := listed[0], MarketFirst, len(indexNames)
	for _, s := range listed {
		if rank := slices.Index(indexNames, ticker.IndexKey(s.Name)); rank >= 0 && rank < best {
			market, how, best = s, MarketIndex, rank
		}
	}
	return market, how, nil
}

// chooseAssets returns the series that were asked for, each once, or else all but the market.
func (r FitRequest) chooseAssets(prices *Dataset, market *data.Series) ([]*data.Series, error) {
	if len(r.Assets) == 0 {
		return slices.DeleteFunc(prices.listedBy(r.AsOf), func(s *data.Series) bool { return s == market }), nil
	}
	var chosen []*data.Series
	for _, name := range r.Assets {
		s, err := prices.seriesNamed("asset", name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(chosen, s) {
			chosen = append(chosen, s)
		}
	}
	return append(chosen, prices.ratesMadeFrom(chosen)...), nil
}

// ratesMadeFrom returns the book's inverted and crossed rates that rest on one of these series and are not among them.
func (d *Dataset) ratesMadeFrom(chosen []*data.Series) (rates []*data.Series) {
	if d.quoted == nil {
		return nil
	}
	for _, rate := range d.Series[len(d.quoted.Series):] {
		isLeg := func(s *data.Series) bool {
			return strings.Contains("/"+strings.ReplaceAll(rate.Name, "*", "/")+"/", "/"+s.Name+"/")
		}
		if slices.ContainsFunc(chosen, isLeg) && !slices.Contains(chosen, rate) {
			rates = append(rates, rate)
		}
	}
	return rates
}

func (d *Dataset) seriesNamed(role, name string) (*data.Series, error) {
	if s := d.Find(name); s != nil {
		return s, nil
	}
	names := make([]string, len(d.Series))
	for i, s := range d.Series {
		names[i] = s.Name
	}
	if found := ticker.NewIndex(names).Find(name); found != "" {
		return d.Find(found), nil
	}
	return nil, fmt.Errorf("the %s %q is not among the prices, which hold %s", role, name, text.List(names, 12))
}
