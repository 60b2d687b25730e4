package report

import (
	_ "embed"
	"html/template"
	"io"
	"sync"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/text"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
)

// The page's text is 700 CSS pixels wide on paper, which fits both A4 and Letter.
const (
	textWidth    = 700
	figureHeight = 240
	namedRow     = 18 // the height of each of a figure's named rows
)

var pageTemplate = sync.OnceValues(func() (*template.Template, error) {
	return template.New("page").Funcs(template.FuncMap{
		"clean": text.Clean,
		"style": func() template.CSS { return template.CSS(pageCSS) },
		"svg":   inlineSVG,
	}).Parse(pageHTML)
})

func (p page) writeHTML(w io.Writer) error {
	t, err := pageTemplate()
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// inlineSVG draws one of several figures that stand abreast. Package chart escapes its text.
func inlineSVG(f chart.Figure, abreast int) (template.HTML, error) {
	height := figureHeight
	if n := len(f.Y.Names); n > 0 && abreast == 1 {
		height = 70 + namedRow*max(n, 3)
	}
	image, err := f.SVG(textWidth/abreast, height)
	return template.HTML(image), err
}
