package atomicfile

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

func TestTheNextWriteRemovesAKilledOnesLeftover(t *testing.T) {
	const variable = "ATOMICFILE_TEST_STALLS_ON"
	if path := os.Getenv(variable); path != "" {
		_ = Write(path, func(io.Writer) error {
			fmt.Println("writing")
			time.Sleep(time.Minute)
			return nil
		})
		return
	}
	path := filepath.Join(t.TempDir(), "out.csv")
	writer := exec.CommandContext(t.Context(), os.Args[0], "-test.run="+t.Name())
	writer.Env = append(os.Environ(), variable+"="+path)
	out, err := writer.StdoutPipe()
	if err != nil || writer.Start() != nil {
		t.Skip("cannot start a process")
	}
	_, _ = bufio.NewReader(out).ReadString('\n')
	filesAfterAWrite := func() int {
		if err := WriteBytes(path, []byte("x")); err != nil {
			t.Fatal(err)
		}
		entries, _ := os.ReadDir(filepath.Dir(path))
		return len(entries)
	}
	if n := filesAfterAWrite(); n != 2 {
		t.Errorf("%d files beside a live writer, want its temporary and the file", n)
	}
	_ = writer.Process.Kill()
	_ = writer.Wait()
	if n := filesAfterAWrite(); n != 1 {
		t.Errorf("%d files after the writer was killed, want 1", n)
	}
}
