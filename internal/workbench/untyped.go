package workbench

import "github.com/tailpath/tailpath/diag"

// untyped adapts warnings that are still plain strings.
func untyped(warnings []string) (list diag.List) {
	for _, w := range warnings {
		list.Add(diag.Doubtful, "", "%s", w)
	}
	return list
}
