// Answers the questions of tests/regex/internal/engines.rs with Go's regexp, which cannot attempt a match at an offset.
package main

import (
	"bufio"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

func decode(codes string) string {
	var text []rune
	for _, code := range strings.Split(codes, ".") {
		if number, err := strconv.ParseInt(code, 16, 32); err == nil {
			text = append(text, rune(number))
		}
	}
	return string(text)
}

func spans(text string, found []int) string {
	var list []string
	for ; len(found) > 0; found = found[2:] {
		span := "-"
		if found[0] >= 0 {
			span = fmt.Sprintf("%d:%d", utf8.RuneCountInString(text[:found[0]]), utf8.RuneCountInString(text[:found[1]]))
		}
		list = append(list, span)
	}
	return strings.Join(list, ",")
}

func answer(source string, texts []string) string {
	searching, err := regexp.Compile(source)
	if err != nil {
		return "error"
	}
	anchored, err := regexp.Compile(`\A(?:` + source + `)\z`)
	if err != nil {
		// The pattern ends inside a quotation.
		anchored = regexp.MustCompile(`\A(?:` + source + `\E)\z`)
	}
	var answers []string
	for _, codes := range texts {
		text, full, all := decode(codes), 0, []string{}
		whole := anchored.FindStringSubmatchIndex(text)
		if whole != nil {
			full = 1
		}
		for _, found := range searching.FindAllStringSubmatchIndex(text, -1) {
			all = append(all, spans(text, found))
		}
		first := spans(text, searching.FindStringSubmatchIndex(text))
		answers = append(answers, fmt.Sprintf("%d;%s;;%s;%s", full, first, spans(text, whole), strings.Join(all, "|")))
	}
	return strings.Join(answers, " ")
}

func main() {
	input := bufio.NewScanner(os.Stdin)
	input.Buffer(nil, 1<<26)
	var texts []string
	for input.Scan() {
		switch fields := strings.Split(input.Text(), "\t"); {
		case fields[0] == "texts":
			texts = strings.Split(fields[2], ",")
		case fields[1] == "":
			fmt.Println(answer(decode(fields[2]), texts))
		default:
			fmt.Println(answer("(?"+fields[1]+")"+decode(fields[2]), texts))
		}
	}
}
