"""What the test needs of each real tool."""

import random
import signal
import subprocess
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import edits
import inputs
from template import Files
from tree import Grammar, Node


class Result(NamedTuple):
    """What a generated program made of one text. A parser has no tokens to show, and a scanner accepts everything."""

    accepts: bool = True
    tokens: Any = None


@dataclass
class Version:
    files: Files
    folder: Path
    # What the tool made of it, or nothing if it refused.
    program: Any = None


class Engine(ABC):
    notation: str
    # Options for samelang.
    options: tuple[str, ...] = ()
    # The one of its parsers that the tool uses, if it has several.
    parser: str | None = None

    def prepare(self, files: Files, scratch: Path) -> Files:
        """The files as samelang reads them, from those of a template."""
        return files

    @abstractmethod
    def main_file(self, files: Files) -> str: ...

    @abstractmethod
    def edit(self, files: Files, rng: random.Random) -> tuple[Files, str]:
        """A random edit that leaves all code as it is, and what it was."""

    @abstractmethod
    def texts(self, pair: list[Files], rng: random.Random) -> list[str]: ...

    @abstractmethod
    def build(self, versions: list[Version]) -> None: ...

    @abstractmethod
    def run(self, version: Version, texts: list[str], mode: str | None = None) -> list[Result]: ...

    def acceptances(self, versions: list[Version], symbols: list[str], old_names: dict[str, str]) -> list[list[bool]]:
        """For each way to read a witness, whether each version accepts it."""
        return [[self.run(version, ["".join(symbols)])[0].accepts for version in versions]]

    def start_rule(self, files: Files) -> str | None:
        return None


class ParserEngine(Engine):
    """One whose files are read into trees, to be edited and to make sentences from."""

    own_edits: tuple[edits.Edit, ...] = ()
    # A pattern for each name that no rule of the templates defines.
    outside: ClassVar[dict[str, str]]
    text_count = 400

    @abstractmethod
    def load(self, files: Files) -> Grammar: ...

    @abstractmethod
    def save(self, grammar: Grammar) -> Files: ...

    def as_python(self, pattern: Node) -> str:
        return ("(?x)" if "x" in pattern.flags else "") + pattern.value.replace(r"\p{Lu}", "A-Z")

    def edit(self, files: Files, rng: random.Random) -> tuple[Files, str]:
        grammar = self.load(files)
        done = edits.apply(grammar, [*edits.COMMON, *self.own_edits], rng)
        return files | self.save(grammar), done

    def texts(self, pair: list[Files], rng: random.Random) -> list[str]:
        return inputs.texts([self.load(files) for files in pair], self.outside, self.as_python, rng, self.text_count)

    def start_rule(self, files: Files) -> str:
        return self.load(files).rules[0].name


def attempt(command: list[str], folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    """Runs a command that may fail."""
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raises `TimeoutError` after that much processor time. A lexer whose token may be empty never ends."""

    def stop(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
