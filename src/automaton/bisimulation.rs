//! Merging the bisimilar states of an NFA.
//!
//! Two states are bisimilar if both or neither accept, and each can match every move of the other
//! into bisimilar states. They then accept the same words. Done on two machines side by side, it
//! makes their common parts one, and a search stops as soon as both sides are in the same states.
//!
//! A state's *signature* is whether it accepts, and the classes that its moves lead to. Classes are
//! split by signature until none changes. Only a state with a successor that has changed class can
//! have a new signature, so only those, the *stale* states, are looked at again.

use index_vec::{IndexVec, index_vec};

use super::{Interner, Nfa, Sources, StateId};
use crate::id::id_type;
use crate::limits::{Budget, Exhausted};

id_type! {
    struct SignatureId;
}

/// A stale state. These sort by class, and then by signature.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Signed {
    class: StateId,
    signature: SignatureId,
    state: StateId,
}

/// A class is numbered as the state that it will become.
struct Partition<'a> {
    nfa: &'a Nfa,
    sources: Sources,
    classes: IndexVec<StateId, StateId>,
    /// By class.
    sizes: IndexVec<StateId, usize>,
    stale: Vec<StateId>,
    is_stale: IndexVec<StateId, bool>,
}

impl Nfa {
    /// For each state, the number of its class. Empty moves count as one more letter.
    pub(crate) fn bisimilar(
        &self,
        budget: &mut Budget,
    ) -> Result<IndexVec<StateId, StateId>, Exhausted> {
        let mut partition = Partition {
            nfa: self,
            sources: self.sources(),
            classes: index_vec![StateId::new(0); self.states()],
            sizes: index_vec![self.states()],
            stale: StateId::all(self.states()).collect(),
            is_stale: index_vec![true; self.states()],
        };
        while !partition.stale.is_empty() {
            let signed = partition.sign_stale_states(budget)?;
            for members in signed.chunk_by(|one, next| one.class == next.class) {
                partition.split(members);
            }
        }
        Ok(partition.classes)
    }
}

impl Partition<'_> {
    /// The stale states with their signatures, sorted. None is stale afterwards.
    fn sign_stale_states(&mut self, budget: &mut Budget) -> Result<Vec<Signed>, Exhausted> {
        let mut signatures = Interner::<SignatureId, u64>::default();
        // The signatures are freed after each round, so their memory is not charged to `budget`.
        let mut scratch = budget.clone();
        let mut signature = Vec::new();
        let mut signed = Vec::with_capacity(self.stale.len());
        for state in self.stale.drain(..) {
            self.is_stale[state] = false;
            signature.clear();
            signature.extend(self.nfa.moves(state).iter().map(|&(letter, to)| {
                u64::from(letter.raw()) << 32 | u64::from(self.classes[to].raw())
            }));
            budget.spend(8 + 2 * signature.len())?;
            signature.sort_unstable();
            signature.dedup();
            signature.push(self.nfa.accepting[state].into());
            signed.push(Signed {
                class: self.classes[state],
                signature: signatures.intern(&signature, &mut scratch)?.0,
                state,
            });
        }
        signed.sort_unstable();
        Ok(signed)
    }

    /// Gives a new class to each group of one class's stale states that share a signature.
    fn split(&mut self, members: &[Signed]) {
        let class = members[0].class;
        let groups = members.chunk_by(|one, next| one.signature == next.signature);
        // The states that are not stale keep the class. If there are none, the largest group does.
        let mut staying = None;
        if members.len() == self.sizes[class] {
            let largest = groups.clone().max_by_key(|group| group.len());
            staying = largest.map(|group| group[0].signature);
        }
        for group in groups {
            if Some(group[0].signature) == staying {
                continue;
            }
            self.sizes[class] -= group.len();
            let new_class = self.sizes.push(group.len());
            for member in group {
                self.classes[member.state] = new_class;
                for &source in self.sources.at(member.state.index()) {
                    if !self.is_stale[source] {
                        self.is_stale[source] = true;
                        self.stale.push(source);
                    }
                }
            }
        }
    }
}
