//! What an answer must be besides right, and the sentence that says where it is not.

use index_vec::{IndexVec, index_vec};

use crate::alphabet::{Alphabet, Symbol};
use crate::automaton::{Automaton, Dfa, DfaMachine, Kind, StateId, Tabulator};
use crate::equivalence::refine;
use crate::format::layout::{Arrow, arrows};
use crate::limits::{Budget, Exhausted};
use crate::text::{keywords, quote};

keywords! {
    /// The way in which an answer describes its language.
    pub enum Form as "form" {
        /// States and transitions.
        Automaton = "automaton",
        /// A regular expression or a regular grammar.
        Expression = "expression",
    }
}

/// What an answer must be besides right. One that fails any of these earns nothing. By default
/// there are none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Requirements {
    /// The form. Any requirement on states asks for an automaton too.
    pub form: Option<Form>,
    /// One start state, one symbol on each transition, and never a choice.
    pub deterministic: bool,
    /// Every state has a transition on every symbol of the question.
    pub complete: bool,
    /// Deterministic, with no state that is unreachable or equivalent to another. A dead state may
    /// be left out.
    pub minimal: bool,
    /// The most states.
    pub at_most_states: Option<usize>,
    /// The only symbols that may be read. It is the question's alphabet too, in place of the
    /// reference's.
    pub alphabet: Option<Vec<Symbol>>,
}

impl Requirements {
    pub(super) fn is_about_states(&self) -> bool {
        self.needs_determinism() || self.complete || self.at_most_states.is_some()
    }

    pub(super) fn needs_determinism(&self) -> bool {
        self.deterministic || self.minimal
    }

