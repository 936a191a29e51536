//! Merging the bisimilar states of an NFA.
//!
//! Two states are bisimilar if both or neither accept, and each can match every move of the other
//! into bisimilar states. They then accept the same words. Done on two machines side by side, it
//! makes their common parts one, and a search stops as soon as both sides are in the same states.

use super::{Interner, Nfa, StateId};
use crate::limits::{Budget, Exhausted};

impl Nfa {
    /// For each state, the number of its class. Empty moves count as one more letter.
    ///
    /// A state's signature is its class and the classes that its moves lead to. Classes are split
    /// by signature until none changes, and only the predecessors of a state that has moved are
    /// looked at again.
    pub(crate) fn bisimilar(&self, budget: &mut Budget) -> Result<Vec<StateId>, Exhausted> {
        let sources = self.sources();
        let (mut classes, mut sizes) = (vec![0; self.states()], vec![self.states()]);
        let (mut stale, mut is_stale): (Vec<StateId>, _) = (
            (0..self.states() as StateId).collect(),
            vec![true; self.states()],
        );
        let (mut moves, mut signature) = (Vec::<u64>::new(), Vec::new());
        while !stale.is_empty() {
            let (mut signatures, mut scratch) = (Interner::default(), budget.clone());
            let mut sorted = Vec::with_capacity(stale.len());
            for state in stale.drain(..) {
                is_stale[state as usize] = false;
                moves.clear();
                moves.extend(self.moves(state).iter().map(|&(letter, to)| {
                    u64::from(letter) << 32 | u64::from(classes[to as usize])
                }));
                budget.spend(8 + 2 * moves.len())?;
                moves.sort_unstable();
                moves.dedup();
                signature.clear();
                signature.push(self.accepting[state as usize].into());
                signature.extend(
                    moves
                        .iter()
                        .flat_map(|&step| [(step >> 32) as u32, step as u32]),
                );
                sorted.push((
                    classes[state as usize],
                    signatures.intern(&signature, &mut scratch)?.0,
                    state,
                ));
            }
            sorted.sort_unstable();
            for members in sorted.chunk_by(|a, b| a.0 == b.0) {
                // The states that are not stale keep the class. If there are none, the largest
                // group does.
                let (class, groups) = (members[0].0 as usize, members.chunk_by(|a, b| a.1 == b.1));
                let stays = groups
                    .clone()
                    .max_by_key(|group| group.len())
                    .filter(|_| members.len() == sizes[class]);
                for group in groups.filter(|group| stays.is_none_or(|stays| stays[0] != group[0])) {
                    for &(_, _, state) in group {
                        classes[state as usize] = sizes.len() as StateId;
                        stale.extend(sources.at(state as usize).iter().filter(|&&source| {
                            !std::mem::replace(&mut is_stale[source as usize], true)
                        }));
                    }
                    sizes[class] -= group.len();
                    sizes.push(group.len());
                }
            }
        }
        Ok(classes)
    }
}
