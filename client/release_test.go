package client_test

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/compat"
)

func TestReleasedNamesKeepTheirTypes(t *testing.T) {
	compiled := func(path string) (io.ReadCloser, error) {
		file, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.Export}}", path).Output()
		if err != nil {
			return nil, err
		}
		return os.Open(strings.TrimSpace(string(file)))
	}
	pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", compiled).Import("github.com/hedgeway/hedgeway/client")
	if err != nil {
		t.Fatal(err)
	}
	api := exportedAPI{compat.Facts{}, types.RelativeTo(pkg)}
	for _, name := range pkg.Scope().Names() {
		if token.IsExported(name) {
			api.addObject(pkg.Scope().Lookup(name))
		}
	}
	compat.Check(t, "client.txt", api.Facts)
}

// exportedAPI has a fact for each name, field and method, so that adding one changes no other.
type exportedAPI struct {
	compat.Facts
	qualifier types.Qualifier
}

func (a exportedAPI) addObject(object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		a.Add("const %s %s = %s", object.Name(), a.text(object.Type()), object.Val().ExactString())
	case *types.Var:
		a.Add("var %s %s", object.Name(), a.text(object.Type()))
	case *types.Func:
		a.Add("func %s %s", object.Name(), a.text(object.Type()))
	case *types.TypeName:
		if object.IsAlias() {
			a.Add("type %s = %s", object.Name(), a.text(types.Unalias(object.Type())))
		} else {
			a.addType(object.Name(), object.Type())
		}
	}
}

func (a exportedAPI) addType(name string, t types.Type) {
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		a.Add("type %s struct", name)
		for field := range underlying.Fields() {
			if field.Exported() {
				a.Add("field %s.%s %s", name, field.Name(), a.text(field.Type()))
			}
		}
	case *types.Interface:
		a.Add("type %s interface", name)
	default:
		a.Add("type %s %s", name, a.text(underlying))
	}
	for _, receiver := range []types.Type{t, types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				a.Add("method (%s).%s %s", a.text(receiver), method.Obj().Name(), a.text(method.Type()))
			}
		}
	}
}

// text leaves out the names of parameters and results, on which no caller depends.
func (a exportedAPI) text(t types.Type) string {
	unnamed := func(list *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range list.Variables() {
			vars = append(vars, types.NewParam(token.NoPos, nil, "", v.Type()))
		}
		return types.NewTuple(vars...)
	}
	if s, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	}
	return types.TypeString(t, a.qualifier)
}
