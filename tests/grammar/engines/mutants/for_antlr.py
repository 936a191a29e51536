"""ANTLR: its tool generates Python, so that predicates and actions run."""

import importlib.util
import os
import re
from itertools import pairwise
from pathlib import Path
from typing import Any, ClassVar

import bodies
from edits import Site
from engine import ParserEngine, Result, Version, attempt, time_limit
from template import Files, write
from tree import Grammar, Node, Rule, seq

STRING = r"'(?:\\.|[^'\\])*'"
SET = r"\[(?:\\.|[^\]\\])*\]"
CODE = r"\{[^{}]*\}"
RULE = re.compile(
    rf"^((?:mode \w+;\n)*(?:fragment )?)(\w+)((?:{SET}|options {CODE}|[\w\s])*):"
    rf"((?:{STRING}|{SET}|{CODE}|[^;'\[{{])*);\n",
    re.MULTILINE,
)
TOKEN = re.compile(
    rf"{STRING}\.\.{STRING}|~?{STRING}|~?{SET}|~\((?:{STRING}|[^)])*\)|{CODE}\??|<\w+=\w+>|# \w+|->[^|]*"
    rf"|\w+\+?=|\w+(?:{SET})?|[*+?]\??|\S"
)
# What the grammar's own code raises once an edit has moved it, and popping a mode that is not there.
FAILURES = (AttributeError, NameError, TypeError, ValueError, RecursionError, TimeoutError, IndexError)
ESCAPES = {"\\": "\\\\", "'": "\\'", "\n": "\\n"}


def read_leaf(token: str) -> Node:
    if re.fullmatch(STRING, token):
        return Node("text", token[1:-1].encode().decode("unicode_escape"))
    if token[0] in "'[~.":
        return Node("pattern", token)
    if token[0] in "{<#-":
        return Node("note", token.strip())
    name, bracket, arguments = token.partition("[")
    return Node("name", name, flags=bracket + arguments)


def show_leaf(node: Node) -> str:
    if node.kind == "text":
        return "'" + "".join(ESCAPES.get(c, c) for c in node.value) + "'"
    return node.value + node.flags


def change_greed(site: Site) -> bool:
    if site.node.kind != "repeat":
        return False
    site.node.value = site.node.value[0] + "?" * (2 - len(site.node.value))
    return True


def toggle_fragment(site: Site) -> bool:
    if not site.rule.is_token or site.node is not site.rule.body:
        return False
    before = site.rule.before
    site.rule.before = before.removesuffix("fragment ") if "fragment" in before else before + "fragment "
    return True


def move_code(site: Site) -> bool:
    """The code stays as it is, but runs at another time."""
    items = site.node.children if site.node.kind == "seq" else []
    for at, item in enumerate(items):
        if at > 0 and item.kind == "note" and item.value[0] == "{":
            items[at - 1], items[at] = item, items[at - 1]
            return True
    return False


def add_predicate(site: Site) -> bool:
    if site.node.kind not in ("name", "text", "seq") or not site.is_plain():
        return False
    parts = [site.copy(), Node("note", site.rng.choice(["{True}?", "{False}?"]))]
    site.rng.shuffle(parts)
    site.node.become(seq(*parts))
    return True


def add_missing_tokens(grammar: Grammar) -> None:
    """A parser with a lexer of its own can use a literal only if that has a rule for it."""
    if "tokenVocab" not in grammar.rest.texts[grammar.rules[0].file][0]:
        return
    known = {rule.body.value for rule in grammar.rules if rule.is_token} | {"{{"}
    used = {n.value for rule in grammar.rules if not rule.is_token for n in rule.body.walk() if n.kind == "text"}
    place = next(at for at, rule in enumerate(grammar.rules) if rule.before.startswith("mode"))
    for text in sorted(used - known):
        rule = Rule(f"NEW{len(grammar.rules)}", Node("text", text), True, grammar.rules[place].file)
        grammar.rules.insert(place + 1, rule)


class Errors:
    """A listener that notes whether there was a syntax error."""

    def __init__(self) -> None:
        self.any = False

    def syntaxError(self, *_: object) -> None:
        self.any = True

    def __getattr__(self, report: str) -> Any:
        return lambda *_: None


