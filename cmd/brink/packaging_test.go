package main

import (
	"archive/zip"
	"crypto/sha256"
	"debug/elf"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/cases"
)

// outside runs programs in a folder beyond the checkout.
type outside struct {
	*testing.T
	root, dir string
	env       []string
}

// goOutside skips the test unless the checkout is a git repository, since only what is tracked is shipped.
func goOutside(t *testing.T) *outside {
	o := &outside{T: t, root: cases.Root(t), dir: t.TempDir()}
	if _, err := os.Stat(filepath.Join(o.root, ".git")); err != nil || testing.Short() {
		t.Skip("skipped: builds from a git checkout, and not under -short")
	}
	t.Parallel()
	return o
}

func (o *outside) run(folder, program string, args ...string) string {
	o.Helper()
	cmd := exec.CommandContext(o.Context(), program, args...)
	cmd.Dir = filepath.Join(o.dir, folder)
	cmd.Env = append(cmd.Environ(), o.env...)
	output, err := cmd.CombinedOutput()
	require.NoError(o, err, "%s %v\n%s", program, args, output)
	return string(output)
}

func (o *outside) runHeadline(folder, binary string) {
	output := o.run(folder, filepath.Join(o.dir, binary), append([]string{"eval"}, headline...)...)
	require.Contains(o, output, "worst case: 5\n")
	require.Contains(o, output, "3.4814365")
}

func TestReleaseArchives(t *testing.T) {
	o := goOutside(t)
	o.env = []string{"BRINK_DIST=" + o.dir}
	o.run(".", "bash", filepath.Join(o.root, "scripts", "release"), "v9.8.7", runtime.GOOS+"/"+runtime.GOARCH, "windows/amd64")

	name := "brink-v9.8.7-" + runtime.GOOS + "-" + runtime.GOARCH
	archive, err := os.ReadFile(filepath.Join(o.dir, name+".tar.gz"))
	require.NoError(t, err)
	require.Contains(t, o.run(".", "cat", "SHA256SUMS"), fmt.Sprintf("%x  %s.tar.gz\n", sha256.Sum256(archive), name))
	o.run(".", "tar", "-xzf", name+".tar.gz")
	binary := filepath.Join(name, "brink")
	require.Equal(t, "brink v9.8.7\n", o.run(".", filepath.Join(o.dir, binary), "--version"))
	o.runHeadline(name, binary)
	if runtime.GOOS == "linux" {
		file, err := elf.Open(filepath.Join(o.dir, binary))
		require.NoError(t, err)
		require.Nil(t, file.Section(".interp"), "the binary is not static")
		require.NoError(t, file.Close())
	}

	windows, err := zip.OpenReader(filepath.Join(o.dir, "brink-v9.8.7-windows-amd64.zip"))
	require.NoError(t, err)
	var files []string
	for _, file := range windows.File {
		files = append(files, file.Name)
	}
	require.Subset(t, files, []string{"brink-v9.8.7-windows-amd64/brink.exe", "brink-v9.8.7-windows-amd64/examples/drone.prism"})
	require.NoError(t, windows.Close())

	wheel, err := zip.OpenReader(filepath.Join(o.dir, "brink-9.8.7-py3-none-win_amd64.whl"))
	require.NoError(t, err)
	_, err = fs.Stat(wheel, "brink/bin/brink.exe")
	require.NoError(t, errors.Join(err, wheel.Close()))
}

// TestUseFromAClone installs the command from a clone of what is committed, and builds
// testdata/consumer against that clone as a module of its own.
func TestUseFromAClone(t *testing.T) {
	o := goOutside(t)
	// With -trimpath the build cache serves a clone in any folder.
	o.env = []string{"GOBIN=" + o.dir, "CGO_ENABLED=0", "GOFLAGS=-trimpath", "GOWORK=off"}
	o.run(".", "git", "clone", "--quiet", "--depth=1", "file://"+filepath.ToSlash(o.root), "clone")
	o.run("clone", "go", "install", "./cmd/brink")
	o.runHeadline("clone", "brink")

	const module = "github.com/brink/brink"
	require.NoError(t, os.CopyFS(filepath.Join(o.dir, "consumer"), os.DirFS(filepath.Join(o.root, "cmd", "brink", "testdata", "consumer"))))
	o.run("consumer", "go", "mod", "init", "consumer")
	o.run("consumer", "go", "mod", "edit", "-require="+module+"@v0.0.0", "-replace="+module+"=../clone")
	o.run("consumer", "cp", "../clone/go.sum", ".")
	o.run("consumer", "go", "build", "-mod=mod", ".")
	require.Equal(t, "(5, 0) 3.4814365…\n", o.run("clone", filepath.Join(o.dir, "consumer", "consumer")))
}
