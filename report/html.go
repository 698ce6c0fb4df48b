package report

import (
	"bytes"
	_ "embed" // for the template
	"html/template"
	"io"
)

//go:embed page.html
var pageTemplate string

func (p *page) writeHTML(w io.Writer) error {
	t, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	var text bytes.Buffer // so that a failure leaves no half page
	if err := t.Execute(&text, p); err != nil {
		return err
	}
	_, err = text.WriteTo(w)
	return err
}
