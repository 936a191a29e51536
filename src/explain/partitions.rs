//! The partitions of k-equivalence.

use serde::Serialize;

use super::named_dfa::NamedDfa;
use crate::automaton::Automaton;
use crate::equivalence::refine::Rounds;
use crate::error::Result;
use crate::question::Options;

/// The partitions P0, P1, ... until they settle.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Partitions {
    /// At `k`, the classes of states that agree on all words of at most `k` symbols. The next would
    /// equal the last.
    pub partitions: Vec<Vec<Vec<String>>>,
}

/// Refinement on one automaton, or on two combined. It starts from accepting and rejecting states,
/// or from outputs.
pub fn partitions(automata: &[&Automaton], options: &Options) -> Result<Partitions> {
    NamedDfa::with(automata, &[], options, |named, _| {
        let mut partitions = Vec::new();
        if named.looks_ahead() {
            // No word of length 0 tells Mealy states apart.
            partitions.push(vec![named.names()]);
        }
        let mut rounds = Rounds::new(&named.dfa);
        partitions.push(named.grouped(rounds.classes()));
        while rounds.refine() {
            partitions.push(named.grouped(rounds.classes()));
        }
        partitions.dedup();
        Ok(Partitions { partitions })
    })
}
