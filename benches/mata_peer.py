"""Mata's verdicts and time for both inclusions of each pair of files named on the command line.

Reading is not timed. The result is `[[verdict, ...], seconds]` as JSON.
"""

import json
import re
import sys
import time
from pathlib import Path
from typing import Any

from libmata import alphabets, parser
from libmata.nfa import nfa


def read_timbuk(path: str, symbols: dict[str, int]) -> Any:
    head, body = Path(path).read_text().split("Transitions")
    states: dict[str, int] = {}

    def state(name: str) -> int:
        return states.setdefault(name, len(states))

    edges = [(state(p), a, state(q)) for a, p, q in re.findall(r"(\w+)\((\w+)\) *-> *(\w+)", body)]
    starts = [state(name) for name in re.findall(r"(?m)^\s*\w+(?:\(\))? *-> *(\w+)", body)]
    finals = [state(name) for name in head.split("Final States")[1].split()]
    automaton = nfa.Nfa(len(states))
    for source, symbol, target in edges:
        automaton.add_transition(source, symbols.setdefault(symbol, len(symbols)), target)
    automaton.make_initial_states(starts)
    automaton.make_final_states(finals)
    return automaton


def main(paths: list[str]) -> None:
    verdicts: list[bool] = []
    seconds = 0.0
    for pair in zip(paths[::2], paths[1::2]):
        alphabet = alphabets.OnTheFlyAlphabet()
        if pair[0].endswith(".mata"):
            left, right = parser.from_mata(list(pair), alphabet)
        else:
            symbols: dict[str, int] = {}
            left, right = (read_timbuk(path, symbols) for path in pair)
        started = time.perf_counter()
        verdicts += [nfa.is_included(left, right), nfa.is_included(right, left)]
        seconds += time.perf_counter() - started
    print(json.dumps([verdicts, seconds]))


if __name__ == "__main__":
    main(sys.argv[1:])
