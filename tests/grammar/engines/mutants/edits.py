"""Edits that make sense in any notation: refactorings, widenings, and slips. Each says whether it found a place."""

import copy
import random
import re
from collections.abc import Callable
from dataclasses import dataclass

from tree import Grammar, Node, Rule, choice, repeat, seq

NEW_WORDS = ["a", "ab", "type", "on", "if", "iff", "e", "0", "--", "<<", "=>", "..", ".", "=", "-", ";", "(", "#"]

# In a pattern: the same written otherwise, and then more or less.
RESPELLINGS = [
    ("0-9", "0-45-9"),
    ("a-z", "n-za-m"),
    ("a-z", "a-z0-9"),
    ("a-z", "a-z."),
    ("a-z", "a-zA-Z"),
    ("a-z", "b-z"),
    ("0-9", "0-9a-f"),
    ("0-9", "1-9"),
    ("+", "{1,}"),
    ("+", "{1,2}"),
    ("*", "+"),
    ("?", ""),
]


@dataclass
class Site:
    """A node of a rule, to be edited."""

    grammar: Grammar
    rule: Rule
    node: Node
    rng: random.Random

    def copy(self) -> Node:
        return copy.deepcopy(self.node)

    def word(self) -> Node:
        return Node("text", self.rng.choice(NEW_WORDS))

    def fresh(self, is_token: bool) -> str:
        """A name that no rule has. Some tools rank tokens by name, so it may sort first or last."""
        name = self.rng.choice(["aa", "zz"]) + str(len(self.grammar.rules)) + self.rng.choice("klmn")
        return name.upper() if is_token else name

    def is_plain(self) -> bool:
        """Whether the node can be moved or repeated. Notes such as an alternative's label are tied to their places."""
        return not any(node.kind == "note" and node.value[0] in "#-<" for node in self.node.walk())


Edit = Callable[[Site], bool]


def swap_alternatives(site: Site) -> bool:
    if site.node.kind != "choice":
        return False
    site.node.children.insert(0, site.node.children.pop(site.rng.randrange(1, len(site.node.children))))
    return True


def respell_repeat(site: Site) -> bool:
    if site.node.kind != "repeat" or site.node.value not in ("*", "+", "?", "["):
        return False
    item, again = site.node.children[0], site.copy().children[0]
    ways = {
        "*": [repeat(repeat(item, "+"), "?"), repeat(seq(item, repeat(again, "*")), "?")],
        "+": [seq(item, repeat(again, "*")), seq(repeat(item, "*"), again)],
    }
    site.node.become(site.rng.choice(ways.get(site.node.value, [choice(item, seq())])))
    return True


def multiply_out(site: Site) -> bool:
    items = site.copy().children if site.node.kind == "seq" and site.is_plain() else []
    for at, item in enumerate(items):
        if item.kind == "choice" or (item.kind == "repeat" and item.value in ("?", "[")):
            ways = [[child] for child in item.children] + ([] if item.kind == "choice" else [[]])
            site.node.become(choice(*(copy.deepcopy(seq(*items[:at], *way, *items[at + 1 :])) for way in ways)))
            return True
    return False


def extract_rule(site: Site) -> bool:
    if site.node is site.rule.body or not site.is_plain() or any(n.kind == "note" for n in site.node.walk()):
        return False
    part = site.copy()
    if part.kind == "seq" and len(part.children) > 2:
        at = site.rng.randrange(len(part.children) - 1)
        part, place = seq(*part.children[at : at + 2]), Node("name")
        site.node.children[at : at + 2] = [place]
    else:
        place = site.node
    is_token = site.rule.is_token or (part.kind in ("text", "pattern") and site.rng.random() < 0.7)
    helper = Rule(site.fresh(is_token), part, is_token, site.rule.file)
    place.become(Node("name", helper.name))
    own = [at for at, rule in enumerate(site.grammar.rules) if rule.file == site.rule.file]
    site.grammar.rules.insert(site.rng.choice(own) + 1, helper)
    return True


def inline_rule(site: Site) -> bool:
    used = site.grammar.find(site.node.value) if site.node.kind == "name" else None
    if used is None or used is site.rule or not Site(site.grammar, used, used.body, site.rng).is_plain():
        return False
    site.node.become(copy.deepcopy(used.body))
    if not any(n.kind == "name" and n.value == used.name for r in site.grammar.rules for n in r.body.walk()):
        site.grammar.rules.remove(used)
    return True


