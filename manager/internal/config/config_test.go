package config

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/tgsearch/tgsearch/search"
	"github.com/tgsearch/tgsearch/tg"
	"github.com/tgsearch/tgsearch/tg/profile"
)

// loadLine loads a command line, whose words are parted by spaces; a ~ stands for a space in a word.
func loadLine(line string) (*Settings, error) {
	args := strings.Fields(line)
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "~", " ")
	}
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags := NewFlags(args[0], set)
	if err := set.Parse(args[1:]); err != nil {
		return nil, err
	}
	return flags.Load()
}

func mustLoad(t *testing.T, line string) *Settings {
	t.Helper()
	s, err := loadLine(line)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return s
}

// inFolder makes the test run in a new folder that holds files, given as name and content in turn.
func inFolder(t *testing.T, files ...string) {
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		writeFile(t, files[i], files[i+1])
	}
}

func writeFile(t *testing.T, name, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func asJSON(t *testing.T, value any) string {
	t.Helper()
	data, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// resolves checks that each command line resolves to settings whose JSON, without quotes, holds its text.
func resolves(t *testing.T, cases map[string]string) {
	t.Helper()
	for line, want := range cases {
		if got := strings.ReplaceAll(asJSON(t, mustLoad(t, line)), `"`, ""); !strings.Contains(got, want) {
			t.Errorf("%s\n got %s\nwant %s", line, got, want)
		}
	}
}

func refused(t *testing.T, line, want string) {
	t.Helper()
	if _, err := loadLine(line); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
		t.Errorf("%s\n got %v\nwant one line with %s", line, err, want)
	}
}

// readsBack checks that both forms of --dry-run load to the settings that they show.
func readsBack(t *testing.T, s *Settings) {
	t.Helper()
	var asYAML bytes.Buffer
	if err := s.WriteYAML(&asYAML); err != nil {
		t.Fatal(err)
	}
	want, path := asJSON(t, s), filepath.Join(t.TempDir(), "dry.yaml")
	for _, content := range []string{asYAML.String(), want} {
		writeFile(t, path, content)
		if got := asJSON(t, mustLoad(t, s.Command+" --config "+path)); got != want {
			t.Errorf("%s\nloads as %s\n    want %s", content, got, want)
		}
	}
}

func TestVersion1StaysReadable(t *testing.T) {
	frozen, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	s := mustLoad(t, "mlr --config testdata/version1.yaml")
	all := written(s.shared())
	for _, command := range sections {
		all = append(all, member{command, written(s.section(command))})
		readsBack(t, mustLoad(t, command+" --config testdata/version1.yaml"))
	}
	var want bytes.Buffer
	if err := json.Compact(&want, frozen); err != nil || asJSON(t, all) != want.String() {
		t.Errorf("got %s (%v)", asJSON(t, all), err)
	}
}

func TestExamplesLoad(t *testing.T) {
	for name, want := range map[string]string{
		"switch":        "vlan:100}],dut-description:Switch",
		"router":        "streams:[{weight:70,flows:1024},{weight:30,ipv6:true,flows:1024}]",
		"vxlan":         "reverse-streams:[{frame-size:128,src-mac:02:00:00:00:01:02,",
		"nat":           "port-weights:[1,4]",
		"acl":           "dst-port:{first:20001,count:1000,repeat:10},vary:together",
		"5g-user-plane": "gtpu:{teid:{first:1,count:1000},qfi:9,",
		"multi-core":    "cores:[2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17],split-cores:true",
	} {
		line := "mlr --config ../../../examples/" + name + ".yaml"
		resolves(t, map[string]string{line: want})
		readsBack(t, mustLoad(t, line))
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/config.md")
	if err != nil {
		t.Fatal(err)
	}
	s := defaults("mlr")
	fields := slices.Concat(s.shared(), s.portKeys(new(tg.Port)), s.streamKeys(&s.stream), deviceKeys(new(tg.Device)),
		goalKeys(new(search.Goal)), vlanKeys(new(profile.VLAN)), labelKeys(new(profile.Label)), vxlanKeys(new(profile.VXLAN)),
		gtpuKeys(new(profile.GTPU)))
	for _, command := range sections {
		fields = append(fields, s.section(command)...)
	}
	for _, key := range keys(fields) {
		if !bytes.Contains(manual, []byte("`"+key+"`")) {
			t.Errorf("docs/config.md lacks `%s`", key)
		}
	}
}
