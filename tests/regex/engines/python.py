"""Answers the questions of tests/regex/internal/engines.rs with Python's re."""

import re
import signal
import sys
import warnings

# Some generated patterns backtrack for hours even on short texts.
SECONDS_FOR_A_PATTERN = 5


def decode(codes: str) -> str:
    return "".join(chr(int(code, 16)) for code in codes.split(".") if code)


def spans(found: re.Match[str] | None) -> str:
    return ",".join(f"{start}:{end}" if start >= 0 else "-" for start, end in found.regs) if found else ""


def answer(pattern: re.Pattern[str], text: str) -> str:
    whole = pattern.fullmatch(text)
    attempts = (pattern.match(text, offset) for offset in range(len(text) + 1))
    ends = ",".join(str(match.end()) if match else "-" for match in attempts)
    every = "|".join(map(spans, pattern.finditer(text)))
    return f"{int(bool(whole))};{spans(pattern.search(text))};{ends};{spans(whole)};{every}"


def give_up(*_: object) -> None:
    raise TimeoutError


def main() -> None:
    signal.signal(signal.SIGALRM, give_up)
    warnings.simplefilter("ignore")
    texts: list[str] = []
    for line in sys.stdin:
        kind, first, second = line.rstrip("\n").split("\t")
        if kind == "texts":
            texts = [decode(text) for text in second.split(",")]
            continue
        try:
            pattern = re.compile(decode(second), sum(re.RegexFlag[letter.upper()] for letter in first))
        except (re.error, OverflowError, ValueError):
            print("error")
            continue
        try:
            signal.alarm(SECONDS_FOR_A_PATTERN)
            reply = " ".join(answer(pattern, text) for text in texts)
        except (SystemError, TimeoutError):
            reply = "failed"
        signal.alarm(0)
        print(reply)


if __name__ == "__main__":
    main()
