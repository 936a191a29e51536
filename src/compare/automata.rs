//! Comparing two automata: choosing the machine that stands for them, and the search to run on it.

use super::fallback::with_fallback;
use crate::alphabet::{Alphabet, Symbol};
use crate::automaton::{
    Automaton, Both, Joint, JointMachine, Kind, StateId, both, joint_alphabet, replay,
};
use crate::equivalence::{Question, decide, decide_nfas, decide_sets};
use crate::error::Result;
use crate::limits::{Budget, Exhausted};
use crate::question::{Algorithm, Comparison, Options};
use crate::text::quote;

/// The most symbols that a warning lists.
const LISTED_SYMBOLS: usize = 8;

impl Automaton {
    /// Compares this automaton, as the left side, with another.
    pub fn compare(&self, other: &Self, options: &Options) -> Result<Comparison> {
        with_fallback(options, |options| self.compare_once(other, options))
    }

    /// Compares by the algorithm in `options` alone.
    pub(super) fn compare_once(&self, other: &Self, options: &Options) -> Result<Comparison> {
        let sides = [self, other];
        let alphabet = joint_alphabet(sides, options)?;
        let budget = &mut Budget::new(&options.limits);
        let question = Question::from(options);
        let result = match self.kind() {
            Kind::Acceptor => compare_acceptors(sides, &alphabet, question, budget),
            Kind::Moore | Kind::Mealy => compare_transducers(sides, &alphabet, question, budget),
        };
        let mut result =
            result.unwrap_or_else(|cause| Comparison::undecided(options.expect, cause));
        result.warnings = warnings(sides, options);
        Ok(result)
    }
}

fn compare_acceptors(
    [left, right]: [&Automaton; 2],
    alphabet: &Alphabet,
    question: Question,
    budget: &mut Budget,
) -> Result<Comparison, Exhausted> {
    left.make_room(budget);
    right.make_room(budget);
    let wants_sets = matches!(
        question.algorithm,
        Algorithm::Antichains | Algorithm::Congruence
    );
    let finding = match (left.table(), right.table()) {
        // Two tables are searched where they lie, without a copy that joins them.
        (Some(left_table), Some(right_table)) if !wants_sets => {
            let left = left_table.machine_over(left.columns(alphabet));
            let right = right_table.machine_over(right.columns(alphabet));
            let starts = both(left.start(), right.start());
            decide(&mut Both(left, right), starts, question, budget)
        }
        _ => {
            let left = left.nfa_over(alphabet);
            let right = right.nfa_over(alphabet);
            decide_nfas(&left, &right, question, budget)?
        }
    };
    let sides = [(left, left.starts()), (right, right.starts())];
    Ok(finding.confirm(|path| replay(sides, alphabet.word(path))))
}

fn compare_transducers(
    sides: [&Automaton; 2],
    alphabet: &Alphabet,
    question: Question,
    budget: &mut Budget,
) -> Result<Comparison, Exhausted> {
    let joint = Joint::new(&sides, alphabet, budget)?;
    let machine = &mut joint.machine();
    let [left, right] = [joint.starts(0), joint.starts(1)];
    compare_from_states(&joint, machine, [&left, &right], question, budget)
}

/// Compares what follows from two sets of joint states.
pub(crate) fn compare_from_states(
    joint: &Joint,
    machine: &mut JointMachine,
    [left, right]: [&[StateId]; 2],
    asked: Question,
    budget: &mut Budget,
) -> Result<Comparison, Exhausted> {
    // A Mealy machine puts out nothing on the empty word.
    if asked.depth == Some(0) && joint.looks_ahead() {
        return Ok(Comparison {
            depth: asked.depth,
            relation: None,
            ..Comparison::proven(asked.expect)
        });
    }
    let question = asked.about(joint);
    let starts = [machine.state(left, budget)?, machine.state(right, budget)?];
    let finding = match machine {
        JointMachine::Table(table) => decide(table, starts, question, budget),
        JointMachine::Sets(subsets) => decide_sets(subsets.as_mut(), starts, question, budget),
    };
    let mut result = finding.confirm(|path| joint.replay([left, right], path));
    result.depth = asked.depth;
    Ok(result)
}

impl Question {
    /// The question as it must be put to a joint machine. In a Mealy machine, labels see one letter
    /// ahead.
    pub(super) fn about(self, joint: &Joint) -> Self {
        let lookahead = usize::from(joint.looks_ahead());
        Self {
            depth: self.depth.map(|depth| depth.saturating_sub(lookahead)),
            relation: self.relation && joint.sides[0].kind() == Kind::Acceptor,
            ..self
        }
    }
}

/// What was left out of the comparison, or may make it differ for a dull reason.
fn warnings([left, right]: [&Automaton; 2], options: &Options) -> Vec<String> {
    let mut warnings = Vec::new();
    if left.kind() != right.kind() {
        let warning = "the Moore machine's first output, given before any input, was not compared";
        warnings.push(warning.to_owned());
    }
    if let Some(symbols) = &options.alphabet {
        if let Some(names) = list_missing(symbols, &[left, right]) {
            warnings.push(format!("--alphabet has {names}, which neither side has"));
        }
    } else if (left.kind() != Kind::Acceptor || options.shared_alphabet)
        && let Some(difference) = alphabet_difference(left, right)
    {
        let advice = if options.shared_alphabet {
            "those were left out"
        } else {
            "compare the rest with --shared-alphabet, or choose with --alphabet"
        };
        warnings.push(format!("the inputs differ: {difference}; {advice}"));
    }
    warnings
}

/// Says which symbols only one side has, if there are any.
fn alphabet_difference(left: &Automaton, right: &Automaton) -> Option<String> {
    let mut clauses = Vec::new();
    if let Some(names) = list_missing(left.alphabet(), &[right]) {
        clauses.push(format!("only the left has {names}"));
    }
    if let Some(names) = list_missing(right.alphabet(), &[left]) {
        clauses.push(format!("only the right has {names}"));
    }
    (!clauses.is_empty()).then(|| clauses.join(", and "))
}

/// Lists those of `symbols` that none of `automata` has, if there are any.
fn list_missing(symbols: &[Symbol], automata: &[&Automaton]) -> Option<String> {
    let mut names = Vec::new();
    for symbol in symbols {
        if automata
            .iter()
            .any(|one| one.alphabet.letter(symbol).is_some())
        {
            continue;
        }
        if names.len() == LISTED_SYMBOLS {
            names.push("...".to_owned());
            break;
        }
        names.push(quote(&symbol.to_string()));
    }
    (!names.is_empty()).then(|| names.join(", "))
}
