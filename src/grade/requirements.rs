//! What an answer must be besides right, and the sentence that says where it is not.

use crate::alphabet::{Alphabet, Letter, Symbol};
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
        (answer, form): (&Automaton, Form),
        alphabet: &Alphabet,
        budget: &mut Budget,
    ) -> Result<Vec<String>, Exhausted> {
        let mut unmet = Vec::new();
        if *self == Self::default() {
            return Ok(unmet);
        }
        let mut fail = |what: &str, cause: Option<String>| {
            unmet.extend(cause.map(|cause| format!("{what}: {cause}")))
        };
        let wanted = self
            .form
            .or(self.is_about_states().then_some(Form::Automaton));
        if let Some(wanted) = wanted.filter(|&wanted| wanted != form) {
            fail(
                "wrong form",
                Some(format!("the answer must be an {wanted}, not an {form}")),
            );
        }
        let arrows = arrows(answer);
        if self.alphabet.is_some() {
            fail(
                "outside the alphabet",
                stray_symbol(answer, form, &arrows, alphabet),
            );
        }
        if form == Form::Automaton {
            let choice = if self.needs_determinism() {
                choice(answer, &arrows)
            } else {
                None
            };
            if self.minimal && choice.is_none() {
                fail("not minimal", spare_state(answer, budget)?);
            }
            fail("not deterministic", choice);
            fail(
                "not complete",
                if self.complete {
                    gap(answer, alphabet)
                } else {
                    None
                },
            );
            let limit = self.at_most_states.filter(|&most| answer.states() > most);
            fail(
                "too many states",
                limit.map(|most| format!("{}, where the limit is {most}", answer.states())),
            );
        }
        Ok(unmet)
    }
}

/// A state's name for a sentence: bare if it is a plain word.
pub(super) fn state_name(automaton: &Automaton, state: StateId) -> String {
    let name = automaton.name(state);
    let is_plain = (1..=20).contains(&name.len())
        && name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
    if is_plain {
        name.into_owned()
    } else {
        quote(&name)
    }
}

fn stray_symbol(
    answer: &Automaton,
    form: Form,
    arrows: &[Arrow],
    alphabet: &Alphabet,
) -> Option<String> {
    let is_stray = |&&letter: &&Letter| alphabet.letter(answer.alphabet.symbol(letter)).is_none();
    let (arrow, &letter) = arrows
        .iter()
        .find_map(|arrow| Some((arrow, arrow.label.iter().find(is_stray)?)))?;
    let symbol = answer.alphabet.word(&[letter]);
    Some(match form {
        Form::Automaton => format!("state {} reads {symbol}", state_name(answer, arrow.from)),
        Form::Expression => format!("the expression uses {symbol}"),
    })
}

fn choice(answer: &Automaton, arrows: &[Arrow]) -> Option<String> {
    let name = |state: StateId| state_name(answer, state);
    if let [first, second, ..] = *answer.starts() {
        return Some(format!(
            "both {} and {} are start states",
            name(first),
            name(second)
        ));
    }
    if let Some(Arrow {
        from, label, to, ..
    }) = arrows.iter().find(|arrow| arrow.label.len() != 1)
    {
        return Some(match label.len() {
            0 => format!("state {} has an empty move to {}", name(*from), name(*to)),
            _ => format!(
                "state {} reads {}, which is more than one symbol",
                name(*from),
                answer.alphabet.word(label)
            ),
        });
    }
    let [a, b] = arrows
        .array_windows()
        .find(|[a, b]| (a.from, &a.label) == (b.from, &b.label))?;
    let symbol = answer.alphabet.word(&a.label);
    Some(format!(
        "state {} goes to both {} and {} on {symbol}",
        name(a.from),
        name(a.to),
        name(b.to)
    ))
}

fn gap(answer: &Automaton, alphabet: &Alphabet) -> Option<String> {
    let is_gap = |&(state, symbol): &(StateId, &Symbol)| {
        let targets = answer
            .alphabet
            .letter(symbol)
            .into_iter()
            .flat_map(|letter| answer.targets(state, letter));
        // A longer label that begins with the symbol is no transition on it.
        !targets.into_iter().any(|to| to.index() < answer.drawn)
    };
    let mut cells = (StateId::all(answer.drawn))
        .flat_map(|state| alphabet.symbols().iter().map(move |s| (state, s)));
    let (state, symbol) = cells.find(is_gap)?;
    Some(format!(
        "state {} has no transition on {}",
        state_name(answer, state),
        quote(&symbol.to_string())
    ))
}

/// A state that a deterministic machine could do without.
fn spare_state(answer: &Automaton, budget: &mut Budget) -> Result<Option<String>, Exhausted> {
    let nfa = answer.nfa_over(&answer.alphabet);
    if let Some(state) = nfa.reachable().iter().position(|&is_reached| !is_reached) {
        return Ok(Some(format!(
            "no word leads to state {}",
            state_name(answer, StateId::new(state))
        )));
    }
    budget.allocate(nfa.states() * nfa.letters * size_of::<StateId>())?;
    let table = match answer.kind() {
        Kind::Acceptor => Dfa::from_nfa(&nfa),
        kind => Tabulator::new(&answer.alphabet, kind).tabulate(answer, budget)?,
    };
    let explored = Dfa::explore(&mut table.machine(), &[DfaMachine::id(table.start)], budget)?;
    let mut firsts = vec![None; explored.origins.len()];
    for (class, &origin) in refine::classes(&explored.dfa, budget)?
        .into_iter()
        .zip(&explored.origins)
    {
        let Some(state) = DfaMachine::origin(origin) else {
            continue;
        };
        if let Some(first) = firsts[class.index()].replace(state) {
            let [first, second] =
                [first.min(state), first.max(state)].map(|state| state_name(answer, state));
            return Ok(Some(format!("states {first} and {second} are equivalent")));
        }
    }
    Ok(None)
}
