package protocol

import (
	"errors"
	"fmt"
	"strings"
)

// Split cuts a command into words as a POSIX shell would, by blanks, quotes and backslashes.
// Nothing is expanded. An unquoted operator is refused, since no shell is there to obey it.
func Split(command string) ([]string, error) {
	var (
		words  []string
		word   []byte
		inWord bool
		quote  byte
	)
	for i := 0; i < len(command); i++ {
		c := command[i]
		switch {
		case c == 0:
			return nil, errors.New("the command holds a NUL byte; remove it")
		case quote != 0 && c == quote:
			quote = 0
		case c == '\\' && quote != '\'':
			if i+1 == len(command) {
				return nil, errors.New("the command ends in a backslash; remove it or double it")
			}
			next := command[i+1]
			if next == 0 || quote == '"' && strings.IndexByte("$`\"\\\n", next) < 0 {
				word = append(word, c)
				continue
			}
			if i++; next != '\n' {
				word, inWord = append(word, next), true
			}
		case quote != 0:
			word = append(word, c)
		case c == '\'' || c == '"':
			quote, inWord = c, true
		case strings.IndexByte(" \t\r\n", c) >= 0:
			if inWord {
				words, word, inWord = append(words, string(word)), nil, false
			}
		case strings.IndexByte("|&;<>", c) >= 0:
			return nil, fmt.Errorf("the command holds %q, but runs without a shell; quote it, or use sh -c '...'", c)
		default:
			word, inWord = append(word, c), true
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("the command lacks a closing %c", quote)
	}
	if inWord {
		words = append(words, string(word))
	}
	if len(words) == 0 || words[0] == "" {
		return nil, errors.New("the command is empty; name a program")
	}
	return words, nil
}
