"""Answers the questions of tests/regex/internal/members.rs with the library that pcre2test is built on.

pcre2test itself would print every character that is matched.
"""

import shutil
import sys
from array import array
from ctypes import CDLL, POINTER, byref, c_int, c_size_t, c_void_p
from pathlib import Path

UTF, NO_UTF_CHECK = 0x80000, 0x40000000
OPTIONS = {"i": 0x8, "u": 0x20000}
NO_MATCH = -1

LIBRARY = "libpcre2-32.so.0"
beside = Path(str(shutil.which("pcre2test"))).parent.parent / "lib" / LIBRARY
pcre = CDLL(str(beside) if beside.exists() else LIBRARY)
pcre.pcre2_compile_32.restype = pcre.pcre2_match_data_create_32.restype = c_void_p
pcre.pcre2_get_ovector_pointer_32.restype = POINTER(c_size_t)
data = c_void_p(pcre.pcre2_match_data_create_32(1, None))
span = pcre.pcre2_get_ovector_pointer_32(data)


def buffer(codes: array) -> tuple[c_void_p, c_size_t]:
    address, length = codes.buffer_info()
    return c_void_p(address), c_size_t(length)


def answer(flags: str, pattern: array, text: array) -> str:
    options = UTF + sum(OPTIONS[letter] for letter in flags)
    code = c_void_p(pcre.pcre2_compile_32(*buffer(pattern), options, byref(c_int()), byref(c_size_t()), None))
    if not code:
        return "error"
    runs, offset = [], 0
    while (status := pcre.pcre2_match_32(code, *buffer(text), c_size_t(offset), NO_UTF_CHECK, data, None)) >= 0:
        offset = span[1]
        runs.append(f"{text[span[0]]}-{text[offset - 1]}")
    assert status == NO_MATCH
    return " ".join(runs)


text = array("I")
for line in sys.stdin:
    kind, flags, codes = line.rstrip("\n").split("\t")
    decoded = array("I", (int(code, 16) for code in codes.split(".")))
    if kind == "texts":
        text = decoded
    else:
        print(answer(flags, decoded, text))
