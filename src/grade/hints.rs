//! Putting what is known about a mistake into words.

use super::difference::Difference;
use super::repair::{Edit, Move};
use super::requirements::state_name;
use crate::alphabet::{Alphabet, Word};
use crate::automaton::{Automaton, StateId};
use crate::format::layout::arrows;

/// A hint in two strengths. Spelling out a repair would hand the student a right answer, so theirs
/// only points.
#[derive(Clone, Debug)]
pub(super) struct Hint {
    pub(super) full: String,
    pub(super) for_student: String,
}

impl Hint {
    fn open(text: String) -> Self {
        Self {
            for_student: text.clone(),
            full: text,
        }
    }

    pub(super) fn and(self, other: Self) -> Self {
        let for_student = format!("{}; {}", self.for_student, other.for_student);
        Self {
            full: format!("{}; {}", self.full, other.full),
            for_student,
        }
    }

    /// For an answer that is right when its labels are read as lists.
    pub(super) fn of_labels(answer: &Automaton, question: &Alphabet) -> Self {
        let labels: Vec<Word> = arrows(answer)
            .iter()
            .map(|arrow| answer.alphabet.word(&arrow.label))
            .collect();
        let is_odd = |label: &&Word| {
            label
                .symbols()
                .iter()
                .any(|symbol| question.letter(symbol).is_none())
        };
        let with_comma = labels
            .iter()
            .find(|label| label.len() > 1 && label.symbols().contains(&','.into()));
        Self::open(match (with_comma, labels.iter().find(is_odd)) {
            (Some(label), _) => format!(
                "it would be right if {label} were a list, but JFLAP reads it as one word: each symbol needs a \
                 transition of its own"
            ),
            (None, Some(label)) if label.text().trim() != label.text() => {
                format!(
                    "it would be right without the space in {label}, which JFLAP reads as a symbol"
                )
            }
            (None, Some(label)) if label.len() == 1 => {
                format!(
                    "it would be right if {label} read nothing, but typed into JFLAP it is a symbol: leave it blank"
                )
            }
            _ => "it would be right if its labels were lists, but JFLAP reads each as one word"
                .to_owned(),
        })
    }

    pub(super) fn of_difference(difference: &Difference) -> Option<Self> {
        let text = match difference {
            Difference {
                is_complement: true,
                ..
            } => "it is the complement: it accepts exactly what it should reject",
            Difference {
                is_only_empty_word: true,
                ..
            } => "it is wrong only on the empty word",
            _ => return None,
        };
        Some(Self::open(text.to_owned()))
    }

    pub(super) fn of_edit(answer: &Automaton, edit: &Edit<Move<Word>>) -> Self {
        let name = |state: StateId| state_name(answer, state);
        let transition = |Move { from, label, to }: &Move<Word>| match label.is_empty() {
            true => format!("empty move from {} to {}", name(*from), name(*to)),
            false => format!(
                "transition from {} on {label} to {}",
                name(*from),
                name(*to)
            ),
        };
        let leaving = |state: StateId| format!("the transitions that leave {}", name(state));
        let (change, place) = match edit {
            &Edit::Flip(state) => {
                let not = if answer.is_accepting(state) {
                    "not "
                } else {
                    ""
                };
                (
                    format!("state {} should {not}be accepting", name(state)),
                    "which states are accepting".to_owned(),
                )
            }
            &Edit::Start(state) => (
                format!("the start state should be {}", name(state)),
                "the start state".to_owned(),
            ),
            Edit::Add(new) => {
                let article = if new.label.is_empty() { "an" } else { "a" };
                (
                    format!("add {article} {}", transition(new)),
                    leaving(new.from),
                )
            }
            Edit::Remove(old) => (format!("remove the {}", transition(old)), leaving(old.from)),
            Edit::Change(old, new) => {
                let should = match (old.from == new.from, old.to == new.to) {
                    (true, false) => format!("go to {}", name(new.to)),
                    (false, true) => format!("leave from {}", name(new.from)),
                    (false, false) => "point the other way".to_owned(),
                    (true, true) if new.label.is_empty() => "be an empty move".to_owned(),
                    (true, true) => format!("read {}", new.label),
                };
                (
                    format!("the {} should {should}", transition(old)),
                    leaving(old.from),
                )
            }
        };
        Self {
            full: format!("one edit repairs it: {change}"),
            for_student: format!("one change would make it right: look at {place}"),
        }
    }
}
