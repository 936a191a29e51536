//! Why a comparison came out as it did.

use hashbrown::HashSet;
use serde::Serialize;

use crate::automaton::{Automaton, Joint, Run, StateId, joint_alphabet};
use crate::equivalence::assumptions::Visited;
use crate::equivalence::closure::Closure;
use crate::equivalence::refine;
use crate::error::Result;
use crate::limits::Budget;
use crate::question::{Comparison, Expect, Options};
use crate::text::keywords;

keywords! {
    /// The shape of a correspondence between the reachable states of two automata.
    pub enum Mapping as "mapping" {
        /// One to one: they are the same machine but for names.
        Isomorphism = "isomorphism",
        /// Each state of the left has one partner, so the left maps onto the right.
        LeftOntoRight = "left-onto-right",
        /// Each state of the right has one partner.
        RightOntoLeft = "right-onto-left",
        /// Each side has a state with several partners.
        Neither = "neither",
    }
}

/// The states that the same words lead to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Correspondence {
    /// Each reachable state of the left, with its partners on the right. `∅` is the state after a
    /// missing transition.
    pub states: Vec<(String, Vec<String>)>,
    /// What shape that has.
    pub mapping: Mapping,
}

/// The evidence behind a comparison.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Explanation {
    /// For two that are the same.
    Correspondence(Correspondence),
    /// Both runs on the witness.
    Runs(Box<[Run; 2]>),
}

/// Explains the result of comparing two automata. There is nothing to show unless it is `same` or
/// has a witness.
pub fn comparison(
    left: &Automaton,
    right: &Automaton,
    result: &Comparison,
    options: &Options,
) -> Result<Option<Explanation>> {
    if let Some(witness) = &result.witness {
        return Ok(Some(Explanation::Runs(Box::new([
            left.run(&witness.word)?,
            right.run(&witness.word)?,
        ]))));
    }
    if !result.verdict.is_proven() || result.expect != Expect::Same || result.depth.is_some() {
        return Ok(None);
    }
    let alphabet = joint_alphabet([left, right], options)?;
    let budget = &mut Budget::new(&options.limits);
    let joint = Joint::new(&[left, right], &alphabet, budget)?;
    let mut machine = joint.machine();
    let starts = joint.start_pair(&mut machine, budget)?;
    let walk = Closure::run(
        &mut machine,
        starts,
        Expect::Same,
        Visited::new(Expect::Same),
        None,
        budget,
    )?;
    if walk.witness().is_some() {
        return Ok(None);
    }

    // The walk leaves out the pair in which both sides have run out of transitions.
    let pairs: Vec<[StateId; 2]> = walk.visits().iter().map(|visit| visit.place).collect();
    let maps = |side: usize| {
        let own: HashSet<StateId> = pairs.iter().map(|pair| pair[side]).collect();
        own.len() == pairs.len() && !own.contains(&StateId::DEAD)
    };
    let mapping = match (maps(0), maps(1)) {
        (true, true) => Mapping::Isomorphism,
        (true, false) => Mapping::LeftOntoRight,
        (false, true) => Mapping::RightOntoLeft,
        (false, false) => Mapping::Neither,
    };
    let name = |state: StateId| joint.name(&machine, state);
    let partners = |pairs: Vec<[StateId; 2]>| {
        (
            name(pairs[0][0]),
            pairs.iter().map(|pair| name(pair[1])).collect(),
        )
    };
    let states = refine::grouped(pairs.iter().map(|&pair| (pair[0], pair)))
        .into_iter()
        .map(partners)
        .collect();
    Ok(Some(Explanation::Correspondence(Correspondence {
        states,
        mapping,
    })))
}
