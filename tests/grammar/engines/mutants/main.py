"""
Edits whole grammars at random, builds both versions with the real tool, and holds samelang to what they do.

It fails on a `same`, `wider` or `narrower` that some text contradicts, and on a witness that both versions treat alike.
`.ci/grammar-engines` installs the tools and runs it.
"""

import argparse
import difflib
import json
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from engine import Engine, Result, Version, attempt
from for_antlr import Antlr
from for_flex import Flex
from for_lark import Lark
from for_tree_sitter import TreeSitter
from template import Files, Template, write

ENGINES: dict[str, Engine] = {
    "tree-sitter": TreeSitter(),
    "flex": Flex(),
    "antlr": Antlr(),
    "lark-lalr": Lark("lalr", is_named=True),
    "lark-earley": Lark("earley", is_named=True),
    "lark-either-lalr": Lark("lalr", is_named=False),
    "lark-either-earley": Lark("earley", is_named=False),
}

# How many edits are made of each version of a template, which then has to be built only once.
EDITS_OF_EACH = 10


@dataclass
class Case:
    seed: str
    edit: str
    versions: list[Version]
    options: list[str]
    report: dict[str, Any] = field(default_factory=dict)


def cases(engine: Engine, seed: int, rounds: int, scratch: Path) -> Iterator[Case]:
    def version(files: Files, name: str) -> Version:
        write(files, scratch / name)
        return Version(files, scratch / name)

    templates = Template.all(engine.notation)
    for group in range(rounds // EDITS_OF_EACH):
        rng, template = random.Random(f"{seed} {group}"), templates[group % len(templates)]
        picks = template.pick(rng, unusual=0 if group < len(templates) else 0.15)
        files = engine.prepare(template.fill(picks), scratch / "template")
        original = version(files, f"v{group}")
        for number in range(EDITS_OF_EACH):
            options = [*engine.options, "--allow-widening"]
            if number % 5 < 2:
                other_picks, edit = template.repick(rng, picks)
                edited = engine.prepare(template.fill(other_picks), scratch / "template")
            else:
                edited, edit = engine.edit(files, rng)
                if number % 5 == 2:
                    edited, more = engine.edit(edited, rng)
                    edit += f", and {more}"
                elif number % 5 == 3:
                    # No code changed, so trusting it must not change what is true.
                    options.append("--trust-code")
                elif start := engine.start_rule(files):
                    options += ["--rule", start]
            versions = [original, version(edited, f"v{group}e{number}")]
            if rng.random() < 0.3:
                versions, edit = versions[::-1], f"undo: {edit}"
            yield Case(f"{seed} {group} {number}", f"{template.name}: {edit}", versions, options)


def ask(binary: str, engine: Engine, case: Case) -> dict[str, Any]:
    paths = [str(version.folder / engine.main_file(version.files)) for version in case.versions]
    done = attempt([binary, "grammar", "--json", "-j1", *case.options, *paths])
    assert done.returncode in (0, 1, 2, 3), f"{case.edit}\n{done.stderr}"
    return json.loads(done.stdout)


def places(result: Result) -> Any:
    """The tokens without their names, for ANTLR, where a token may be renamed along with its uses."""
    return [token[:3] if isinstance(token, tuple) else token for token in result.tokens or []]


def contradictions(engine: Engine, case: Case, tally: Counter[str]) -> Iterator[str]:
    """What the real tool shows to be wrong in a report."""
    report = case.report
    start = next((row for row in report["rules"] if row["name"] == engine.start_rule(case.versions[1].files)), None)
    relation = start["relation"] if start else None
    is_same = report["verdict"] == "same"
    keeps_all = is_same or report["outcome"] == "holds" or relation in ("same", "subset")
    adds_none = is_same or relation in ("same", "superset")
    if report["settings"] or any(mode["verdict"] != "same" for mode in report["modes"]):
        # The row of the start rule takes for granted what these rows put in doubt.
        keeps_all, adds_none = report["outcome"] == "holds", False
    if keeps_all or adds_none:
        claim = "same" if keeps_all and adds_none else "wider" if keeps_all else "narrower"
        tally[claim] += 1
        texts = engine.texts([version.files for version in case.versions], random.Random(case.seed))
        texts.sort(key=len)
        before, after = (engine.run(version, texts) for version in case.versions)
        tally["texts"] += len(texts)
        tally["texts accepted"] += sum(result.accepts for result in before)
        for text, old, new in zip(texts, before, after):
            is_lost, is_gained = old.accepts and not new.accepts, new.accepts and not old.accepts
            if (keeps_all and is_lost) or (adds_none and is_gained) or (is_same and places(old) != places(new)):
                yield f"{claim}, but {text!r} gave {old} and now gives {new}"
                break

    for mode in [mode for mode in report["modes"] if mode["witness"]][:2]:
        tally["witnesses"] += 1
        text = mode["witness"]["text"]
        [old], [new] = (engine.run(version, [text], mode["from_mode"]) for version in case.versions)
        if old.tokens == new.tokens:
            yield f"the witness {text!r} of mode {mode['name']} gives {old.tokens} on both sides"
    for side, key in enumerate(["only_left", "only_right"]):
        word = start and start[key]
        if not word or start.get(f"{key}_parser") not in (None, engine.parser):
            continue
        tally["witnesses"] += 1
        readings = engine.acceptances(case.versions, word["symbols"], {new: old for old, new in report["renamed"]})
        if [side == 0, side == 1] not in readings:
            yield f"{word['text']!r} is given as {key}, but whether the two accept it is {readings[0]}"


def show(case: Case, fault: str) -> None:
    print(f"\nWRONG ({case.seed}; {' '.join(case.options)}) {case.edit}\n  {fault}")
    old, new = case.versions
    for path in old.files:
        lines = difflib.unified_diff(old.files[path].splitlines(), new.files[path].splitlines(), n=0, lineterm="")
        for line in [line for line in lines if line[:2] not in ("@@", "--", "++")][:8]:
            print(f"    {line[:200]}")
    print(f"  in {old.folder} and {new.folder}")


def check(name: str, arguments: argparse.Namespace, scratch: Path) -> bool:
    engine, tally = ENGINES[name], Counter[str]()
    all_cases = list(cases(engine, arguments.seed, arguments.rounds, scratch))
    for case in all_cases:
        case.report = ask(arguments.binary, engine, case)
    decided = [case for case in all_cases if case.report["verdict"] != "undecided"]
    tally["undecided"] = len(all_cases) - len(decided)
    engine.build(list({version.folder: version for case in decided for version in case.versions}.values()))
    for case in decided:
        if any(version.program is None for version in case.versions):
            tally["refused by the tool"] += 1
            continue
        if case.report["verdict"] == "error":
            faults = [f"the tool builds it, but samelang says: {case.report['error']}"]
        else:
            faults = list(contradictions(engine, case, tally))
        tally["wrong"] += bool(faults)
        for fault in faults:
            show(case, fault)
    print(f"{name}: {len(all_cases)} edits;", ", ".join(f"{count} {what}" for what, count in sorted(tally.items())))
    # A run that had nothing to check shows nothing.
    is_enough = min(tally["same"], tally["witnesses"]) * 20 >= arguments.rounds
    is_enough &= tally["texts accepted"] * 5 >= tally["texts"]
    if not is_enough:
        print(f"{name}: too few claims, or too few texts that parse")
    return is_enough and not tally["wrong"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the samelang to test")
    parser.add_argument("engines", nargs="*", default=list(ENGINES), help=", ".join(ENGINES))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=100, help="edits for each engine")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the files")
    arguments = parser.parse_args()
    passed = True
    for name in arguments.engines:
        with tempfile.TemporaryDirectory() as temporary:
            scratch = (arguments.keep or Path(temporary)).resolve() / f"{name}-{arguments.seed}"
            passed &= check(name, arguments, scratch)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
