//! Transitions on a mark that stands for the empty word in some courses, such as `e`.

use crate::alphabet::Alphabet;
use crate::automaton::{Assumption, Automaton, EPSILON, Edge, Kind, Meaning, Nfa};
use crate::format::expression::meaning_of_doubtful;

/// The answer with an empty move for each such transition, if the mark is not in the `question`'s
/// alphabet. Its states stay as they were drawn.
pub(in crate::grade) fn read_marks_as_empty_moves(
    answer: Automaton,
    question: &Alphabet,
) -> Automaton {
    let mut assumptions = Vec::new();
    let mut kept = Vec::new();
    for symbol in answer.alphabet() {
        let mark = symbol.to_string();
        let meaning = Meaning::EmptyWord;
        if question.letter(symbol).is_none() && meaning_of_doubtful(&mark) == Some(meaning) {
            assumptions.push(Assumption { mark, meaning });
        } else {
            kept.push(symbol.clone());
        }
    }
    if assumptions.is_empty() || answer.kind() != Kind::Acceptor {
        return answer;
    }

    let alphabet = Alphabet::new(kept);
    let old = answer.nfa_over(&answer.alphabet);
    let mut edges = Vec::with_capacity(old.edge_count());
    for edge in old.edges() {
        let mut letter = EPSILON;
        if edge.letter != EPSILON {
            let symbol = answer.alphabet.symbol(edge.letter);
            letter = alphabet.letter(symbol).unwrap_or(EPSILON);
        }
        edges.push(Edge::new(edge.from, letter, edge.to));
    }
    let (starts, accepting) = (old.starts.clone(), old.accepting.clone());
    let nfa = Nfa::new(alphabet.len(), starts, accepting, edges);

    let mut reread = answer.redrawn(alphabet, nfa, None);
    reread.assumptions.extend(assumptions);
    reread
}
