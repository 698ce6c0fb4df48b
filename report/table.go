package report

import (
	"slices"
	"strings"
)

// table is a grid of figures. Its first column names the rows.
type table struct {
	Columns []column
	Rows    [][]string
}

type column struct {
	Name, Unit string
	Words      bool // aligned left
}

// newTable takes headings of the form "name|unit". A leading "<" marks a column of words.
func newTable(headings ...string) *table {
	t := new(table)
	for i, heading := range headings {
		heading, words := strings.CutPrefix(heading, "<")
		name, unit, _ := strings.Cut(heading, "|")
		t.Columns = append(t.Columns, column{name, unit, words || i == 0})
	}
	return t
}

func (t *table) row(cells ...string) { t.Rows = append(t.Rows, cells) }

// table adds t, if it has rows, without the columns whose cells are all empty.
func (s *section) table(t *table) {
	if len(t.Rows) == 0 {
		return
	}
	for i := len(t.Columns) - 1; i > 0; i-- {
		if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[i] != "" }) {
			continue
		}
		t.Columns = slices.Delete(t.Columns, i, i+1)
		for r := range t.Rows {
			t.Rows[r] = slices.Delete(t.Rows[r], i, i+1)
		}
	}
	s.add(block{Table: t})
}
