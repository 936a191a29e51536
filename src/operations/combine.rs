//! Operations on languages.

use index_vec::IndexVec;

use crate::alphabet::Alphabet;
use crate::automaton::{
    Arrival, Automaton, Dfa, EPSILON, Edge, Graph, Joint, Kind, Label, Names, Nfa, StateId,
    joint_alphabet, product,
};
use crate::equivalence::refine;
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};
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
        /// One word or more, one after another.
        Plus = "plus",
    }
}

/// Applies an operation. One that takes two operands takes more too, from left to right.
///
/// `union`, `concat`, `star`, `plus` and `reverse` give an NFA in the operands' own state names, which is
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
        (Operation::Plus, [only]) => Ok(plus(only)),
        (Operation::Reverse, [only]) => Ok(reverse(only)),
        (Operation::Complement, [only]) => {
            let mut dfa = only.minimal_table(&only.alphabet, budget)?;
            for label in &mut dfa.labels {
                *label = Label::from(!label.accepts());
            }
            Ok(numbered(&only.alphabet, dfa))
        }
        (Operation::Star | Operation::Plus | Operation::Reverse | Operation::Complement, _) => {
            Err(Error::usage(format!(
                "{operation} takes one operand, not {}",
                operands.len()
            )))
        }
        (_, [first, second, rest @ ..]) => {
            let mut so_far = binary(operation, [first, second], budget)?;
            for next in rest {
                so_far = binary(operation, [&so_far, next], budget)?;
            }
            Ok(so_far)
        }
        _ => Err(Error::usage(format!(
            "{operation} takes two operands or more, not {}",
            count(operands.len(), "operand")
        ))),
    }
}

fn binary(operation: Operation, sides: [&Automaton; 2], budget: &mut Budget) -> Result<Automaton> {
    let alphabet = sides[0].alphabet.join_classes(&sides[1].alphabet)?;
    if matches!(operation, Operation::Intersect | Operation::Minus) {
        let wanted = [Label::ACCEPT, (operation == Operation::Intersect).into()];
        let joint = Joint::new(&sides, &alphabet, budget)?;
        return minimal_product(&joint, budget, |arrival| arrival.labels == wanted);
    }

    let [left, right] = sides.map(|side| side.nfa_over(&alphabet));
    let mut parts = Parts::of(&left.beside(&right));
    if operation == Operation::Concat {
        // A bridge leads from where the left accepts to where the right starts.
        let bridge = parts.accepting.push(false);
        for last in left.finals() {
            parts.accepting[last] = false;
            parts.edges.push(Edge::new(last, EPSILON, bridge));
        }
        for start in parts.starts.split_off(left.starts.len()) {
            parts.edges.push(Edge::new(bridge, EPSILON, start));
        }
    }
    Ok(parts.named_after(&sides, &alphabet))
}

/// The hub of [`with_way_back`] is the only start and the only accepting state.
fn star(automaton: &Automaton) -> Automaton {
    let (mut parts, hub) = with_way_back(automaton);
    parts.starts = vec![hub];
    parts.accepting.raw.fill(false);
    parts.accepting[hub] = true;
    parts.named_after(&[automaton], &automaton.alphabet)
}

fn plus(automaton: &Automaton) -> Automaton {
    let (parts, _) = with_way_back(automaton);
    parts.named_after(&[automaton], &automaton.alphabet)
}

/// The automaton with a new hub, through which each accepting state leads back to the starts.
fn with_way_back(automaton: &Automaton) -> (Parts, StateId) {
    let nfa = automaton.nfa_over(&automaton.alphabet);
    let mut parts = Parts::of(&nfa);
    let hub = parts.accepting.push(false);
    for &start in &nfa.starts {
        parts.edges.push(Edge::new(hub, EPSILON, start));
    }
    for last in nfa.finals() {
        parts.edges.push(Edge::new(last, EPSILON, hub));
    }
    (parts, hub)
}

fn reverse(automaton: &Automaton) -> Automaton {
    let mut parts = Parts::of(&automaton.nfa_over(&automaton.alphabet).reverse());
    // With no accepting state there would be no start.
    if parts.starts.is_empty() {
        parts.starts.push(parts.accepting.push(false));
    }
    parts.named_after(&[automaton], &automaton.alphabet)
}

/// An NFA that can still be changed.
struct Parts {
    starts: Vec<StateId>,
    accepting: IndexVec<StateId, bool>,
    edges: Vec<Edge>,
}

impl Parts {
    fn of(nfa: &Nfa) -> Self {
        Self {
            starts: nfa.starts.clone(),
            accepting: nfa.accepting.clone(),
            edges: nfa.edges().collect(),
        }
    }

    /// The automaton, whose states are those of `sides` in turn, and perhaps one more.
    fn named_after(self, sides: &[&Automaton], alphabet: &Alphabet) -> Automaton {
        let mut names = Vec::new();
        for side in sides {
            names.extend(StateId::all(side.size()).map(|state| side.name(state).into_owned()));
        }
        names.resize(self.accepting.len(), "new".to_owned());
        let names = Names::Listed(Names::distinct(names.into_iter()));
        let nfa = Nfa::new(alphabet.len(), self.starts, self.accepting, self.edges);
        Automaton::from_nfa(alphabet.clone(), nfa, names)
    }
}

impl Automaton {
    /// The minimal DFA of all words on which this automaton and another disagree: one accepts and
    /// the other does not, or their last outputs differ. Of the options, the alphabet and the
    /// limits apply.
    pub fn difference(&self, other: &Self, options: &Options) -> Result<Automaton> {
        let alphabet = joint_alphabet([self, other], options)?;
        let budget = &mut Budget::new(&options.limits);
        let joint = Joint::new(&[self, other], &alphabet, budget)?;
        if !joint.looks_ahead() {
            let differ = |arrival: Arrival| arrival.labels[0] != arrival.labels[1];
            return minimal_product(&joint, budget, differ);
        }
        // The last outputs of Mealy machines stand in the labels before the last letter.
        minimal_product(&joint, budget, |arrival| match arrival.step {
            Some((before, letter)) => joint.differ_on(before, letter),
            None => false,
        })
    }
}

/// The minimal DFA that runs both sides at once, and accepts where it is told to.
fn minimal_product(
    joint: &Joint,
    budget: &mut Budget,
    accepts: impl Fn(Arrival) -> bool,
) -> Result<Automaton> {
    let mut machine = joint.machine();
    let starts = joint.start_pair(&mut machine, budget)?;
    let label_of = |arrival| Label::from(accepts(arrival));
    let dfa = product(&mut machine, starts, budget, label_of)?;
    let (minimal, _) = refine::minimal(&dfa, budget)?;
    Ok(numbered(joint.alphabet, minimal))
}

pub(super) fn numbered(alphabet: &Alphabet, dfa: Dfa) -> Automaton {
    Automaton::new(alphabet.clone(), Graph::Table(dfa), Names::Numbered("q"))
}
