package memory

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

// resourceLimits returns the limits on the address space and on the data, as ulimit -v and -d set them.
func resourceLimits() (space, data Size) {
	get := func(resource int) Size {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) != nil {
			return unlimited
		}
		return min(Size(limit.Cur), unlimited)
	}
	return get(syscall.RLIMIT_AS), get(syscall.RLIMIT_DATA)
}

// leftByResourceLimits subtracts what is mapped already: the runtime reserves over a gigabyte of addresses.
func leftByResourceLimits() Size {
	space, data := resourceLimits()
	if min(space, data) == unlimited {
		return unlimited
	}
	var mapped, writable, other Size // in pages; zero without /proc
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(text), &mapped, &other, &other, &other, &other, &writable)
	}
	page := Size(os.Getpagesize())
	return max(least, min(space-min(space, mapped*page), data-min(data, writable*page)))
}

// A supervised process has a pipe to its supervisor as descriptor 2, where the runtime reports its death.
// It also sends its wills there, each a line that starts with willMark. The user's standard error is the
// descriptor that stderrVariable names.
const stderrVariable, willMark = "BRINK_SUPERVISED_STDERR", "\x00"

var (
	supervisor *os.File // nil unless this process has one

	// The collector does not test all of its own allocations, and then dies of a nil pointer on the system stack.
	// A build with -race has no other addresses to try, and says that they collide.
	outOfMemory = regexp.MustCompile(`(?m)^(fatal error|runtime(/cgo)?): .*(out of memory|cannot allocate memory|` +
		`too many address space collisions|cannot map pages|cannot reserve arena|failed to create new OS thread|pthread_create failed)|` +
		`^SIGSEGV: .*\nPC=.* addr=0x[0-9a-f]{1,3}\n\ngoroutine 0 .*\nruntime\.`)
)

// Bequeath says what to print if memory runs out from now on. It does nothing without a supervisor.
func Bequeath(stdout, stderr string) {
	if supervisor != nil {
		line, _ := json.Marshal([]string{stdout, stderr})
		_, _ = supervisor.WriteString(willMark + string(line) + "\n")
	}
}

// Supervise runs the program again as a child, if a resource limit is set. If the child runs out of memory, its
// last will is printed in place of the runtime's trace, and the status is the given one. If done is
// false, this process is the one to do the work.
func Supervise(exhausted int) (status int, done bool) {
	if descriptor, err := strconv.Atoi(os.Getenv(stderrVariable)); err == nil {
		_ = os.Unsetenv(stderrVariable)
		syscall.CloseOnExec(descriptor)
		supervisor, os.Stderr = os.Stderr, os.NewFile(uintptr(descriptor), "/dev/stderr")
		return 0, false
	}
	if space, data := resourceLimits(); min(space, data) == unlimited {
		return 0, false
	}
	runtime.LockOSThread() // the child dies with the thread that started it
	defer runtime.UnlockOSThread()
	child, messages, err := startChild()
	if err != nil {
		return 0, false // the watch is left
	}
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		for range signals {
			_ = child.Process.Signal(syscall.SIGTERM)
		}
	}()
	will, trace := listen(messages)
	if _ = child.Wait(); outOfMemory.MatchString(trace) {
		_, _ = os.Stdout.WriteString(will[0])
		_, _ = os.Stderr.WriteString(will[1])
		return exhausted, true
	}
	_, _ = os.Stderr.WriteString(trace)
	if ended, ok := child.ProcessState.Sys().(syscall.WaitStatus); ok && ended.Signaled() {
		return 128 + int(ended.Signal()), true
	}
	return child.ProcessState.ExitCode(), true
}

// Supervised reports whether a supervisor passes each Ctrl-C on to this process, as SIGTERM.
func Supervised() bool { return supervisor != nil }

func startChild() (*exec.Cmd, io.Reader, error) {
	stderr, err := syscall.Dup(syscall.Stderr) // inherited under a number that the user's files do not have
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = syscall.Close(stderr) }()
	child := &exec.Cmd{
		Path: "/proc/self/exe", Args: os.Args, Env: append(os.Environ(), fmt.Sprint(stderrVariable, "=", stderr)),
		Stdin: os.Stdin, Stdout: os.Stdout, SysProcAttr: &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL},
	}
	messages, err := child.StderrPipe()
	if err != nil {
		return nil, nil, err
	}
	return child, messages, child.Start()
}

// listen returns the child's last will, and all else that it wrote.
func listen(messages io.Reader) (will [2]string, trace string) {
	will[1] = "brink: stopped: out of memory: ulimit leaves too little to start\n"
	var rest strings.Builder
	for lines := bufio.NewReader(messages); ; {
		line, err := lines.ReadString('\n')
		if text, ok := strings.CutPrefix(line, willMark); !ok || json.Unmarshal([]byte(text), &will) != nil {
			rest.WriteString(line)
		}
		if err != nil {
			return will, rest.String()
		}
	}
}
