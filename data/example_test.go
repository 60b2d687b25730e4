package data_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/tailpath/tailpath/data"
)

func ExampleReader_Holdings() {
	export := `Account,Symbol,Quantity,Price,Value
IRA,ACME,100,50,5000
Joint,ACME,20,50,1000
Joint,.ACME240719P45,2,1.5,300
,Total,,,6300`
	h, err := data.Reader{}.Holdings(context.Background(), "export.csv", strings.NewReader(export))
	if err == nil {
		h, err = h.Split("account")
	}
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range h.Positions {
		fmt.Println(p.Group, p.Kind, p.Value, p.Terms.Strike)
	}
	// Output:
	// IRA stock 5000 0
	// Joint stock 1000 0
	// Joint option 300 45
}
