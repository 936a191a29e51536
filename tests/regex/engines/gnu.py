"""Answers the questions of tests/regex/internal/engines.rs for the dialect `ere` or `bre`, which is the argument.

grep and sed show no positions, so those come from glibc, set up as each program sets it up. Both programs then run on
every text. Where one contradicts glibc, the answer is one that no matcher gives.
"""

import ctypes
import locale
import os
import re
import signal
import subprocess
import sys

Spans = list[tuple[int, int]]

LIBC = ctypes.CDLL("libc.so.6")
LIBC.re_compile_pattern.restype = ctypes.c_char_p
IS_EXTENDED = sys.argv[1:] == ["ere"]

# Bits of glibc's reg_syntax_t.
BK_PLUS_QM, CHAR_CLASSES, CONTEXT_INDEP_ANCHORS, CONTEXT_INDEP_OPS, CONTEXT_INVALID_OPS = (1 << n for n in range(1, 6))
DOT_NEWLINE, HAT_LISTS_NOT_NEWLINE, INTERVALS, NO_BK_BRACES, NO_BK_PARENS = (1 << n for n in (6, 8, 9, 12, 13))
NO_BK_VBAR, NO_EMPTY_RANGES, UNMATCHED_RIGHT_PAREN_ORD = (1 << n for n in (15, 16, 17))
INVALID_INTERVAL_ORD, ICASE, CONTEXT_INVALID_DUP = (1 << n for n in (21, 22, 24))

# The byte of struct re_pattern_buffer that holds its bit fields, and two of those.
BIT_FIELDS, REGS_FIXED, NEWLINE_ANCHOR = 56, 0b100, 0b1000_0000

# Characters that no text or pattern has: a line break on its way through sed, and a mark in what sed prints.
LINE_BREAK, MARK = "\ue123", "\ue124"
CONTRADICTED = "0;?:?;?;?:?;?:?"
SECONDS = 5


class Registers(ctypes.Structure):
    _fields_ = (
        ("count", ctypes.c_uint),
        ("starts", ctypes.POINTER(ctypes.c_int)),
        ("ends", ctypes.POINTER(ctypes.c_int)),
    )


def is_for_sed(flags: str) -> bool:
    return "s" in flags or "m" in flags


def syntax_bits(flags: str) -> int:
    bits = CHAR_CLASSES | INTERVALS | NO_EMPTY_RANGES | (HAT_LISTS_NOT_NEWLINE if "m" in flags else DOT_NEWLINE)
    if "i" in flags:
        bits |= ICASE
    if not IS_EXTENDED:
        return bits | BK_PLUS_QM | (CONTEXT_INVALID_DUP if is_for_sed(flags) else 0)
    bits |= CONTEXT_INDEP_ANCHORS | CONTEXT_INDEP_OPS | NO_BK_BRACES | NO_BK_PARENS | NO_BK_VBAR
    return bits | (CONTEXT_INVALID_OPS if is_for_sed(flags) else UNMATCHED_RIGHT_PAREN_ORD | INVALID_INTERVAL_ORD)


def sed_escape(escape: re.Match[str]) -> str:
    letter, digits = escape[1][0], escape[1][1:]
    if letter in "dox":
        return chr(int(digits, {"d": 10, "o": 8, "x": 16}[letter]) % 256) if digits else letter
    return {"a": "\a", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}.get(letter, escape[0])


class Glibc:
    def __init__(self, pattern: str, flags: str) -> None:
        if is_for_sed(flags):
            pattern = re.sub(r"\\(d[0-9]{1,3}|o[0-7]{1,3}|x[0-9A-Fa-f]{1,2}|.)", sed_escape, pattern)
        self.buffer = (ctypes.c_ubyte * 64)()
        LIBC.re_set_syntax(ctypes.c_ulong(syntax_bits(flags)))
        if LIBC.re_compile_pattern(pattern.encode(), len(pattern.encode()), self.buffer):
            raise ValueError(pattern)
        self.buffer[BIT_FIELDS] = self.buffer[BIT_FIELDS] & ~NEWLINE_ANCHOR | REGS_FIXED
        if "m" in flags:
            self.buffer[BIT_FIELDS] |= NEWLINE_ANCHOR
        self.count = ctypes.c_size_t.from_buffer(self.buffer, 48).value + 1
        self.registers = Registers(self.count, (ctypes.c_int * self.count)(), (ctypes.c_int * self.count)())

    def find(self, text: str, offset: int, is_anchored: bool = False) -> Spans:
        data = text.encode()
        start = len(text[:offset].encode())
        reach = 0 if is_anchored else len(data) - start
        if LIBC.re_search(self.buffer, data, len(data), start, reach, ctypes.byref(self.registers)) < 0:
            return []
        starts, ends = (
            [len(data[:at].decode(errors="replace")) if at >= 0 else -1 for at in offsets[: self.count]]
            for offsets in (self.registers.starts, self.registers.ends)
        )
        return list(zip(starts, ends, strict=True))

    def find_all(self, text: str) -> list[Spans]:
        """The matches of sed's s///g, which leaves out an empty one at the end of the one before."""
        matches: list[Spans] = []
        offset = 0
        while offset <= len(text) and (spans := self.find(text, offset)):
            start, end = spans[0]
            if start < end or not matches or matches[-1][0][1] != end:
                matches.append(spans)
            offset = end if start < end else end + 1
        return matches


