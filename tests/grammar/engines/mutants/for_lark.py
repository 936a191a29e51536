"""Lark, with either of its parsers."""

import importlib
import json
import re
from typing import Any, ClassVar

import bodies
import edits
from edits import Site
from engine import ParserEngine, Result, Version
from template import Files
from tree import Grammar, Node, Rule

MAIN = "grammar.lark"
HEAD = re.compile(r"([?!]*)(\w+)((?:\.-?\d+)?):(.*)")
STRING = r'"(?:\\.|[^"\\])*"'
TOKEN = re.compile(rf"{STRING}\.\.{STRING}|{STRING}i?|/(?:\\.|[^/\\])+/[a-z]*|-> *\w+|\w+\{{.*?\}}|\w+|~[\d.]+|\S")


def read_leaf(token: str) -> Node:
    if '".."' in token[2:-2]:
        return Node("pattern", f"[{token[1]}-{token[-2]}]", flags="range")
    if token[0] in '"/':
        source, flags = token[1:].rsplit(token[0], 1)
        if token[0] == "/":
            return Node("pattern", source, flags=flags)
        return Node("text", json.loads(f'"{source}"'), flags=flags)
    return Node("note" if token.startswith("->") else "name", token)


def show_leaf(node: Node) -> str:
    if node.flags == "range" and len(node.value) == len("[a-z]"):
        return f'"{node.value[1]}".."{node.value[3]}"'
    if node.kind == "pattern":
        return f"/{node.value}/{node.flags.replace('range', '')}"
    return json.dumps(node.value) + node.flags if node.kind == "text" else node.value


def set_priority(site: Site) -> bool:
    if site.node is not site.rule.body:
        return False
    site.rule.after = site.rng.choice([level for level in ("", ".2", ".-1") if level != site.rule.after])
    return True


def shape_tree(site: Site) -> bool:
    if site.rule.is_token or site.rule.name.startswith("_"):
        return False
    site.rule.before = site.rng.choice([mark for mark in ("", "?", "!") if mark != site.rule.before])
    return True


def ignore_case(site: Site) -> bool:
    if site.node.kind not in ("text", "pattern") or site.node.flags:
        return False
    site.node.flags = "i"
    return True


class Lark(ParserEngine):
    notation = "lark"
    own_edits = (set_priority, shape_tree, ignore_case, edits.text_as_pattern)
    outside: ClassVar = {
        "NUMBER": r"-?\d(\.\d?)?(e1)?|\d+",
        "STRING": r'"(a|\\"|\\\\)*"',
        "DIGIT": "[0-9]",
        "LCASE_LETTER": "[a-z]|[a-f]|[a-z_]",
        "quantity": r"@ ?\d+ ?(m|ms|s|mm|)",
        'separated{column, ","}': r"(a|1 \+ b|f\(\) as c)(, ?(b|-1|up)){0,3},?",
        'separated{sum, ","}': r"a(, ?(1|b-1)){0,3},?",
    }

    def __init__(self, parser: str, is_named: bool) -> None:
        """Unless samelang is told of the parser, its claims must hold for this one as for the other."""
        self.parser = parser
        self.options = ("--parser", parser) if is_named else ()
        self.text_count = 600 if parser == "lalr" else 120

    def main_file(self, files: Files) -> str:
        return MAIN

    def load(self, files: Files) -> Grammar:
        rules, others = [], []
        for line in files[MAIN].splitlines():
            if found := HEAD.fullmatch(line):
                before, name, after, body = found.groups()
                node = bodies.read(TOKEN.findall(body), read_leaf)
                rules.append(Rule(name, node, name.isupper(), MAIN, before, after))
            else:
                others.append(line + "\n")
        return Grammar(rules, bodies.Surroundings({MAIN: ("", "".join(others))}))

    def save(self, grammar: Grammar) -> Files:
        lines = [f"{r.before}{r.name}{r.after}: {bodies.show(r.body, show_leaf)}\n" for r in grammar.rules]
        return {MAIN: "".join(lines) + grammar.rest.texts[MAIN][1]}

    def build(self, versions: list[Version]) -> None:
        lark: Any = importlib.import_module("lark")
        options = {"ambiguity": "forest"} if self.parser == "earley" else {}
        for version in versions:
            try:
                version.program = lark.Lark.open(str(version.folder / MAIN), parser=self.parser, **options)
            except (lark.LarkError, re.error):
                version.program = None

    def run(self, version: Version, texts: list[str], mode: str | None = None) -> list[Result]:
        lark: Any = importlib.import_module("lark")
        results = []
        for text in texts:
            try:
                version.program.parse(text)
                results.append(Result(True))
            except lark.UnexpectedInput:
                results.append(Result(False))
            except RuntimeError as error:
                # Having parsed a text in two ways, Earley's parser may fail to choose one.
                assert "multiple start symbol items" in str(error)
                results.append(Result(True))
        return results
