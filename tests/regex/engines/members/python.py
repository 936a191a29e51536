"""Answers the questions of tests/regex/internal/members.rs with Python's re."""

import re
import sys

text = ""
for line in sys.stdin:
    kind, flags, codes = line.rstrip("\n").split("\t")
    decoded = "".join(chr(int(code, 16)) for code in codes.split("."))
    if kind == "texts":
        text = decoded
        continue
    try:
        runs = re.finditer(decoded, text, sum(re.RegexFlag[letter.upper()] for letter in flags))
        print(" ".join(f"{ord(run[0][0])}-{ord(run[0][-1])}" for run in runs))
    except re.error:
        print("error")
