package cli

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
)

func TestReleasedGoAPI(t *testing.T) {
	root := testenv.Root(t)
	var lines []string
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != root && slices.Contains([]string{"internal", "testdata", "bench", ".git"}, entry.Name()):
			return filepath.SkipDir
		case filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil || file.Name.Name == "main" {
			return err
		}
		dir, _ := filepath.Rel(root, filepath.Dir(path))
		for _, line := range exportedNames(file) {
			lines = append(lines, filepath.ToSlash(dir)+": "+line)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	checkReleased(t, "api.txt", lines)
}

// exportedNames lists a file's exported declarations, one line for each function, field and value.
func exportedNames(file *ast.File) (lines []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			receiver := fieldTypes(n.Recv)
			switch signature := n.Name.Name + typeString(n.Type); {
			case n.Name.IsExported() && receiver == "":
				lines = append(lines, "func "+signature)
			case n.Name.IsExported() && ast.IsExported(strings.TrimPrefix(receiver, "*")):
				lines = append(lines, "method "+receiver+"."+signature)
			}
		case *ast.ValueSpec:
			for _, name := range n.Names {
				if name.IsExported() {
					lines = append(lines, strings.TrimSpace("value "+name.Name+" "+typeString(n.Type)))
				}
			}
		case *ast.TypeSpec:
			if n.Name.IsExported() {
				lines = append(lines, exportedType(n)...)
			}
		default:
			return true
		}
		return false
	})
	return lines
}

func exportedType(spec *ast.TypeSpec) []string {
	name := "type " + spec.Name.Name + typeParameters(spec.TypeParams)
	fields, isStruct := spec.Type.(*ast.StructType)
	if !isStruct {
		return []string{name + " " + typeString(spec.Type)}
	}
	lines := []string{name + " struct"}
	for _, field := range fields.Fields.List {
		if field.Names == nil && ast.IsExported(strings.TrimPrefix(typeString(field.Type), "*")) {
			lines = append(lines, name+" embeds "+typeString(field.Type))
		}
		for _, fieldName := range field.Names {
			if fieldName.IsExported() {
				lines = append(lines, name+" field "+fieldName.Name+" "+typeString(field.Type))
			}
		}
	}
	return lines
}

// typeString leaves out the names of a function's parameters, which no caller depends on.
func typeString(t ast.Expr) string {
	switch t := t.(type) {
	case nil:
		return ""
	case *ast.FuncType:
		return typeParameters(t.TypeParams) + "(" + fieldTypes(t.Params) + ") (" + fieldTypes(t.Results) + ")"
	}
	return types.ExprString(t)
}

func typeParameters(list *ast.FieldList) string {
	if list == nil {
		return ""
	}
	return "[" + fieldTypes(list) + "]"
}

func fieldTypes(list *ast.FieldList) string {
	if list == nil {
		return ""
	}
	var each []string
	for _, field := range list.List {
		each = append(each, slices.Repeat([]string{typeString(field.Type)}, max(1, len(field.Names)))...)
	}
	return strings.Join(each, ", ")
}