class Antlr(ParserEngine):
    notation = "antlr"
    own_edits = (change_greed, toggle_fragment, move_code, add_predicate)
    outside: ClassVar = {"STRING": '"[a \n]*"'}
    text_count = 160

    def main_file(self, files: Files) -> str:
        return next(path for path, text in files.items() if re.search("^import |tokenVocab", text, re.MULTILINE))

    def as_python(self, pattern: Node) -> str:
        source = pattern.value.replace(r"\p{Ll}", "a-zé")
        if source[0] == "'":
            return f"[{source[1]}-{source[-2]}]"
        if source.startswith("~"):
            return "[^" + re.sub(r"^[\[(]|[\])]$|'| \| ", "", source[1:]) + "]"
        return source

    def load(self, files: Files) -> Grammar:
        rules, texts = [], {}
        for path in sorted(files, key=lambda path: path != self.main_file(files)):
            found = list(RULE.finditer(files[path]))
            texts[path] = (files[path][: found[0].start()], files[path][found[-1].end() :])
            assert all(one.end() == other.start() for one, other in pairwise(found)), files[path]
            for before, name, after, body in (rule.groups() for rule in found):
                node = bodies.read(TOKEN.findall(body), read_leaf)
                rules.append(Rule(name, node, name[0].isupper(), path, before, after))
        return Grammar(rules, bodies.Surroundings(texts))

    def save(self, grammar: Grammar) -> Files:
        add_missing_tokens(grammar)
        files = {}
        for path, (head, tail) in grammar.rest.texts.items():
            own = [rule for rule in grammar.rules if rule.file == path]
            lines = [f"{r.before}{r.name}{r.after}: {bodies.show(r.body, show_leaf)} ;\n" for r in own]
            files[path] = head + "".join(lines) + tail
        return files

    def build(self, versions: list[Version]) -> None:
        """Java is slow to start, so one run builds many versions, each under names of its own."""
        waiting = {f"_{version.folder.name}_": version for version in versions}
        while waiting:
            folder, paths = versions[0].folder.parent / "built", []
            for mark, version in waiting.items():
                stems = re.compile(r"\b(" + "|".join(path.removesuffix(".g4") for path in version.files) + r")\b")
                imported = re.findall(r"^import (\w+)", "".join(version.files.values()), re.MULTILINE)
                for path, text in version.files.items():
                    own = stems.sub(rf"\1{mark}", path)
                    write({own: stems.sub(rf"\1{mark}", text)}, folder)
                    paths += [] if path.removesuffix(".g4") in imported else [own]
            java = ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar", os.environ["ANTLR_JAR"]]
            tool = [*java, "-Dlanguage=Python3", "-no-listener", *paths]
            said = attempt(tool, folder).stderr
            errors = "\n".join(line for line in said.splitlines() if line.startswith("error"))
            # After an error in one version the tool may leave out others, which then get another run.
            count = len(waiting)
            for mark in list(waiting):
                modules = list(folder.glob(f"*{mark}*.py"))
                if mark in errors:
                    del waiting[mark]
                elif len(modules) == 2:
                    waiting.pop(mark).program = load_classes(modules)
            assert len(waiting) < count, said

    def run(self, version: Version, texts: list[str], mode: str | None = None) -> list[Result]:
        return [parse(version.program, text, mode) for text in texts]

    def acceptances(self, versions: list[Version], symbols: list[str], old_names: dict[str, str]) -> list[list[bool]]:
        """A witness is text, or else the names of tokens."""
        if all(len(symbol) == 1 for symbol in symbols):
            # A rule without EOF gives no error if it stops early, and its caller may take that for a match.
            text = "".join(symbols)
            early = [parse(version.program, text, None, may_stop=True).accepts for version in versions]
            return [*super().acceptances(versions, symbols, old_names), early]
        before = [old_names.get(symbol, symbol) for symbol in symbols]
        return [[parses_names(version.program[1], names) for version, names in zip(versions, [before, symbols])]]


def parse(classes: list[Any], text: str, mode: str | None, may_stop: bool = False) -> Result:
    antlr: Any = importlib.import_module("antlr4")
    make_lexer, make_parser = classes
    lexer, errors, tokens = make_lexer(antlr.InputStream(text)), Errors(), []
    lexer.removeErrorListeners()
    lexer.addErrorListener(errors)
    lexer.popMode = lambda: lexer.mode(lexer._modeStack.pop())
    lexer.mode(make_lexer.modeNames.index(mode) if mode else 0)
    stream = antlr.CommonTokenStream(lexer)
    try:
        # A lexer that makes empty tokens never gets to the end.
        while len(tokens) <= 2 * len(text) + 2:
            with time_limit(0.5):
                stream.fetch(1)
            token = stream.tokens[-1]
            if errors.any or token.type == antlr.Token.EOF:
                break
            tokens.append((token.start, token.stop, token.channel, token_name(make_parser, token.type)))
    except FAILURES:
        errors.any = True
    if errors.any or not stream.fetchedEOF:
        return Result(False, [*tokens, "error"])
    return Result(parses(make_parser, stream, may_stop), tokens)


def parses_names(make_parser: Any, names: list[str]) -> bool:
    antlr: Any = importlib.import_module("antlr4")
    numbers = {name: at for own in (make_parser.symbolicNames, make_parser.literalNames) for at, name in enumerate(own)}
    numbers["EOF"] = antlr.Token.EOF
    if any(name not in numbers for name in names):
        return False
    tokens = [importlib.import_module("antlr4.Token").CommonToken(type=numbers[name]) for name in [*names, "EOF"]]
    for at, token in enumerate(tokens):
        token.text = str(at)
    source = importlib.import_module("antlr4.ListTokenSource").ListTokenSource(tokens)
    return parses(make_parser, antlr.CommonTokenStream(source))


def parses(make_parser: Any, stream: Any, may_stop: bool = False) -> bool:
    """Whether the first rule takes all the tokens, or with `may_stop` ends without an error."""
    antlr: Any = importlib.import_module("antlr4")
    parser, errors = make_parser(stream), Errors()
    parser.removeErrorListeners()
    parser.addErrorListener(errors)
    parser._errHandler = antlr.BailErrorStrategy()
    try:
        with time_limit(5):
            getattr(parser, make_parser.ruleNames[0])()
    except (*FAILURES, antlr.error.Errors.ParseCancellationException):
        return False
    return not errors.any and (may_stop or stream.LA(1) == antlr.Token.EOF)


def load_classes(modules: list[Path]) -> list[Any] | None:
    """The lexer and the parser, unless an edit has left their code no valid Python."""
    classes = []
    for path in modules:
        spec: Any = importlib.util.spec_from_file_location(path.stem, path)
        module = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except SyntaxError:
            return None
        classes.append(getattr(module, path.stem))
    return sorted(classes, key=lambda own: not hasattr(own, "modeNames"))


def token_name(parser: Any, number: int) -> str:
    names = [own[number] for own in (parser.symbolicNames, parser.literalNames) if number < len(own)]
    return next((name for name in names if name != "<INVALID>"), str(number))
