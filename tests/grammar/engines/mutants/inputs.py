"""Texts to try two parsers on: sentences of either grammar that pass through the edited rules, and near misses."""

import functools
import importlib
import random
import re
from collections.abc import Callable
from typing import Any

from tree import Grammar, Node

# Python has no public parser of its patterns.
regex_parser: Any = importlib.import_module("re._parser")

CHARACTERS = "abefmnosxA019_-.;:=<#*/\\\"' \né"
CATEGORIES = {"DIGIT": r"\d", "SPACE": r"\s", "WORD": r"\w", "NOT_DIGIT": r"\D", "NOT_SPACE": r"\S", "NOT_WORD": r"\W"}
BOUNDS = {"*": (0, 2), "+": (1, 2), "?": (0, 1), "[": (0, 1)}
FAR = 10**6
# What some grammar ignores.
GAPS = ["\n", "\t", "\\\n", "/* */", "/* /* */ */", "// a;\n", "-- a\n", "# a\n", "{# a #}"]


parsed = functools.cache(regex_parser.parse)


@functools.cache
def members(items: tuple[Any, ...]) -> str:
    """Some of the characters of a class, with those at its edges."""

    def has(character: str, operator: str, value: Any) -> bool:
        if operator == "CATEGORY":
            return bool(re.match(CATEGORIES[str(value).removeprefix("CATEGORY_")], character))
        return value[0] <= ord(character) <= value[1] if operator == "RANGE" else ord(character) == value

    edges = [chr(code) for kind, value in items if str(kind) == "RANGE" for code in value]
    listed = [chr(value) for kind, value in items if str(kind) == "LITERAL"]
    is_negated = str(items[0][0]) == "NEGATE"
    candidates = [*CHARACTERS, *edges, *listed]
    return "".join(c for c in candidates if any(has(c, str(kind), value) for kind, value in items) != is_negated)


def sample(pattern: str, rng: random.Random) -> str:
    """A text that the pattern probably matches."""

    def part(operator: str, value: Any) -> str:
        if operator == "LITERAL":
            return chr(value)
        if operator == "IN":
            return rng.choice(members(tuple(value)) or "?")
        if operator in ("ANY", "NOT_LITERAL"):
            return rng.choice(CHARACTERS)
        if operator == "BRANCH":
            return whole(rng.choice(value[1]))
        if operator == "SUBPATTERN":
            return whole(value[3])
        if operator.endswith("REPEAT"):
            return "".join(whole(value[2]) for _ in range(min(value[0] + rng.choice([0, 0, 1, 1, 2, 3]), value[1])))
        return ""

    def whole(items: Any) -> str:
        return "".join(part(str(operator), value) for operator, value in items)

    return whole(parsed(pattern))


