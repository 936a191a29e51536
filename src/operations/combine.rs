//! Operations on languages.

use std::borrow::Cow;

use crate::alphabet::{Alphabet, Letter};
use crate::automaton::{
    Automaton, Dfa, EPSILON, Edge, Graph, Interner, Joint, JointMachine, Kind, Label, Machine,
    Names, Nfa, StateId, joint_alphabet,
};
use crate::equivalence::refine;
use crate::error::{Error, Result};
use crate::limits::{Budget, Exhausted, Limits};
use crate::question::Options;
use crate::text::{count, keywords};

keywords! {
    /// A way to make a language from one or two others.
    pub enum Operation as "operation" {
        /// The words of either.
        Union = "union",
        /// The words of both.
        Intersect = "intersect",
        /// The words of the first that are not in the second.
        Minus = "minus",
        /// A word of the first followed by a word of the second.
        Concat = "concat",
        /// Any number of words, one after another.
        Star = "star",
        /// The words written backwards.
        Reverse = "reverse",
        /// All other words over the alphabet.
        Complement = "complement",
    }
}

/// Applies an operation. One that takes two operands takes more too, from left to right.
///
/// `union`, `concat`, `star` and `reverse` give an NFA in the operands' own state names, which is
/// never much larger than they are. The others give the minimal DFA.
pub fn combine(
    operation: Operation,
    operands: &[&Automaton],
    limits: &Limits,
) -> Result<Automaton> {
    if operands
        .iter()
        .any(|operand| operand.kind() != Kind::Acceptor)
    {
        return Err(Error::usage(format!(
            "{operation} is for languages, not for machines with outputs"
        )));
    }
    let budget = &mut Budget::new(limits);
    match (operation, operands) {
        (Operation::Star, [only]) => Ok(star(only)),
        (Operation::Reverse, [only]) => {
            let nfa = only.nfa_over(&only.alphabet).reverse();
            // With no accepting state there would be no start.
            let starts = if nfa.starts.is_empty() {
                vec![only.size() as StateId]
            } else {
                nfa.starts.clone()
            };
            Ok(assemble(
                &[only],
                &only.alphabet,
                starts,
                nfa.accepting.clone(),
                nfa.edges().collect(),
            ))
        }
        (Operation::Complement, [only]) => {
            let mut dfa = only.minimal_table(&only.alphabet, budget)?;
            dfa.labels.iter_mut().for_each(|label| *label ^= 1);
            Ok(Automaton::new(
                only.alphabet.clone(),
                Graph::Table(dfa),
                Names::Numbered("q"),
            ))
        }
        (Operation::Star | Operation::Reverse | Operation::Complement, _) => Err(Error::usage(
            format!("{operation} takes one operand, not {}", operands.len()),
        )),
        (_, [first, rest @ ..]) if !rest.is_empty() => {
            let step = |so_far: Cow<Automaton>, next: &&Automaton| {
                binary(operation, [&so_far, next], budget).map(Cow::Owned)
            };
            rest.iter()
                .try_fold(Cow::Borrowed(*first), step)
                .map(Cow::into_owned)
        }
        _ => Err(Error::usage(format!(
            "{operation} takes two operands or more, not {}",
            count(operands.len(), "operand")
        ))),
    }
}

fn star(automaton: &Automaton) -> Automaton {
    let (nfa, hub) = (
        automaton.nfa_over(&automaton.alphabet),
        automaton.size() as StateId,
    );
    let out = nfa.starts.iter().map(|&start| (hub, EPSILON, start));
    let edges = nfa
        .edges()
        .chain(out)
        .chain(nfa.finals().map(|last| (last, EPSILON, hub)))
        .collect();
    assemble(
        &[automaton],
        &automaton.alphabet,
        vec![hub],
        (0..=hub).map(|state| state == hub).collect(),
        edges,
    )
}

