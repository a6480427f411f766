package servertest

import (
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// Root is the folder of go.mod, at or above the working directory.
var Root = sync.OnceValue(func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return dir
})

// DependOnSources lists the source folders, which makes go test see a change in
// them and not reuse a result from another build of the server. It has that
// effect only within a test.
var DependOnSources = sync.OnceFunc(func() {
	for _, source := range []string{"api", "cmd", "internal", "go.mod", "openapi.yaml"} {
		_ = filepath.WalkDir(filepath.Join(Root(), source), func(string, fs.DirEntry, error) error { return nil })
	}
})
