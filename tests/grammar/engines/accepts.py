"""Reads a JSON list of grammars, each with a rule and inputs, and prints which inputs the real parser accepts."""

import importlib
import json
import sys
from typing import Any

abnf: Any = importlib.import_module("abnf")
lark: Any = importlib.import_module("lark")


def by_abnf(text: str, rule: str, inputs: list[str]) -> list[bool]:
    rules: Any = type("Rules", (abnf.Rule,), {})
    rules.load_grammar(text)

    def accepts(word: str) -> bool:
        try:
            rules(rule).parse_all(word)
        except abnf.ParseError:
            return False
        return True

    return [accepts(word) for word in inputs]


def by_lark(text: str, rule: str, inputs: list[str]) -> list[bool]:
    if rule.isupper():
        parser = lark.Lark(f"{text}\nonly: {rule}\n", start="only", parser="lalr")
    else:
        parser = lark.Lark(text, start=rule, parser="earley", ambiguity="forest")

    def accepts(word: str) -> bool:
        try:
            parser.parse(word)
        except lark.UnexpectedInput:
            return False
        return True

    return [accepts(word) for word in inputs]


if __name__ == "__main__":
    engines = {"abnf": by_abnf, "lark": by_lark}
    requests = json.load(sys.stdin)
    json.dump([engines[r["notation"]](r["text"], r["rule"], r["inputs"]) for r in requests], sys.stdout)