class Sentences:
    def __init__(
        self, grammar: Grammar, words: list[str], outside: dict[str, str], as_python: Callable[[Node], str]
    ) -> None:
        """`outside` has a pattern for each name that no rule defines."""
        self.rules = {rule.name: rule for rule in grammar.rules}
        self.start, self.words, self.outside, self.as_python = grammar.rules[0].name, words, outside, as_python
        self.heights = dict.fromkeys(self.rules, FAR)
        while (lower := {name: min(self.height(r.body), FAR) for name, r in self.rules.items()}) != self.heights:
            self.heights = lower
        self.ways = {name: self.distances(name) for name in self.rules}

    def height(self, node: Node) -> int:
        """How deep the shallowest derivation is."""
        if node.kind == "name":
            return self.heights.get(node.value, 0) + 1
        if node.kind == "repeat" and node.value[0] in "*?[":
            return 0
        return (min if node.kind == "choice" else max)((self.height(child) for child in node.children), default=0)

    def distances(self, goal: str) -> dict[int, int]:
        """For each node that leads to a rule, by its id, through how many other rules."""
        nodes: dict[int, int] = {}
        rules = {goal: 0}

        def visit(node: Node) -> int:
            own = rules.get(node.value, FAR) if node.kind == "name" else min(map(visit, node.children), default=FAR)
            nodes[id(node)] = own
            return own

        before = None
        while rules != before:
            before = dict(rules)
            for name, rule in self.rules.items():
                rules[name] = min(rules.get(name, FAR), visit(rule.body) + 1)
        return {node: distance for node, distance in nodes.items() if distance < FAR}

    def derive(self, node: Node, rng: random.Random, depth: int, way: dict[int, int]) -> list[str]:
        """The tokens of a sentence, which follows `way` as long as that leads on."""
        if node.kind == "text":
            return [node.value]
        if node.kind == "pattern":
            pattern = self.as_python(node)
            return [self.or_keyword(sample(pattern, rng), rng)]
        if node.kind == "name":
            rule = self.rules.get(node.value)
            if rule is None or depth < -30:
                return [sample(self.outside.get(node.value, ""), rng)]
            is_there = way.get(id(node)) == 0
            tokens = self.derive(rule.body, rng, 2 if is_there else depth - 1, {} if is_there else way)
            return [self.or_keyword("".join(tokens), rng)] if rule.is_token else tokens
        guides = [child for child in node.children if id(node) in way and way.get(id(child), FAR) <= way[id(node)]]
        guide = rng.choice(guides) if guides else None
        children = node.children
        if node.kind == "choice":
            lowest = min(map(self.height, children)) if depth <= 0 else FAR
            children = [guide or rng.choice([child for child in children if depth > 0 or self.height(child) == lowest])]
        elif node.kind == "repeat":
            numbers = [int(number) for number in re.findall(r"\d+", node.value)]
            least, most = (numbers[0], numbers[-1]) if numbers else BOUNDS[node.value[0]]
            children = children * max(rng.randint(least, most) if depth > 0 else least, guide is not None)
        elif node.kind == "wrap" and isinstance(node.value, dict) and "TOKEN" in node.value["type"]:
            return ["".join(self.derive(children[0], rng, 2, {}))]
        tokens = []
        for child in children:
            tokens += self.derive(child, rng, depth, way if child is guide else {})
            guide = None if child is guide else guide
        return tokens

    def or_keyword(self, text: str, rng: random.Random) -> str:
        """Keywords take text from names, so a word is now and then one of those, or starts with one."""
        if text.isalpha() and rng.random() < 0.1:
            return rng.choice(self.words) + rng.choice(["", "", text])
        return text


def texts(
    grammars: list[Grammar], outside: dict[str, str], as_python: Callable[[Node], str], rng: random.Random, count: int
) -> list[str]:
    literals = [{n.value for rule in g.rules for n in rule.body.walk() if n.kind == "text"} for g in grammars]
    marks = sorted(literals[0] | literals[1])
    words = [word for word in marks + sorted(literals[0] ^ literals[1]) * 10 if word.isalpha()] or ["a"]
    found: dict[str, None] = {}
    for own, other in (grammars, grammars[::-1]):
        sentences = Sentences(own, words, outside, as_python)
        edited = [rule.name for rule in own.rules if other.find(rule.name) != rule]
        # A third of the sentences go anywhere, since an edit of one token bears on all the others.
        for number in range(count // 2):
            goal = rng.choice(edited if edited and number % 3 else list(sentences.ways))
            tokens = sentences.derive(own.rules[0].body, rng, rng.choice([0, 1, 3]), sentences.ways[goal])
            if tokens and number % 4 == 0:
                at = rng.randrange(len(tokens))
                tokens[at : at + 1] = rng.choice(
                    [[], [tokens[at]] * 2, [tokens[at].upper()], [tokens[at], rng.choice([*marks, *GAPS])]]
                )
            gaps = rng.choice([[" "], [" "], [""], ["", " "]])
            text = "".join(token + rng.choice(gaps) for token in tokens).rstrip(" ")
            found[text[:120]] = None
    return list(found)
