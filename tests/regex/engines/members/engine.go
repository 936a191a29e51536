// Answers the questions of tests/regex/internal/members.rs with Go's regexp.
package main

import (
	"bufio"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
)

func main() {
	input := bufio.NewScanner(os.Stdin)
	input.Buffer(nil, 1<<26)
	text := ""
	for input.Scan() {
		fields := strings.Split(input.Text(), "\t")
		var decoded []rune
		for _, code := range strings.Split(fields[2], ".") {
			number, _ := strconv.ParseInt(code, 16, 32)
			decoded = append(decoded, rune(number))
		}
		if fields[0] == "texts" {
			text = string(decoded)
			continue
		}
		pattern, err := regexp.Compile("(?" + fields[1] + ":" + string(decoded) + ")")
		if err != nil {
			fmt.Println("error")
			continue
		}
		var runs []string
		for _, run := range pattern.FindAllString(text, -1) {
			codes := []rune(run)
			runs = append(runs, fmt.Sprintf("%d-%d", codes[0], codes[len(codes)-1]))
		}
		fmt.Println(strings.Join(runs, " "))
	}
}
