package main

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/tailpath/tailpath/finance/garch"
)

// manyFirms returns the paper's market with invented firms of ordinary volatility. The first n are the same for any n.
func manyFirms(n int) *garch.Model {
	r := rand.New(rand.NewPCG(1, 1))
	between := func(low, high float64) float64 { return low + (high-low)*r.Float64() }
	m := garch.Paper()
	m.Assets = nil
	for i := range n {
		sigma, rho, persistence := between(0.012, 0.028), between(0.4, 0.75), between(0.96, 0.99)
		p := garch.GJR{Omega: sigma * sigma * (1 - persistence), Alpha: between(0.01, 0.04), Gamma: between(0.03, 0.1)}
		p.Beta = persistence - p.Alpha - p.Gamma/2
		q := garch.Q{{1, rho}, {rho, 1}}
		m.Assets = append(m.Assets, garch.Asset{
			Series: garch.Series{Name: fmt.Sprintf("F%04d", i), GJR: p, NextSigma: sigma * between(0.8, 1.2)},
			DCC:    garch.DCC{Form: garch.Standardized, A: between(0.01, 0.05), B: between(0.88, 0.94), QBar: q, NextQ: q},
		})
	}
	return m
}

// addSectors gives the firms five years of past residuals, which correlate at 0.3 within each of ten sectors.
func addSectors(m *garch.Model) {
	const days, sectors, within = 1260, 10, 0.3
	r := rand.New(rand.NewPCG(2, 2))
	for range days {
		var common [sectors]float64
		for s := range common {
			common[s] = r.NormFloat64()
		}
		for i := range m.Assets {
			m.Assets[i].Past = append(m.Assets[i].Past, float32(math.Sqrt(within)*common[i%sectors]+math.Sqrt(1-within)*r.NormFloat64()))
		}
	}
}

func (b *bench) write(name string, content []byte) (string, error) {
	path := filepath.Join(b.folder, name)
	return path, os.WriteFile(path, content, 0o600)
}

func (b *bench) writeModel(name string, m *garch.Model) (string, error) {
	var content bytes.Buffer
	if err := m.Write(&content); err != nil {
		return "", err
	}
	return b.write(name+".json", content.Bytes())
}

// writeFirms writes a model of n firms and, for a book, holdings with every fifth firm short. It returns the flags that name them.
func (b *bench) writeFirms(n int, book bool) ([]string, error) {
	m := manyFirms(n)
	var args []string
	if book {
		addSectors(m)
		holdings := []byte("name,value\n")
		for i, a := range m.Assets {
			value := 1e6
			if i%5 == 0 {
				value = -value
			}
			holdings = fmt.Appendf(holdings, "%s,%.0f\n", a.Name, value)
		}
		path, err := b.write("holdings.csv", holdings)
		if err != nil {
			return nil, err
		}
		args = []string{"--holdings", path}
	}
	path, err := b.writeModel("firms", m)
	return append(args, "--model", path), err
}