    /// A sentence for each requirement that the answer fails. `alphabet` is the question's.
    pub(super) fn unmet(
        &self,
        answer: &Automaton,
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Vec<String>, Exhausted> {
        let mut unmet = Vec::new();
        if *self == Self::default() {
            return Ok(unmet);
        }
        let form = form_of(answer);
        if let Some(wanted) = self.wanted_form()
            && wanted != form
        {
            unmet.push(format!(
                "wrong form: the answer must be an {wanted}, not an {form}"
            ));
        }
        let arrows = arrows(answer);
        if self.alphabet.is_some()
            && let Some(cause) = stray_symbol(answer, &arrows, alphabet)
        {
            unmet.push(format!("outside the alphabet: {cause}"));
        }
        if form == Form::Expression {
            return Ok(unmet);
        }
        if self.needs_determinism() {
            if let Some(cause) = nondeterminism(answer, &arrows) {
                unmet.push(format!("not deterministic: {cause}"));
            } else if self.minimal
                && let Some(cause) = spare_state(answer, budget)?
            {
                unmet.push(format!("not minimal: {cause}"));
            }
        }
        if self.complete
            && let Some(cause) = missing_transition(answer, alphabet)
        {
            unmet.push(format!("not complete: {cause}"));
        }
        if let Some(most) = self.at_most_states
            && answer.states() > most
        {
            let states = answer.states();
            unmet.push(format!(
                "too many states: {states}, where the limit is {most}"
            ));
        }
        Ok(unmet)
    }

    fn wanted_form(&self) -> Option<Form> {
        match self.form {
            None if self.is_about_states() => Some(Form::Automaton),
            form => form,
        }
    }
}

fn form_of(answer: &Automaton) -> Form {
    if answer.is_compiled {
        Form::Expression
    } else {
        Form::Automaton
    }
}

/// A state's name for a sentence: bare if it is a short, plain word, and otherwise in quotes.
pub(super) fn state_name(automaton: &Automaton, state: StateId) -> String {
    const LONGEST_BARE: usize = 20;
    let name = automaton.name(state);
    let is_word = name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
    if is_word && (1..=LONGEST_BARE).contains(&name.len()) {
        name.into_owned()
    } else {
        quote(&name)
    }
}

/// The first symbol that the answer reads and the question's alphabet lacks.
fn stray_symbol(answer: &Automaton, arrows: &[Arrow], alphabet: &Alphabet) -> Option<String> {
    for arrow in arrows {
        for &letter in &arrow.label {
            if alphabet.letter(answer.alphabet.symbol(letter)).is_some() {
                continue;
            }
            let symbol = answer.alphabet.word(&[letter]);
            let state = state_name(answer, arrow.from);
            return Some(match form_of(answer) {
                Form::Automaton => format!("state {state} reads {symbol}"),
                Form::Expression => format!("the expression uses {symbol}"),
            });
        }
    }
    None
}

/// The first thing that keeps the answer from being deterministic.
fn nondeterminism(answer: &Automaton, arrows: &[Arrow]) -> Option<String> {
    let name = |state: StateId| state_name(answer, state);
    if let [first, second, ..] = *answer.starts() {
        return Some(format!(
            "both {} and {} are start states",
            name(first),
            name(second)
        ));
    }
    if let Some(arrow) = arrows.iter().find(|arrow| arrow.label.len() != 1) {
        let from = name(arrow.from);
        if arrow.label.is_empty() {
            return Some(format!(
                "state {from} has an empty move to {}",
                name(arrow.to)
            ));
        }
        let label = answer.alphabet.word(&arrow.label);
        return Some(format!(
            "state {from} reads {label}, which is more than one symbol"
        ));
    }
    // Arrows are sorted, so those from one state on one symbol are neighbours.
    let [first, second] = arrows
        .array_windows()
        .find(|[a, b]| a.from == b.from && a.label == b.label)?;
    let symbol = answer.alphabet.word(&first.label);
    Some(format!(
        "state {} goes to both {} and {} on {symbol}",
        name(first.from),
        name(first.to),
        name(second.to)
    ))
}

/// The first state that has no transition on one of the question's symbols.
fn missing_transition(answer: &Automaton, alphabet: &Alphabet) -> Option<String> {
    for state in StateId::all(answer.drawn) {
        for symbol in alphabet.symbols() {
            if !has_transition(answer, state, symbol) {
                let state = state_name(answer, state);
                let symbol = quote(&symbol.to_string());
                return Some(format!("state {state} has no transition on {symbol}"));
            }
        }
    }
    None
}

fn has_transition(answer: &Automaton, state: StateId, symbol: &Symbol) -> bool {
    let Some(letter) = answer.alphabet.letter(symbol) else {
        return false;
    };
    // A longer label that begins with the symbol is no transition on it. Such a label leads through
    // states that were not drawn.
    let is_drawn = |to: StateId| to.index() < answer.drawn;
    answer.targets(state, letter).any(is_drawn)
}

/// A state that a deterministic machine could do without.
fn spare_state(answer: &Automaton, budget: &mut Budget) -> Result<Option<String>, Exhausted> {
    let nfa = answer.nfa_over(&answer.alphabet);
    if let Some(state) = nfa.reachable().position(|&is_reached| !is_reached) {
        let state = state_name(answer, state);
        return Ok(Some(format!("no word leads to state {state}")));
    }
    budget.allocate(nfa.states() * nfa.letters * size_of::<StateId>())?;
    let table = match answer.kind() {
        Kind::Acceptor => Dfa::from_nfa(&nfa),
        kind => Tabulator::new(&answer.alphabet, kind).tabulate(answer, budget)?,
    };
    let explored = Dfa::explore(&mut table.machine(), &[DfaMachine::id(table.start)], budget)?;
    let classes = refine::classes(&explored.dfa, budget)?;
    // For each class, the answer's own state that was found in it.
    let mut members: IndexVec<StateId, Option<StateId>> = index_vec![None; classes.len()];
    for (&class, &origin) in classes.iter().zip(&explored.origins) {
        // The dead state that completes the table is not the answer's own.
        let Some(state) = DfaMachine::origin(origin) else {
            continue;
        };
        if let Some(other) = members[class] {
            let first = state_name(answer, state.min(other));
            let second = state_name(answer, state.max(other));
            return Ok(Some(format!("states {first} and {second} are equivalent")));
        }
        members[class] = Some(state);
    }
    Ok(None)
}