def rename_rule(site: Site) -> bool:
    if site.node is not site.rule.body or site.rule is site.grammar.rules[0]:
        return False
    old, new = site.rule.name, site.fresh(site.rule.name.isupper())
    for rule in site.grammar.rules:
        for node in rule.body.walk():
            if node.kind == "name" and node.value == old:
                node.value = new
    site.rule.name = new
    site.grammar.rest = site.grammar.rest.renamed(old, new)
    return True


def move_rule(site: Site) -> bool:
    rules = site.grammar.rules
    peers = [at for at, rule in enumerate(rules) if (rule.file, rule.is_token) == (site.rule.file, site.rule.is_token)]
    peers = [at for at in peers if at > 0 and rules[at] is not site.rule]
    if site.node is not site.rule.body or site.rule is rules[0] or not peers:
        return False
    rules.remove(site.rule)
    rules.insert(site.rng.choice(peers), site.rule)
    return True


def split_text(site: Site) -> bool:
    if site.node.kind != "text" or len(site.node.value) < 2:
        return False
    site.node.become(seq(Node("text", site.node.value[0]), Node("text", site.node.value[1:])))
    return True


def text_as_pattern(site: Site) -> bool:
    if site.node.kind != "text" or not site.node.value.isprintable():
        return False
    site.node.become(Node("pattern", re.escape(site.node.value).replace("/", r"\/").replace(r"\#", "#")))
    return True


def edit_pattern(site: Site) -> bool:
    found = [pair for pair in RESPELLINGS if site.node.kind == "pattern" and pair[0] in site.node.value]
    if not found:
        return False
    site.node.value = site.node.value.replace(*site.rng.choice(found), 1)
    return True


def add_alternative(site: Site) -> bool:
    if site.node.kind == "note" or not site.is_plain():
        return False
    names = [Node("name", rule.name) for rule in site.grammar.rules[1:] if rule.is_token or not site.rule.is_token]
    name = site.rng.choice(names)
    new = site.rng.choice([site.word(), name, seq(site.word(), name), seq(site.copy(), site.word())])
    ways = site.copy().children if site.node.kind == "choice" else [site.copy()]
    ways.insert(site.rng.choice([0, len(ways)]), new)
    site.node.become(choice(*ways))
    return True


def add_optional(site: Site) -> bool:
    if site.node.kind != "seq" or not site.node.children or not site.is_plain():
        return False
    literals = [n for rule in site.grammar.rules for n in rule.body.walk() if n.kind == "text"]
    new = copy.deepcopy(site.rng.choice([site.word(), site.rng.choice(literals), site.rng.choice(site.node.children)]))
    site.node.children.insert(site.rng.randint(1, len(site.node.children)), repeat(new, "?"))
    return True


def loosen(site: Site) -> bool:
    if site.node.kind == "repeat":
        site.node.value = site.rng.choice([operator for operator in "*+?" if operator != site.node.value])
    elif site.node.kind in ("text", "name") and site.node is not site.rule.body:
        site.node.become(repeat(site.copy(), site.rng.choice("?+")))
    else:
        return False
    return True


def drop_part(site: Site) -> bool:
    if site.node.kind not in ("seq", "choice") or len(site.node.children) < 2:
        return False
    site.node.children.pop(site.rng.randrange(len(site.node.children)))
    if len(site.node.children) == 1:
        site.node.become(site.node.children[0])
    return True


REFACTORINGS = [swap_alternatives, respell_repeat, multiply_out, extract_rule, inline_rule, rename_rule, move_rule]
COMMON: list[Edit] = [
    *REFACTORINGS,
    *[split_text, edit_pattern, add_alternative, add_alternative, add_optional, loosen, drop_part],
]


def apply(grammar: Grammar, edits: list[Edit], rng: random.Random) -> str:
    """Makes one edit somewhere, and says which."""
    while True:
        edit = rng.choice(edits)
        sites = [Site(grammar, rule, node, rng) for rule in grammar.rules for node in rule.body.walk()]
        rng.shuffle(sites)
        for site in sites:
            if edit(site):
                return f"{edit.__name__.replace('_', ' ')} in {site.rule.name}"
