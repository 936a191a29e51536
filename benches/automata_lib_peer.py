"""The peer of the grading benchmark: compares a folder of JFLAP files with a reference, using automata-lib.

It prints how many have the reference's language and the seconds taken, leaving out Python's start.
"""

import sys
import time
import xml.etree.ElementTree as ET
from pathlib import Path

from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

SYMBOLS = frozenset("ab,")


def read(path: Path) -> DFA:
    root = ET.parse(path).getroot()
    states = {state.attrib["id"]: state for state in root.iter("state")}
    moves: dict[str, dict[str, set[str]]] = {name: {} for name in states}
    for number, edge in enumerate(root.iter("transition")):
        source, label, target = (edge.findtext(tag) or "" for tag in ("from", "read", "to"))
        # JFLAP reads a label of several characters as a word.
        stops = [source, *(f"{number}.{i}" for i in range(1, len(label))), target]
        for i, symbol in enumerate(label or [""]):
            moves.setdefault(stops[i], {}).setdefault(symbol, set()).add(stops[i + 1])
    nfa = NFA(
        states=set(moves),
        input_symbols=SYMBOLS,
        transitions=moves,
        initial_state=next(name for name, state in states.items() if state.find("initial") is not None),
        final_states={name for name, state in states.items() if state.find("final") is not None},
    )
    return DFA.from_nfa(nfa, minify=False)


def main() -> None:
    began = time.perf_counter()
    reference = read(Path(sys.argv[1]))
    same = sum(read(path) == reference for path in sorted(Path(sys.argv[2]).iterdir()))
    print(same, time.perf_counter() - began)


if __name__ == "__main__":
    main()
