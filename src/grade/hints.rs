//! Putting what is known about a mistake into words.

use super::difference::Difference;
use super::repair::{Edit, Transition};
use super::requirements::state_name;
use crate::alphabet::{Alphabet, Symbol, Word};
use crate::automaton::{Automaton, Meaning};
use crate::format::is_empty_word;
use crate::format::layout::arrows;

/// A hint in two strengths. Spelling out a repair would hand the student a right answer, so theirs
/// only points.
#[derive(Clone, Debug)]
pub(super) struct Hint {
    pub(super) full: String,
    pub(super) for_student: String,
}

impl Hint {
    /// A hint that gives nothing away.
    fn for_both(text: String) -> Self {
        Self {
            for_student: text.clone(),
            full: text,
        }
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self {
            full: format!("{}; {}", self.full, other.full),
            for_student: format!("{}; {}", self.for_student, other.for_student),
        }
    }

    /// For an answer that is right when its labels are read as lists.
    pub(super) fn of_labels(answer: &Automaton, question: &Alphabet) -> Self {
        Self::for_both(label_mistake(answer, question))
    }

    /// For an answer that is right when it is `reread` with some marks as operators.
    pub(super) fn of_readings(answer: &Automaton, reread: &Automaton) -> Self {
        let mut readings = Vec::new();
        for assumption in &reread.assumptions {
            let spelling = match assumption.meaning {
                Meaning::AnySymbol => continue,
                Meaning::Union => "write +",
                Meaning::EmptyWord if answer.is_compiled => "write ε",
                Meaning::EmptyWord => "use an empty move",
                Meaning::EmptySet => "write ø",
                Meaning::Nothing => "leave it out",
            };
            readings.push(format!("{assumption} ({spelling})"));
        }
        if !answer.is_compiled && answer.alphabet.letter(&','.into()).is_some() {
            readings.push("its labels as lists (give each symbol a transition)".to_owned());
        }
        let readings = readings.join(" and ");
        Self::for_both(format!("it would be right with {readings}"))
    }

    pub(super) fn of_difference(difference: &Difference) -> Option<Self> {
        let text = if difference.is_complement {
            "it is the complement: it accepts exactly what it should reject"
        } else if difference.is_only_empty_word {
            "it is wrong only on the empty word"
        } else {
            return None;
        };
        Some(Self::for_both(text.to_owned()))
    }

    pub(super) fn of_edit(answer: &Automaton, edit: &Edit<Word>) -> Self {
        let change = edit_in_words(answer, edit);
        let place = place_of_edit(answer, edit);
        Self {
            full: format!("one edit repairs it: {change}"),
            for_student: format!("one change would make it right: look at {place}"),
        }
    }
}

/// Names the label that JFLAP does not read as the student meant it.
fn label_mistake(answer: &Automaton, question: &Alphabet) -> String {
    let labels: Vec<Word> = arrows(answer)
        .iter()
        .map(|arrow| answer.alphabet.word(&arrow.label))
        .collect();
    let comma = Symbol::from(',');
    let is_list = |label: &&Word| label.len() > 1 && label.symbols().contains(&comma);
    if let Some(label) = labels.iter().find(is_list) {
        return format!(
            "it would be right if {label} were a list, but JFLAP reads it as one word: each \
             symbol needs a transition of its own"
        );
    }
    let is_stray = |symbol: &Symbol| question.letter(symbol).is_none();
    let has_stray_symbol = |label: &&Word| label.symbols().iter().any(is_stray);
    match labels.iter().find(has_stray_symbol) {
        Some(label) if label.text().trim() != label.text() => {
            format!("it would be right without the space in {label}, which JFLAP reads as a symbol")
        }
        Some(label) if is_empty_word(&label.text()) => format!(
            "it would be right if {label} read nothing, but JFLAP reads whatever is typed: leave it \
             blank"
        ),
        _ => "it would be right if its labels were lists, but JFLAP reads each as one word".into(),
    }
}

/// "state q2 should be accepting".
fn edit_in_words(answer: &Automaton, edit: &Edit<Word>) -> String {
    let name = |state| state_name(answer, state);
    let described = |transition| transition_in_words(answer, transition);
    match edit {
        Edit::Flip(state) if answer.is_accepting(*state) => {
            format!("state {} should not be accepting", name(*state))
        }
        Edit::Flip(state) => format!("state {} should be accepting", name(*state)),
        Edit::Start(state) => format!("the start state should be {}", name(*state)),
        Edit::Add(new) if new.label.is_empty() => format!("add an {}", described(new)),
        Edit::Add(new) => format!("add a {}", described(new)),
        Edit::Remove(old) => format!("remove the {}", described(old)),
        Edit::Change { old, new } => {
            let has_new_source = old.from != new.from;
            let has_new_target = old.to != new.to;
            let action = if has_new_source && has_new_target {
                "point the other way".to_owned()
            } else if has_new_source {
                format!("leave from {}", name(new.from))
            } else if has_new_target {
                format!("go to {}", name(new.to))
            } else if new.label.is_empty() {
                "be an empty move".to_owned()
            } else {
                format!("read {}", new.label)
            };
            format!("the {} should {action}", described(old))
        }
    }
}

fn transition_in_words(answer: &Automaton, transition: &Transition<Word>) -> String {
    let from = state_name(answer, transition.from);
    let to = state_name(answer, transition.to);
    if transition.label.is_empty() {
        format!("empty move from {from} to {to}")
    } else {
        format!("transition from {from} on {} to {to}", transition.label)
    }
}

/// Where a student should look, which does not say what the edit is.
fn place_of_edit(answer: &Automaton, edit: &Edit<Word>) -> String {
    let from = match edit {
        Edit::Flip(_) => return "which states are accepting".to_owned(),
        Edit::Start(_) => return "the start state".to_owned(),
        Edit::Add(new) => new.from,
        Edit::Remove(old) | Edit::Change { old, .. } => old.from,
    };
    format!("the transitions that leave {}", state_name(answer, from))
}
