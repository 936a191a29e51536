"""Rules as trees, in a form that Lark, ANTLR and tree-sitter share."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Node:
    """
    `kind` is one of these, and `value` is what follows it here:
    text, its characters; pattern, its source; name, a rule's; seq and choice, nothing; repeat, its operator;
    wrap, something of the notation that leaves the strings as they are; note, the source of what matches no text.
    """

    kind: str
    value: Any = None
    children: list["Node"] = field(default_factory=list)
    flags: str = ""

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def become(self, other: "Node") -> None:
        self.kind, self.value, self.children, self.flags = other.kind, other.value, other.children, other.flags


def seq(*items: Node) -> Node:
    return items[0] if len(items) == 1 else Node("seq", children=list(items))


def choice(*items: Node) -> Node:
    return items[0] if len(items) == 1 else Node("choice", children=list(items))


def repeat(item: Node, operator: str) -> Node:
    return Node("repeat", operator, [item])


@dataclass
class Rule:
    name: str
    body: Node
    is_token: bool
    file: str = ""
    # What the file has before the name, and between the name and the body.
    before: str = ""
    after: str = ""


@dataclass
class Grammar:
    """The first rule is the start rule. `rest` is what else the files hold, in a form that the notation chooses."""

    rules: list[Rule]
    rest: Any

    def find(self, name: str) -> Rule | None:
        return next((rule for rule in self.rules if rule.name == name), None)
