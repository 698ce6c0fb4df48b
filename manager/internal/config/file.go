package config

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"
)

// version is that of the config file's format.
const version = 1

// readFile reads one input that is a file, and names the file in any error.
func (s *Settings) readFile(path string, read func(*yaml.Node) error) error {
	root, err := readYAML(path)
	if err == nil {
		outer := s.dir
		s.dir, s.tester = filepath.Dir(path), ""
		err = read(root)
		s.dir, s.tester = outer, ""
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// readConfig reads a config file. It checks the sections of all commands, not only this one's.
// trexFlag says that a flag has overruled the file's trex-cfg.
func (s *Settings) readConfig(root *yaml.Node, trexFlag bool) error {
	if root.Kind == yaml.SequenceNode {
		return at(root, errors.New("a config file holds keys, not a list; TRex's port file goes to --trex-cfg"))
	}
	// A later version may have other keys, so its number is the fault to report.
	for pair := range slices.Chunk(root.Content, 2) {
		if normalKey(pair[0].Value) == "version" {
			if n, err := count.read(pair[1]); err != nil || n != version {
				return at(pair[1], fmt.Errorf("version %.20q is unknown; this tgsearch reads version %d", pair[1].Value, version))
			}
		}
	}
	fields := append([]field{
		count.field("version", new(int)),
		s.path().setter("trex-cfg", func(path string) error {
			if trexFlag {
				return nil
			}
			if err := s.readTRexFile(path); err != nil {
				return errors.New(err.Error()) // its line is not one of this file
			}
			return nil
		}),
	}, s.shared()...)
	for _, command := range sections {
		fields = append(fields, field{key: command, read: func(n *yaml.Node) error { return readMapping(n, s.section(command)) }})
	}
	if err := s.misplacedKey(root, fields); err != nil {
		return err
	}
	return at(root, readMapping(root, fields))
}

// misplacedKey finds a command's own key at the top, where the nearest known key would mislead.
func (s *Settings) misplacedKey(root *yaml.Node, top []field) error {
	for pair := range slices.Chunk(root.Content, 2) {
		key := normalKey(pair[0].Value)
		for _, command := range append([]string{s.Command}, sections...) {
			if indexOf(top, key) < 0 && indexOf(s.section(command), key) >= 0 {
				return at(pair[0], fmt.Errorf("unknown key %q; it belongs in a command's section, such as %q", key, command+":"))
			}
		}
		if indexOf(top, key) < 0 {
			break
		}
	}
	return nil
}

// path is for the name of a file or folder.
func (s *Settings) path() codec[string] {
	return codec[string]{write: same[string], read: func(n *yaml.Node) (string, error) {
		path, err := name.read(n)
		return s.beside(path), err
	}}
}

// beside resolves a path in a file from that file's folder. The result is absolute, so that it
// stays right in the output of --dry-run.
func (s *Settings) beside(path string) string {
	if s.dir == "" || filepath.IsAbs(path) {
		return path
	}
	path = filepath.Join(s.dir, path)
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}
