"""flex and a C compiler. Edits go by lines and words, so that they can fall anywhere in the file."""

import random
import re
import subprocess
from pathlib import Path

import edits
from engine import Engine, Result, Version, attempt
from template import Files

MAIN = "scanner.l"
DRIVER = Path(__file__).with_name("flex_driver.c")
RULE = re.compile(r'( *(?:<[\w,*]+>)?)((?:"(?:\\.|[^"])*"|\[(?:\\.|\[:.*?:\]|[^\]])*\]|\\.|[^\s<}/])\S*)( +)(\S.*)')

SPACED_WORDS = r"""
if while let do a ab abcde A IF _ $ ` 0 7 9 12 123 0x1f 1. 1.5 1.555 .. <= =< < ( ) ; - -- + * / # /* */ /*/* " "a" \"
\ -> @ @@ ? ! !! host net network mask MASK port and && & 1:2:3 a:b:cc F:F:F : 1.2.3.4.5 *k *m k m x xx xy xxyy > % =
>= %= é [ ^
"""
WORDS = [*SPACED_WORDS.split(), " ", " ", "  ", "\n", "\n", "\n#", "\t", "\r", "\\\n"]
ATOMS = ["a", "x", '"ab"', "[a-f]", "[^a\\n]", "[[:digit:]]", ".", "\\x2d", "(?i:a)", "(?s:.)", "[a-z]{-}[b-y]", "\\n"]


def pattern(rng: random.Random, depth: int = 2) -> str:
    if depth == 0 or rng.random() < 0.3:
        return rng.choice(ATOMS)
    one, other = pattern(rng, depth - 1), pattern(rng, depth - 1)
    return rng.choice([one + other, f"({one}|{other})", f"({one})+", f"({one})*{other}", f"({one}){{1,2}}"])


def edit_pattern(old: str, rng: random.Random) -> str:
    ways = [old.replace(*pair, 1) for pair in edits.RESPELLINGS if pair[0] in old]
    ways += [f"({old})", f"{old}|{old}", f"({old}){{1}}", f"({old})+", f"(?i:{old})", f"{old}|{pattern(rng)}"]
    return rng.choice([*ways, f"^{old}", f"{old}$", f"{old}/{pattern(rng, 1)}", f"{old}({pattern(rng)})?"])


def edit_rules(lines: list[str], at: int, others: list[int], rng: random.Random) -> str:
    """Edits the rule on one line. `others` are the lines of all the rules."""
    found = RULE.fullmatch(lines[at])
    assert found
    scope, old, gap, action = found.groups()
    token = rng.choice(["return NAME;", "return BAD;", ";", "ECHO;", "return yytext[0];"])
    ways: dict[str, list[str]] = {
        "edit the pattern": [scope + edit_pattern(old, rng) + gap + action],
        "edit the pattern again": [scope + edit_pattern(edit_pattern(old, rng), rng) + gap + action],
        "indent": ["\t" + lines[at]],
        "remove": [],
        "repeat": [lines[at], f"{scope}{old} {token}"],
        "add a rule before": [f"{scope}{pattern(rng)} {token}", lines[at]],
        "add a keyword before": [f'{scope}"{rng.choice(edits.NEW_WORDS)}" {token}', lines[at]],
        "share the action": [f"{scope}{rng.choice([old, pattern(rng)])} |", lines[at]],
        "run in all modes": [f"<*>{old}{gap}{action}"],
        "put in a scope": ["<INITIAL>{", lines[at], "}"],
        "add a comment after": [lines[at], "  /* A comment", "of two lines. */"],
    }
    name = rng.choice([*ways, "move", "move"])
    line = lines[at]
    if name == "move":
        lines.insert(rng.choice(others), lines.pop(at))
    else:
        lines[at : at + 1] = ways[name]
    return f"{name}: {line.strip()}"


class Flex(Engine):
    notation = "flex"

    def main_file(self, files: Files) -> str:
        return MAIN

    def edit(self, files: Files, rng: random.Random) -> tuple[Files, str]:
        lines = files[MAIN].split("\n")
        first, last = (at for at, line in enumerate(lines) if line == "%%")
        # Rules that fit on a line. The lines of longer actions are indented further.
        is_rule = [RULE.fullmatch(line) and not line.startswith(("    ", "#", "of two")) for line in lines]
        rules = [at for at in range(first + 1, last) if is_rule[at] and not lines[at].endswith("{")]
        done = edit_rules(lines, rng.choice(rules), rules, rng)
        return files | {MAIN: "\n".join(lines)}, done

    def texts(self, pair: list[Files], rng: random.Random) -> list[str]:
        openings = ["", "", "", "#", '"', "/*", "port "]
        longer = [rng.choice(openings) + "".join(rng.choices(WORDS, k=rng.randint(2, 7))) for _ in range(500)]
        return [text.encode().decode("latin-1") for text in ["", *WORDS, *longer]]

    def build(self, versions: list[Version]) -> None:
        for version in versions:
            own = [f"-DOWN_{name}" for name in ("NET", "MASK") if f" {name} = " in version.files[MAIN]]
            steps = [["flex", "-w", MAIN], ["cc", "-w", "-iquote", ".", *own, str(DRIVER), "-o", "scanner"]]
            if all(attempt(step, version.folder).returncode == 0 for step in steps):
                version.program = version.folder / "scanner"

    def run(self, version: Version, texts: list[str], mode: str | None = None) -> list[Result]:
        """The characters of a text stand for bytes."""
        source = (version.folder / "lex.yy.c").read_text("latin-1")
        number = re.findall(rf"^#define {mode} (\d+)$", source, re.MULTILINE)[0] if mode else "-1"
        lines = "".join(text.encode("latin-1").hex() + "\n" for text in texts)
        done = subprocess.run([version.program, number], input=lines, capture_output=True, text=True, check=True)
        results = [Result(True, line.split()) for line in done.stdout.splitlines()]
        assert len(results) == len(texts)
        return results