fn binary(operation: Operation, sides: [&Automaton; 2], budget: &mut Budget) -> Result<Automaton> {
    let alphabet = sides[0].alphabet.join_classes(&sides[1].alphabet)?;
    if matches!(operation, Operation::Intersect | Operation::Minus) {
        let wanted = Label::from(operation == Operation::Intersect);
        return product(sides, &alphabet, budget, |_, [left, right], _| {
            left == 1 && right == wanted
        });
    }
    let [left, right] = sides.map(|side| side.nfa_over(&alphabet));
    let both = left.beside(&right);
    let (mut starts, mut accepting, mut edges) = (
        both.starts.clone(),
        both.accepting.clone(),
        both.edges().collect::<Vec<_>>(),
    );
    if operation == Operation::Concat {
        let (bridge, seconds) = (
            both.states() as StateId,
            starts.split_off(left.starts.len()),
        );
        edges.extend(
            left.finals()
                .map(|last| (last, EPSILON, bridge))
                .chain(seconds.iter().map(|&start| (bridge, EPSILON, start))),
        );
        accepting[..left.states()].fill(false);
        accepting.push(false);
    }
    Ok(assemble(&sides, &alphabet, starts, accepting, edges))
}

/// An NFA whose states are those of `sides` in turn, and perhaps one more.
fn assemble(
    sides: &[&Automaton],
    alphabet: &Alphabet,
    starts: Vec<StateId>,
    mut accepting: Vec<bool>,
    edges: Vec<Edge>,
) -> Automaton {
    accepting.resize(
        starts
            .iter()
            .fold(accepting.len(), |size, &start| size.max(start as usize + 1)),
        false,
    );
    let own = sides
        .iter()
        .flat_map(|side| (0..side.size() as StateId).map(|state| side.name(state).into_owned()));
    let names = Names::distinct(own.chain(["new".to_owned()]).take(accepting.len()));
    Automaton::from_nfa(
        alphabet.clone(),
        Nfa::new(alphabet.len(), starts, accepting, edges),
        Names::Listed(names),
    )
}

impl Automaton {
    /// The minimal DFA of all words on which this automaton and another disagree: one accepts and
    /// the other does not, or their last outputs differ. Of the options, the alphabet and the
    /// limits apply.
    pub fn difference(&self, other: &Self, options: &Options) -> Result<Automaton> {
        let alphabet = joint_alphabet([self, other], options)?;
        product(
            [self, other],
            &alphabet,
            &mut Budget::new(&options.limits),
            |joint, labels, step| match step {
                Some((before, letter)) if joint.looks_ahead() => joint.differ_on(before, letter),
                _ => labels[0] != labels[1] && !joint.looks_ahead(),
            },
        )
    }
}

/// The minimal DFA that runs both sides at once.
///
/// `accepts` is told their labels and, unless they are at the start, their labels before the last
/// letter and that letter.
fn product(
    sides: [&Automaton; 2],
    alphabet: &Alphabet,
    budget: &mut Budget,
    accepts: impl Fn(&Joint, [Label; 2], Option<([Label; 2], Letter)>) -> bool,
) -> Result<Automaton> {
    let joint = Joint::new(&sides, alphabet, budget)?;
    let mut machine = joint.machine();
    let starts = joint.start_pair(&mut machine, budget)?;
    let mut states = Interner::default();
    let number = |machine: &JointMachine,
                  pair: [StateId; 2],
                  step,
                  states: &mut Interner,
                  budget: &mut Budget|
     -> Result<StateId, Exhausted> {
        let label = accepts(&joint, pair.map(|state| machine.label(state)), step);
        Ok(states.intern(&[pair[0], pair[1], label.into()], budget)?.0)
    };
    let start = number(&machine, starts, None, &mut states, budget)?;
    let (mut dfa, mut row) = (
        Dfa {
            letters: alphabet.len(),
            next: Vec::new(),
            labels: Vec::new(),
            start,
        },
        Vec::new(),
    );
    while let Some(&[left, right, label]) =
        (dfa.states() < states.len()).then(|| states.get(dfa.states() as StateId))
    {
        budget.spend(8 * dfa.letters)?;
        budget.allocate(4 * dfa.letters)?;
        row.clear();
        [left, right]
            .iter()
            .try_for_each(|&state| machine.expand(state, budget, &mut row))?;
        let before = [left, right].map(|state| machine.label(state));
        for letter in 0..dfa.letters {
            let pair = [row[letter], row[dfa.letters + letter]];
            dfa.next.push(number(
                &machine,
                pair,
                Some((before, letter as Letter)),
                &mut states,
                budget,
            )?);
        }
        dfa.labels.push(label);
    }
    let minimal = refine::minimal(&dfa, budget)?.0;
    Ok(Automaton::new(
        alphabet.clone(),
        Graph::Table(minimal),
        Names::Numbered("q"),
    ))
}
