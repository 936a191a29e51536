"""The files in `fixtures/grammar/engines`, where `«usual¦other¦another»` marks the ways to write one place."""

import random
import re
from dataclasses import dataclass
from pathlib import Path

FIXTURES = Path(__file__).resolve().parents[4] / "fixtures/grammar/engines"
PLACE = re.compile("«(.*?)»", re.DOTALL)

# The text of each file, by its path.
Files = dict[str, str]


@dataclass
class Template:
    name: str
    texts: Files

    @staticmethod
    def all(notation: str) -> list["Template"]:
        templates = []
        for folder in sorted((FIXTURES / notation).iterdir()):
            paths = sorted(path for path in folder.rglob("*") if path.is_file())
            templates.append(Template(folder.name, {str(p.relative_to(folder)): p.read_text("utf-8") for p in paths}))
        return templates

    def places(self) -> list[list[str]]:
        return [place.split("¦") for text in self.texts.values() for place in PLACE.findall(text)]

    def pick(self, rng: random.Random, unusual: float) -> list[str]:
        """A way to write each place."""
        return [rng.choice(ways) if rng.random() < unusual else ways[0] for ways in self.places()]

    def repick(self, rng: random.Random, picks: list[str]) -> tuple[list[str], str]:
        """The same but for one place, and what was done."""
        others = [(at, way) for at, ways in enumerate(self.places()) for way in ways if way != picks[at]]
        at, way = rng.choice(others)
        return [*picks[:at], way, *picks[at + 1 :]], f"write {way!r} for {picks[at]!r}"

    def fill(self, picks: list[str]) -> Files:
        remaining = iter(picks)
        return {path: PLACE.sub(lambda _: next(remaining), text) for path, text in self.texts.items()}


def write(files: Files, folder: Path) -> None:
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text, "utf-8")
