"""Reading and writing the bodies of rules, which Lark and ANTLR write much alike."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from tree import Node, choice, repeat, seq


@dataclass
class Surroundings:
    """For each file, the text before its rules and the text after them."""

    texts: dict[str, tuple[str, str]]

    def renamed(self, old: str, new: str) -> "Surroundings":
        def within(text: str) -> str:
            # What is imported keeps its name.
            return re.sub(rf"(?m)^%import.*|\b{old}\b", lambda found: new if found[0] == old else found[0], text)

        return Surroundings({path: (within(head), within(tail)) for path, (head, tail) in self.texts.items()})


def read(tokens: list[str], leaf: Callable[[str], Node]) -> Node:
    """Brackets, bars, operators and labels are tokens of their own, and `leaf` reads any other."""
    tokens = tokens[::-1]

    def alternatives() -> Node:
        ways: list[list[Node]] = [[]]
        while tokens and tokens[-1] not in (")", "]"):
            if tokens[-1] == "|":
                tokens.pop()
                ways.append([])
            else:
                ways[-1].append(item())
        return choice(*(seq(*way) for way in ways))

    def item() -> Node:
        token = tokens.pop()
        if re.fullmatch(r"\w+\+?=", token):
            return Node("wrap", token, [item()])
        if token in ("(", "["):
            node = alternatives() if token == "(" else repeat(alternatives(), "[")
            tokens.pop()
        else:
            node = leaf(token)
        if tokens and re.fullmatch(r"[*+?]\??|~[\d.]+", tokens[-1]):
            node = repeat(node, tokens.pop())
        return node

    return alternatives()


def show(node: Node, leaf: Callable[[Node], str], within: str = "rule") -> str:
    """`within` is the kind of the node's parent."""
    if node.kind == "wrap":
        text = node.value + show(node.children[0], leaf, "wrap")
    elif node.kind == "repeat" and node.value == "[":
        return f"[{show(node.children[0], leaf)}]"
    elif node.kind == "repeat":
        text = show(node.children[0], leaf, "repeat") + node.value
    elif node.kind in ("seq", "choice"):
        text = (" | " if node.kind == "choice" else " ").join(show(child, leaf, node.kind) for child in node.children)
    else:
        return leaf(node)
    is_bare = {"choice": ["rule"], "seq": ["rule", "choice"], "wrap": ["rule", "choice", "seq"]}
    return text if within in is_bare.get(node.kind, ["rule", "choice", "seq", "wrap"]) else f"({text})"
