package echo

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// isPrompt is stricter than EndsInSign: programs that repeat their input put arrows before it.
func isPrompt(text string) bool {
	text = strings.TrimSpace(text)
	if text == "..." || strings.HasSuffix(text, ">>>") {
		return true
	}
	if strings.Trim(text[strings.LastIndexByte(text, ' ')+1:], "-=>") == "" {
		return false
	}
	debugger := strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") && !strings.Contains(text, " ")
	return debugger || EndsInSign(text)
}

// Sign returns the last character of a prompt that is no space, or 0.
func Sign(prompt string) rune {
	last, size := utf8.DecodeLastRuneInString(strings.TrimRightFunc(prompt, unicode.IsSpace))
	if size == 0 {
		return 0
	}
	return last
}

// EndsInSign reports whether text ends as prompts do. Powerline's arrows are in the
// private use area.
func EndsInSign(text string) bool {
	sign := Sign(text)
	return sign != 0 && strings.ContainsRune("$#%>❯❮›»→➜λ", sign) || unicode.Is(unicode.Co, sign)
}