def run(command: list[str], lines: list[str]) -> list[str] | None:
    """The lines that a program prints, or None if it refuses the pattern."""
    data = "".join(line.replace("\n", LINE_BREAK) + "\n" for line in lines).encode()
    done = subprocess.run(command, input=data, capture_output=True, check=False, timeout=SECONDS - 1)
    if done.returncode < 0:
        raise subprocess.SubprocessError(command)
    if done.returncode > (1 if command[0] == "grep" else 0):
        return None
    return done.stdout.decode(errors="replace").split("\n")[:-1]


def grep(option: str, pattern: str, flags: str, texts: list[str]) -> list[list[str]] | None:
    """What grep prints for each text."""
    options = "-an" + option + ("E" if IS_EXTENDED else "G") + ("i" if "i" in flags else "")
    lines = run(["grep", options, "-e", pattern], texts)
    if lines is None:
        return None
    printed: list[list[str]] = [[] for _ in texts]
    for line in lines:
        number, _, part = line.partition(":")
        printed[int(number) - 1].append(part)
    return printed


def sed(pattern: str, flags: str, texts: list[str], groups: int) -> list[str] | None:
    """Each text with every match replaced by itself and its first groups, between marks."""
    replacement = MARK + "".join(f"\\{group}{MARK}" for group in range(min(groups, 10)))
    letters = "".join(letter.upper() for letter in "im" if letter in flags)
    # To sed, an empty pattern means the last one used.
    source = pattern or "a{0}" if IS_EXTENDED else pattern or r"a\{0\}"
    script = f"s/{LINE_BREAK}/\\n/g; s\x02{source}\x02{replacement}\x02g{letters}; s/\\n/{LINE_BREAK}/g"
    lines = run(["sed", *(["-E"] if IS_EXTENDED else []), "-e", script], texts)
    return None if lines is None else [line.replace(LINE_BREAK, "\n") for line in lines]


def replaced(text: str, matches: list[Spans]) -> str:
    """What `sed` gives if it finds these matches."""
    result, done = "", 0
    for spans in matches:
        result += text[done : spans[0][0]] + MARK + "".join(text[start:end] + MARK for start, end in spans[:10])
        done = spans[0][1]
    return result + text[done:]


def show(spans: Spans) -> str:
    return ",".join(f"{start}:{end}" if start >= 0 else "-" for start, end in spans)


def reply(pattern: str, flags: str, texts: list[str]) -> str:
    try:
        glibc = Glibc(pattern, flags)
    except ValueError:
        return "error"
    by_grep = [] if is_for_sed(flags) else [grep(option, pattern, flags, texts) for option in ("", "x", "o")]
    by_sed = sed(pattern, flags, texts, glibc.count)
    if None in by_grep[:1] or (is_for_sed(flags) and by_sed is None):
        return "error"
    # The one difference between the programs that is accepted, with a warning.
    if not is_for_sed(flags) and re.search(r"\[.*\\[dox]", pattern):
        by_sed = None

    answers = []
    for number, text in enumerate(texts):
        attempts = [glibc.find(text, offset, is_anchored=True) for offset in range(len(text) + 1)]
        whole = attempts[0] if attempts[0] and attempts[0][0][1] == len(text) else []
        matches = glibc.find_all(text)
        parts = [text[start:end] for (start, end), *_ in matches if start < end]
        expected = [[text] if matches else [], [text] if whole else [], parts]
        printed = [lines[number] if lines else None for lines in by_grep]
        ends = ",".join(str(spans[0][1]) if spans else "-" for spans in attempts)
        first = show(matches[0] if matches else [])
        every = "|".join(map(show, matches))
        # After an empty match, sed steps into the middle of a character.
        is_split = not text.isascii() and any(spans and spans[0][0] == spans[0][1] for spans in attempts)
        sed_disagrees = by_sed and not is_split and by_sed[number] != replaced(text, matches)
        grep_disagrees = printed and (printed[0], printed[2]) != (expected[0], expected[2])
        if sed_disagrees or grep_disagrees:
            answers.append(CONTRADICTED)
        else:
            is_full = bool(printed[1] if printed else whole)
            answers.append(f"{int(is_full)};{first};{ends};{show(whole)};{every}")
    return " ".join(answers)


def decode(codes: str) -> str:
    return "".join(chr(int(code, 16)) for code in codes.split(".") if code)


def main() -> None:
    os.environ["LC_ALL"] = "C.UTF-8"
    os.environ.pop("POSIXLY_CORRECT", None)
    locale.setlocale(locale.LC_ALL, "")
    texts: list[str] = []
    for line in sys.stdin:
        kind, flags, codes = line.rstrip("\n").split("\t")
        if kind == "texts":
            texts = [decode(text) for text in codes.split(",")]
            continue
        # glibc can crash or loop on a backreference, so each pattern gets a process and a time limit.
        child = os.fork()
        if child == 0:
            signal.alarm(SECONDS + len(texts) // 1000)
            try:
                answer = reply(decode(codes), flags, texts)
            except subprocess.SubprocessError:
                answer = "failed"
            print(answer, flush=True)
            os._exit(0)
        _, status = os.waitpid(child, 0)
        if os.WIFSIGNALED(status):
            print("failed", flush=True)


if __name__ == "__main__":
    main()
