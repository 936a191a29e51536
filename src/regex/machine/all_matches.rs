//! The machine for every match in a text, built on top of the one for a single search.
//!
//! Two lists of matches are equal if their matches end at the same places, are empty at the same
//! places, and put each tag at the same place. So the language of a pattern here has two marks: the
//! first says where a match ends, which names that match, and the second where that match puts the
//! tag. Empty matches and the others are asked for apart, since one of each can end at one place.
//!
//! A state is the set of the [guesses](super::guesses) that may still be right.

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::engine::Engine;
use super::guesses::{Guess, Guesser, Matches};
use super::query::Tag;
use crate::alphabet::Letter;
use crate::automaton::{Interner, Label, Machine, Pair, Sets, StateId};
use crate::id::id_type;
use crate::limits::{Budget, Exhausted};
use crate::regex::tree::Tree;

id_type! {
    /// A guess that stands just after a letter.
    pub(crate) struct GuessId;
}

/// The work of following one guess over one letter.
const WORK_PER_GUESS: usize = 64;

/// A guess, and what is worked out once about it.
struct Member {
    guess: Guess,
    /// What it becomes by all the choices that can be made before the next character.
    choices: Vec<Guess>,
    accepts: bool,
    /// The guesses after each letter. This is empty until they are known.
    successors: Vec<Vec<GuessId>>,
}

pub(crate) struct AllMatches<'m, 'a> {
    guesser: Guesser<'m, 'a>,
    ids: HashMap<Guess, GuessId>,
    members: IndexVec<GuessId, Member>,
    sets: Interner<StateId, GuessId>,
}

impl<'m, 'a> AllMatches<'m, 'a> {
    pub(crate) fn new(engine: &'m mut Engine<'a>, tag: Tag, wanted: Matches) -> Self {
        Self {
            guesser: Guesser {
                engine,
                tag,
                wanted,
            },
            ids: HashMap::new(),
            members: IndexVec::new(),
            sets: Interner::default(),
        }
    }

    /// The start states of the engine's two trees.
    pub(crate) fn starts(
        &mut self,
        trees: [&Tree; 2],
        budget: &mut Budget,
    ) -> Result<Pair, Exhausted> {
        // The empty set is numbered first, which makes it `StateId::DEAD`.
        self.state_of(&[], budget)?;
        let mut starts = [StateId::DEAD; 2];
        for (side, tree) in trees.into_iter().enumerate() {
            let guess = self.guesser.first_guess(side, tree, budget)?;
            let id = self.add(guess, budget)?;
            starts[side] = self.state_of(&[id], budget)?;
        }
        Ok(starts)
    }

    fn add(&mut self, guess: Guess, budget: &mut Budget) -> Result<GuessId, Exhausted> {
        if let Some(&known) = self.ids.get(&guess) {
            return Ok(known);
        }
        let choices = self.guesser.choices(guess.clone(), budget)?;
        let row_bytes = self.letters() * size_of::<Vec<GuessId>>();
        budget.allocate((2 + choices.len()) * guess.bytes() + row_bytes)?;
        let id = self.members.push(Member {
            guess: guess.clone(),
            accepts: choices.iter().any(|choice| self.guesser.accepts(choice)),
            choices,
            successors: Vec::new(),
        });
        self.ids.insert(guess, id);
        Ok(id)
    }

    fn find_successors(&mut self, id: GuessId, budget: &mut Budget) -> Result<(), Exhausted> {
        let mut successors = Vec::with_capacity(self.letters());
        for letter in Letter::all(self.letters()) {
            let Member { guess, choices, .. } = &self.members[id];
            budget.spend(WORK_PER_GUESS * choices.len())?;
            let mut ids = Vec::new();
            for next in self.guesser.after_letter(guess, choices, letter, budget)? {
                ids.push(self.add(next, budget)?);
            }
            successors.push(ids);
        }
        self.members[id].successors = successors;
        Ok(())
    }
}

impl Machine for AllMatches<'_, '_> {
    fn letters(&self) -> usize {
        self.guesser.engine.letters()
    }

    fn expand(
        &mut self,
        state: StateId,
        budget: &mut Budget,
        row: &mut Vec<StateId>,
    ) -> Result<(), Exhausted> {
        let mut sets: Vec<Vec<GuessId>> = vec![Vec::new(); self.letters()];
        for id in self.sets.get(state).to_vec() {
            if self.members[id].successors.is_empty() {
                self.find_successors(id, budget)?;
            }
            for (set, successors) in sets.iter_mut().zip(&self.members[id].successors) {
                set.extend_from_slice(successors);
            }
        }
        for mut set in sets {
            set.sort_unstable();
            set.dedup();
            row.push(self.state_of(&set, budget)?);
        }
        Ok(())
    }

    fn label(&self, state: StateId) -> Label {
        let members = self.sets.get(state);
        members.iter().any(|&id| self.members[id].accepts).into()
    }

    fn is_dead(&self, state: StateId) -> bool {
        state == StateId::DEAD
    }
}

impl Sets for AllMatches<'_, '_> {
    type Member = GuessId;

    fn members(&self, state: StateId) -> &[GuessId] {
        self.sets.get(state)
    }

    fn state_of(&mut self, members: &[GuessId], budget: &mut Budget) -> Result<StateId, Exhausted> {
        budget.spend(8 + members.len())?;
        let (state, _) = self.sets.intern(members, budget)?;
        Ok(state)
    }
}
