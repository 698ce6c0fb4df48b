// Package layout holds the tree to the rules of docs/architecture.md.
package layout

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/tgsearch/tgsearch/"

// folders run from top to bottom. Each imports only from itself and from those after it, which
// leaves internal nothing but itself.
var folders = []string{"test", "examples", "cmd", "manager", "report", "tg", "csrc", "dpdk", "result", "search", "internal"}

func goTool(t *testing.T, cgo string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = "../.."
	cmd.Env = append(os.Environ(), "CGO_ENABLED="+cgo)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go %v: %v\n%s", args, err, &stderr)
	}
	return string(out)
}

func rank(t *testing.T, path string) int {
	folder, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
	if !slices.Contains(folders, folder) {
		t.Fatalf("%s has no place in the order of folders", folder)
	}
	return slices.Index(folders, folder)
}

func TestImportsRunOneWay(t *testing.T) {
	checked := 0
	for line := range strings.Lines(goTool(t, "1", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")) {
		paths := strings.Fields(line)
		for _, imported := range paths[1:] {
			if !strings.HasPrefix(imported, module) {
				continue
			}
			checked++
			if rank(t, imported) < rank(t, paths[0]) {
				t.Errorf("%s imports %s, which lies above it", paths[0], imported)
			}
		}
	}
	if checked == 0 {
		t.Errorf("found no import of %s", module)
	}
}

func TestResultsAndSearchesNeedNoCgo(t *testing.T) {
	goTool(t, "0", "build", "./result", "./report", "./search/...", "./tg/profile")
}
