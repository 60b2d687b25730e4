package contract

import (
	"fmt"
	"testing"
	"time"
)

func TestOptionSymbols(t *testing.T) {
	const put = "ACME ACME 2024-07-19 45 P 0"
	for symbol, want := range map[string]string{
		"ACME  240719P00045000": put, "ACME240719P00045000": put, "O:ACME240719P00045000": put, ".ACME240719P45": put, "-ACME240719P45": put,
		"ACME240719P45000": put, "ACME240719P45": put, "ACME_071924P45": put, "ACME 07/19/2024 45.00 P": put, "ACME 19JUL24 45 P": put,
		"ACME Jul 19 '24 $45 Put": put, "ACME JUL 19 2024 $45 PUT": put, "ACME Jul19'24 45 PUT": put, "ACME US 07/19/24 P45 Equity": put,
		"ACME 240719 45.00P": put, "ACME 2024-07-19 45 P": put, "PUT ACME $45 EXP 07/19/24": put, "ACME $45 Put 7/19/2024": put,
		"ACME 45 PUT 19-Jul-2024": put, "ACME P45.00 19JUL24": put, "ACME 19.07.2024 Put 45": put, "acme july 19, 2024 45 put": put,
		"ACME1240719P00045000":                            "ACME ACME1 2024-07-19 45 P 0",
		"ACME1 240719C00047500":                           "ACME ACME1 2024-07-19 47.5 C 0",
		".ACME240719C47.5":                                "ACME ACME 2024-07-19 47.5 C 0",
		"ACME   JUL2024 45 P [ACME  240719P00045000 100]": "ACME ACME 2024-07-19 45 P 100",
		"100 (Weeklys) 19 JUL 24 45 PUT":                  "  2024-07-19 45 P 100",
		"100 19 JUL 24 45 PUT":                            "  2024-07-19 45 P 100",
		"C 19JUL24 60 C":                                  "C C 2024-07-19 60 C 0",
		"P 07/19/2024 20.00 C":                            "P P 2024-07-19 20 C 0",
		"SPX 06/19/2020 3000.00 P":                        "SPX SPX 2020-06-19 3000 P 0",
		"SPX 19JUL24 5,000 P":                             "SPX SPX 2024-07-19 5000 P 0",
		"SPXW240719P5000":                                 "SPXW SPXW 2024-07-19 5000 P 0",
		"NDX240719P18000":                                 "NDX NDX 2024-07-19 18000 P 0",
		"BRK.B 07/06/2024 400 C":                          "BRK.B BRK.B 2024-06-07 400 C 0",
		"ACME 19 JUL 24 2000 CALL":                        "ACME ACME 2024-07-19 2000 C 0",
		"ESU4 P5000":                                      "ESU4 ESU4 1970-01-01 5000 P 0 future",
		"./ESU4 EW4N4 240726P5000":                        "ESU4 ESU4 2024-07-26 5000 P 0 future",
		"/ESU24 1/50 20 SEP 24 5000 PUT":                  "ESU24 ESU24 2024-09-20 5000 P 0 future",
		"Vanguard 2045 Fund C":                            "", "T 4.25 05/15/2034": "", "INIT250117C90/110": "", "ACME 241319P45": "", "Class C 2024": "", "US912828YK04": "",
	} {
		got := ""
		if o, ok := Option(symbol); ok {
			got = fmt.Sprintf("%s %s %s %g %c %g", o.Underlying, o.Root, time.Unix(86400*int64(o.Expiry), 0).UTC().Format(time.DateOnly), o.Strike, o.Right, o.Multiplier)
			if o.OnFuture {
				got += " future"
			}
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", symbol, got, want)
		}
	}
}

func TestFutureSymbols(t *testing.T) {
	for symbol, want := range map[string]string{
		"ESU4": "ES", "/ESU24": "ES", "/MES": "MES", "MES MAR2022": "MES", "ESH0": "ES", "M2KZ4": "M2K", "/6EU4": "6E", "ESU4 Index": "ES", "/M2K": "M2K",
		"ES 20SEP24": "ES", "NQ Sep'24": "NQ", "/ESU24:XCME": "ES", "ESU24.CME": "ES", "XYZ MAR2022": "XYZ", "NQZ2024": "NQ",
		"ES": "", "ABEV3": "", "MUV2": "", "COIN9": "", "SPX Index": "", "ES=F": "", "7203": "", "BUND MAR 2030": "",
	} {
		if f, ok := Future(symbol, false); ok != (want != "") || ok && f.Root != want {
			t.Errorf("%s: got %q, %t; want %q", symbol, f.Root, ok, want)
		}
	}
}
