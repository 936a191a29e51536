//! Comparing two operands: choosing the machine that stands for them.

use super::fallback::with_fallback;
use super::misreading;
use super::operand::{Content, Operand};
use crate::alphabet::{Alphabet, Symbol};
use crate::automaton::{
    Automaton, Both, Joint, JointMachine, Kind, StateId, both, joint_alphabet, replay,
};
use crate::equivalence::{Question, decide, decide_nfas, decide_sets};
use crate::error::Result;
use crate::limits::{Budget, Exhausted};
use crate::question::{Algorithm, Comparison, Options};
use crate::regex;
use crate::text::quote;

/// Compares two operands.
///
/// An error means that the question makes no sense. A limit that is reached gives an undecided
/// result instead.
///
/// ```
/// use samelang::{Dialect, Operand, Options, Verdict, compare};
///
/// let left = Operand::pattern("(a+b)*abb", Dialect::Textbook, "")?;
/// let right = Operand::pattern("(a+b)*bb", Dialect::Textbook, "")?;
/// let result = compare(&left, &right, &Options::default())?;
/// assert_eq!(result.verdict, Verdict::Different);
/// assert_eq!(result.witness.unwrap().word.text(), "bb");
/// # Ok::<(), samelang::Error>(())
/// ```
pub fn compare(left: &Operand, right: &Operand, options: &Options) -> Result<Comparison> {
    let sides = [left, right];
    let mut result = with_fallback(options, |options| compare_once(sides, options))?;
    result.left_dialect = left.dialect;
    result.right_dialect = right.dialect;
    result
        .warnings
        .splice(..0, left.warnings().chain(right.warnings()));
    misreading::review(sides, options, &mut result, compare_once)?;
    Ok(result)
}

fn compare_once([left, right]: [&Operand; 2], options: &Options) -> Result<Comparison> {
    match (&left.content, &right.content) {
        (Content::Automaton(left), Content::Automaton(right)) => left.compare_once(right, options),
        (Content::Pattern(left), Content::Pattern(right)) => regex::compare(left, right, options),
        (Content::Pattern(pattern), Content::Automaton(other)) => {
            regex::compare_with_automaton(pattern, other, true, options)
        }
        (Content::Automaton(other), Content::Pattern(pattern)) => {
            regex::compare_with_automaton(pattern, other, false, options)
        }
    }
}

impl Automaton {
    /// Compares this automaton, as the left side, with another.
    pub fn compare(&self, other: &Self, options: &Options) -> Result<Comparison> {
        with_fallback(options, |options| self.compare_once(other, options))
    }

    fn compare_once(&self, other: &Self, options: &Options) -> Result<Comparison> {
        let sides = [self, other];
        let alphabet = joint_alphabet(sides, options)?;
        let mut budget = Budget::new(&options.limits);
        let result = match self.kind() {
            Kind::Acceptor => acceptors(sides, &alphabet, options.into(), &mut budget),
            _ => Joint::new(&sides, &alphabet, &mut budget).and_then(|joint| {
                from_states(
                    &joint,
                    &mut joint.machine(),
                    [&joint.starts(0), &joint.starts(1)],
                    options.into(),
                    &mut budget,
                )
            }),
        };
        let result = result.unwrap_or_else(|cause| Comparison::undecided(options.expect, cause));
        Ok(Comparison {
            warnings: warnings(sides, options),
            ..result
        })
    }
}

fn acceptors(
    sides: [&Automaton; 2],
    alphabet: &Alphabet,
    question: Question,
    budget: &mut Budget,
) -> Result<Comparison, Exhausted> {
    sides.iter().for_each(|side| side.make_room(budget));
    let wants_sets = matches!(
        question.algorithm,
        Algorithm::Antichains | Algorithm::Congruence
    );
    let finding = match (sides[0].table(), sides[1].table()) {
        (Some(left), Some(right)) if !wants_sets => {
            let (left, right) = (
                left.machine_over(sides[0].columns(alphabet)),
                right.machine_over(sides[1].columns(alphabet)),
            );
            let starts = both(left.start(), right.start());
            decide(&mut Both(left, right), starts, question, budget)
        }
        _ => decide_nfas(
            &sides[0].nfa_over(alphabet),
            &sides[1].nfa_over(alphabet),
            question,
            budget,
        )?,
    };
    Ok(
        finding
            .confirm(|path| replay(sides.map(|side| (side, side.starts())), alphabet.word(path))),
    )
}

/// Compares what follows from two sets of joint states.
pub(crate) fn from_states(
    joint: &Joint,
    machine: &mut JointMachine,
    states: [&[StateId]; 2],
    asked: Question,
    budget: &mut Budget,
) -> Result<Comparison, Exhausted> {
    let question = asked.about(joint);
    if asked.depth == Some(0) && joint.looks_ahead() {
        return Ok(Comparison {
            depth: asked.depth,
            relation: None,
            ..Comparison::proven(asked.expect)
        });
    }
    let starts = [
        machine.state(states[0], budget)?,
        machine.state(states[1], budget)?,
    ];
    let finding = match machine {
        JointMachine::Table(table) => decide(table, starts, question, budget),
        JointMachine::Sets(subsets) => decide_sets(&mut **subsets, starts, question, budget),
    };
    Ok(Comparison {
        depth: asked.depth,
        ..finding.confirm(|path| joint.replay(states, path))
    })
}

impl Question {
    /// The question as it must be put to a joint machine. In a Mealy machine, labels see one letter
    /// ahead.
    pub(crate) fn about(self, joint: &Joint) -> Self {
        let depth = self
            .depth
            .map(|depth| depth.saturating_sub(joint.looks_ahead().into()));
        Self {
            depth,
            relation: self.relation && joint.sides[0].kind() == Kind::Acceptor,
            ..self
        }
    }
}

/// What was left out of the comparison, or may make it differ for a dull reason.
fn warnings([left, right]: [&Automaton; 2], options: &Options) -> Vec<String> {
    let listed = |symbols: &[Symbol], within: &[&Automaton]| {
        let lacking = symbols.iter().filter(|symbol| {
            within
                .iter()
                .all(|side| side.alphabet.letter(symbol).is_none())
        });
        let names: Vec<String> = lacking
            .take(9)
            .map(|symbol| quote(&symbol.to_string()))
            .collect();
        (!names.is_empty()).then(|| {
            names[..names.len().min(8)].join(", ") + if names.len() > 8 { ", ..." } else { "" }
        })
    };
    let mut warnings = Vec::new();
    if left.kind() != right.kind() {
        warnings.push(
            "the Moore machine's first output, given before any input, was not compared".to_owned(),
        );
    }
    if let Some(symbols) = &options.alphabet {
        warnings.extend(
            listed(symbols, &[left, right])
                .map(|names| format!("--alphabet has {names}, which neither side has")),
        );
    } else if left.kind() != Kind::Acceptor || options.shared_alphabet {
        let own = [
            ("left", listed(left.alphabet(), &[right])),
            ("right", listed(right.alphabet(), &[left])),
        ];
        let own: Vec<String> = own
            .into_iter()
            .filter_map(|(side, names)| Some(format!("only the {side} has {}", names?)))
            .collect();
        let advice = match options.shared_alphabet {
            true => "those were left out",
            false => "compare the rest with --shared-alphabet, or choose with --alphabet",
        };
        warnings.extend(
            (!own.is_empty())
                .then(|| format!("the inputs differ: {}; {advice}", own.join(", and "))),
        );
    }
    warnings
}
