"""Answers the questions of tests/regex/internal/engines.rs with pcre2test."""

import re
import subprocess
import sys

MODIFIERS = {
    "i": "caseless",
    "m": "multiline",
    "s": "dotall",
    "x": "extended",
    "n": "no_auto_capture",
    "u": "ucp",
    "A": "anchored",
    "D": "dollar_endonly",
    "J": "dupnames",
    "U": "ungreedy",
}


def decode(codes: str) -> list[int]:
    return [int(code, 16) for code in codes.split(".") if code]


def length(shown: str) -> int:
    """The number of characters in a string as pcre2test prints it."""
    return len(re.sub(r"\\x\{[0-9a-f]+\}", ".", shown))


def spans(output: str, size: int) -> list[str]:
    """Each group's span, from its text and the text after it."""
    found: list[str] = []
    if "\nNo match" in output:
        return found
    for text, after in re.findall(r"^ ?\d+: (.*)(?:\n ?\d+\+ (.*))?", output, re.MULTILINE):
        end = size - length(after)
        found.append("-" if text == "<unset>" else f"{end - length(text)}:{end}")
    return found


def answer(flags: str, pattern: list[int], texts: list[list[int]]) -> str:
    modifiers = ["hex", "utf", "allcaptures", "allaftertext"]
    source = "".join(map(chr, pattern)).encode().hex()
    lines = [f"/{source}/{','.join(modifiers + [MODIFIERS[letter] for letter in flags])}"]
    for text in texts:
        ways = ["anchored,endanchored", "offset=0", "global"]
        ways += [f"anchored,offset={at}" for at in range(len(text) + 1)]
        lines += ["\t" + "".join(f"\\x{{{code:x}}}" for code in text) + f"\\={way},ovector=64,no_utf_check" for way in ways]
    script = "\n".join([*lines, ""])
    done = subprocess.run(["pcre2test", "-q", "-32"], input=script, capture_output=True, text=True, check=False)
    # 10.47 cannot compile an extended class beside a lookbehind.
    if "internal error" in done.stdout:
        return "failed"
    done.check_returncode()
    compiled, *outputs = done.stdout.split("\n\t")
    if "Failed: error" in compiled:
        return "error"
    if "Failed: error" in done.stdout:
        return "failed"
    results, answers = iter(outputs), []
    for text in texts:
        full, found = (spans(next(results), len(text)) for _ in range(2))
        matches = re.split(r"^(?= 0: )", next(results), flags=re.MULTILINE)[1:]
        every = "|".join(",".join(spans(match, len(text))) for match in matches)
        attempts = (spans(next(results), len(text)) for _ in range(len(text) + 1))
        ends = ",".join(attempt[0].split(":")[1] if attempt else "-" for attempt in attempts)
        answers.append(f"{int(bool(full))};{','.join(found)};{ends};{','.join(full)};{every}")
    return " ".join(answers)


def main() -> None:
    texts: list[list[int]] = []
    for line in sys.stdin:
        kind, first, second = line.rstrip("\n").split("\t")
        if kind == "texts":
            texts = [decode(text) for text in second.split(",")]
        else:
            print(answer(first, decode(second), texts))


if __name__ == "__main__":
    main()
