package protocol

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tgsearch/tgsearch/search"
)

// script writes a measurer. It can call reply, and family to start descendants that ignore
// SIGTERM: one in its process group, one in another group, and one in another session.
func script(t *testing.T, body string) (path string) {
	path = filepath.Join(t.TempDir(), "measurer")
	const prelude = `reply() { echo '{"sent": 10, "received": 9}'; }
family() {
	trap '' TERM
	sleep 60 & pids="$$ $!"
	set -m; sleep 60 & pids+=" $!"; set +m
	if [[ $1 ]]; then setsid sleep 60 & pids+=" $!"; fi
	echo "$pids" >"$0.tmp"; mv "$0.tmp" "$0.pids"
}
`
	if err := os.WriteFile(path, []byte(prelude+body), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func start(t *testing.T, path string, opts Options) *Client {
	c, err := Start("bash '"+path+"'", opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.Close() })
	return c
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func awaitFamily(t *testing.T, path string) (pids []string) {
	eventually(t, "the measurer to start", func() bool {
		text, _ := os.ReadFile(path + ".pids")
		pids = strings.Fields(string(text))
		return len(pids) > 0
	})
	return pids
}

func requireDead(t *testing.T, pids []string) {
	t.Helper()
	for _, pid := range pids {
		eventually(t, "the end of process "+pid, func() bool {
			stat, err := os.ReadFile("/proc/" + pid + "/stat")
			return err != nil || strings.Contains(string(stat), ") Z ")
		})
	}
}

func TestConversation(t *testing.T) {
	path := script(t, `read -r request; [[ $request == '{"load":1000000,"duration":1}' ]] && reply
read -r; echo '{"error": "link down"}'
read -r; printf '\r\n'; reply
read -r || touch "$0.left"`)
	c := start(t, path, Options{})
	for _, want := range []string{"9 <nil>", "0 the measurer reports: link down", "9 <nil>"} {
		trial, err := c.Measure(t.Context(), asked)
		if got := fmt.Sprintf("%d %v", trial.Received, err); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	c.Close()
	if _, err := os.Stat(path + ".left"); err != nil {
		t.Errorf("the measurer did not get to leave by itself: %v", err)
	}
}

func TestFaultyChildren(t *testing.T) {
	for name, c := range map[string]struct{ fault, want string }{
		"dies":          {`echo no licence >&2; exit 7`, "(exit status 7); its stderr ends: no licence"},
		"crashes":       {`kill -KILL $$`, "signal: killed"},
		"hangs":         {`wait`, "did not reply within 51ms"},
		"stops":         {`kill -STOP $$`, "did not reply"},
		"floods stderr": {`head -c 1000000 /dev/zero >&2; echo $'\n'end >&2; exit 1`, "stderr ends: end"},
		"prints text":   {`echo hello; wait`, "not a JSON object: hello"},
		"endless line":  {`cat /dev/zero`, "longer than"},
		"miscounts":     {`echo '{"sent": 1, "received": 2}'; wait`, "only 1 sent"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := script(t, "family; read -r; reply; read -r; "+c.fault)
			opts := Options{Startup: time.Minute}
			if strings.HasPrefix(c.want, "did not reply") {
				opts.Grace = 50 * time.Millisecond
			}
			client, in := start(t, path, opts), search.Input{Load: 1e4, Duration: time.Millisecond}
			if _, err := client.Measure(t.Context(), in); err != nil {
				t.Fatal(err)
			}
			for range 2 {
				if _, err := client.Measure(t.Context(), in); err == nil || !strings.Contains(err.Error(), c.want) {
					t.Errorf("error %v, want %s", err, c.want)
				}
			}
			requireDead(t, awaitFamily(t, path))
		})
	}
}

func TestSecondReplyIsNotTakenForTheNextTrial(t *testing.T) {
	c := start(t, script(t, `read -r; { reply; reply; } >"$0.twice"; cat "$0.twice" -`), Options{})
	_, first := c.Measure(t.Context(), asked)
	if _, err := c.Measure(t.Context(), asked); first != nil || err == nil || !strings.Contains(err.Error(), "more than one line") {
		t.Errorf("errors %v and %v", first, err)
	}
}

func TestPromptFailsWithAdvice(t *testing.T) {
	c := start(t, script(t, `read -r </dev/tty || { echo 'Permission denied (password).' >&2; exit 255; }`), Options{})
	if _, err := c.Measure(t.Context(), asked); err == nil || !strings.Contains(err.Error(), "cannot prompt") {
		t.Errorf("got %v", err)
	}
}

func TestCancelEndsTheFamily(t *testing.T) {
	path := script(t, "read -r; family all; wait")
	c := start(t, path, Options{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result := make(chan error, 1)
	go func() {
		_, err := c.Measure(ctx, search.Input{Load: 1, Duration: time.Hour})
		result <- err
	}()
	pids := awaitFamily(t, path)
	cancel()
	if err := <-result; err != context.Canceled {
		t.Errorf("got %v", err)
	}
	requireDead(t, pids)
}

func TestCloseEndsAChildThatStays(t *testing.T) {
	t.Parallel()
	path := script(t, "family all; wait")
	c := start(t, path, Options{})
	pids := awaitFamily(t, path)
	c.Close()
	requireDead(t, pids)
}

func TestChildDiesWithAKilledParent(t *testing.T) {
	const variable = "PROTOCOL_TEST_MEASURER"
	if path := os.Getenv(variable); path != "" {
		_, _ = start(t, path, Options{}).Measure(t.Context(), asked)
		return
	}
	path := script(t, `echo $$ >"$0.pids"; exec sleep 60`)
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), variable+"="+path)
	if err := parent.Start(); err != nil {
		t.Fatal(err)
	}
	pids := awaitFamily(t, path)
	_ = parent.Process.Kill()
	_ = parent.Wait()
	requireDead(t, pids)
}

func TestBadCommand(t *testing.T) {
	for _, command := range []string{"", "'", "no-such-measurer", t.TempDir()} {
		if _, err := Start(command, Options{}); !errors.Is(err, ErrCommand) {
			t.Errorf("%q: got %v", command, err)
		}
	}
}
