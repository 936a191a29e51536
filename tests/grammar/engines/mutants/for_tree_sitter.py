"""tree-sitter: its CLI generates each parser, and its Python package runs it."""

import ctypes
import importlib
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import edits
from edits import Site
from engine import ParserEngine, Result, Version, attempt
from template import Files, write
from tree import Grammar, Node, Rule, repeat

JSON = "src/grammar.json"
LEAVES = {"STRING": "text", "PATTERN": "pattern", "SYMBOL": "name"}
EXTERNAL = ["\n", "``", "~~"]
BLANK = {"type": "BLANK"}


@dataclass
class Settings:
    fields: dict[str, Any]

    def renamed(self, old: str, new: str) -> "Settings":
        def within(value: Any) -> Any:
            if isinstance(value, dict):
                is_text = value.get("type") in ("STRING", "PATTERN")
                return value if is_text else {key: within(own) for key, own in value.items()}
            return [within(own) for own in value] if isinstance(value, list) else new if value == old else value

        return Settings(within(self.fields))


def from_json(node: dict[str, Any]) -> Node:
    kind = node["type"]
    if kind in LEAVES:
        return Node(LEAVES[kind], node.get("name", node.get("value")), flags=node.get("flags", ""))
    if kind == "CHOICE" and node["members"][1:] == [BLANK]:
        return repeat(from_json(node["members"][0]), "?")
    if kind in ("SEQ", "CHOICE", "BLANK"):
        return Node("choice" if kind == "CHOICE" else "seq", children=[from_json(m) for m in node.get("members", [])])
    if kind in ("REPEAT", "REPEAT1"):
        return repeat(from_json(node["content"]), "*" if kind == "REPEAT" else "+")
    return Node("wrap", {key: value for key, value in node.items() if key != "content"}, [from_json(node["content"])])


def to_json(node: Node) -> dict[str, Any]:
    children = [to_json(child) for child in node.children]
    if node.kind == "name":
        return {"type": "SYMBOL", "name": node.value}
    if node.kind in ("text", "pattern"):
        flags = {"flags": node.flags} if node.flags else {}
        return {"type": "STRING" if node.kind == "text" else "PATTERN", "value": node.value} | flags
    if node.kind == "wrap":
        return {**node.value, "content": children[0]}
    if node.kind != "repeat":
        return {"type": node.kind.upper(), "members": children} if children else BLANK
    if node.value == "?":
        return {"type": "CHOICE", "members": [children[0], BLANK]}
    return {"type": "REPEAT" if node.value == "*" else "REPEAT1", "content": children[0]}


def wrap(site: Site) -> bool:
    level = site.rng.choice([-1, 0, 1, 2, 9])
    wrappers: list[dict[str, Any]] = [
        {"type": kind, "value": level} for kind in ("PREC", "PREC_LEFT", "PREC_RIGHT", "PREC_DYNAMIC")
    ]
    wrappers += [{"type": "FIELD", "name": "part"}, {"type": "ALIAS", "named": level > 0, "value": "other"}]
    site.node.become(Node("wrap", site.rng.choice(wrappers), [site.copy()]))
    return True


def make_token(site: Site) -> bool:
    if any(node.kind == "name" for node in site.node.walk()):
        return False
    inner = Node("wrap", {"type": "PREC", "value": site.rng.choice([-1, 0, 1])}, [site.copy()])
    kind = site.rng.choice(["TOKEN", "TOKEN", "IMMEDIATE_TOKEN"])
    site.node.become(Node("wrap", {"type": kind}, [site.rng.choice([inner, site.copy()])]))
    return True


def unwrap(site: Site) -> bool:
    if site.node.kind != "wrap":
        return False
    site.node.become(site.node.children[0])
    return True


def list_as_inline(site: Site) -> bool:
    if site.rule is site.grammar.rules[0] or site.rule.is_token:
        return False
    site.grammar.rest.fields["inline"].append(site.rule.name)
    return True


class TreeSitter(ParserEngine):
    notation = "tree-sitter"
    own_edits = (wrap, make_token, unwrap, list_as_inline, edits.text_as_pattern)
    outside: ClassVar = {"raw": "`[a ]{0,4}`|~a~", "_end": "\n|\n|\n|\n|\n|;"}
    text_count = 1500

    def prepare(self, files: Files, scratch: Path) -> Files:
        write(files, scratch)
        command = ["tree-sitter", "generate", "--no-parser", "--js-runtime", "native"]
        # It writes the JSON before it looks at the grammar, which it may go on to refuse.
        (scratch / JSON).unlink(missing_ok=True)
        attempt(command, scratch)
        others = {path: text for path, text in files.items() if path != "grammar.js"}
        return others | self.save(self.load({JSON: (scratch / JSON).read_text("utf-8")}))

    def main_file(self, files: Files) -> str:
        return JSON

    def load(self, files: Files) -> Grammar:
        fields = json.loads(files[JSON])
        rules = []
        for name, body in fields.pop("rules").items():
            rules.append(Rule(name, from_json(body), body["type"] in ("STRING", "PATTERN", "TOKEN", "IMMEDIATE_TOKEN")))
        return Grammar(rules, Settings(fields))

    def save(self, grammar: Grammar) -> Files:
        rules = {rule.name: to_json(rule.body) for rule in grammar.rules}
        return {JSON: json.dumps(grammar.rest.fields | {"rules": rules}, indent=2)}

    def build(self, versions: list[Version]) -> None:
        tree_sitter: Any = importlib.import_module("tree_sitter")
        capsule = ctypes.pythonapi.PyCapsule_New
        capsule.restype, capsule.argtypes = ctypes.py_object, [ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p]
        for version in versions:
            name = json.loads(version.files[JSON])["name"]
            # Without this file, the parser is one of an older kind that has no reserved words.
            about = {"grammars": [{"name": name, "scope": f"source.{name}"}], "metadata": {"version": "1.0.0"}}
            write({"tree-sitter.json": json.dumps(about)}, version.folder)
            generate = ["tree-sitter", "generate", "--output", "built", JSON]
            if attempt(generate, version.folder).returncode != 0:
                continue
            sources = ["built/parser.c", *(path for path in version.files if path.endswith(".c"))]
            compiler = ["cc", "-w", "-shared", "-fPIC", "-Ibuilt", *sources, "-o", "parser.so"]
            subprocess.run(compiler, cwd=version.folder, check=True)
            language = getattr(ctypes.CDLL(str(version.folder / "parser.so")), f"tree_sitter_{name}")
            language.restype = ctypes.c_void_p
            version.program = tree_sitter.Language(capsule(language(), b"tree_sitter.Language", None))

    def run(self, version: Version, texts: list[str], mode: str | None = None) -> list[Result]:
        parser = importlib.import_module("tree_sitter").Parser(version.program)
        return [Result(not parser.parse(text.encode()).root_node.has_error) for text in texts]

    def acceptances(self, versions: list[Version], symbols: list[str], old_names: dict[str, str]) -> list[list[bool]]:
        """An external token stands for any text that the scanner gives it for."""
        ways = [["".join(symbols).replace("<raw>", raw).replace("<_end>", end)] for raw in EXTERNAL for end in EXTERNAL]
        return [[self.run(version, text)[0].accepts for version in versions] for text in ways]
