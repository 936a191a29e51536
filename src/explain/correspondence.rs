//! Why a comparison came out as it did.

use hashbrown::HashSet;
use serde::Serialize;

use crate::automaton::{Automaton, Joint, Pair, Run, StateId, joint_alphabet};
use crate::equivalence::assumptions::Visited;
use crate::equivalence::closure::Closure;
use crate::equivalence::refine;
use crate::error::Result;
use crate::limits::Budget;
use crate::question::{Attempts, Comparison, Expect, Options};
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
    /// For two patterns, how each went through the witness.
    Attempts(Box<Attempts>),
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
        let runs = [left.run(&witness.word)?, right.run(&witness.word)?];
        return Ok(Some(Explanation::Runs(Box::new(runs))));
    }
    if !result.verdict.is_proven() || result.expect != Expect::Same || result.depth.is_some() {
        return Ok(None);
    }
    let correspondence = correspondence([left, right], options)?;
    Ok(correspondence.map(Explanation::Correspondence))
}

/// Walks every pair of states that some word leads to. There is no result if a pair disagrees.
fn correspondence(sides: [&Automaton; 2], options: &Options) -> Result<Option<Correspondence>> {
    let alphabet = joint_alphabet(sides, options)?;
    let budget = &mut Budget::new(&options.limits);
    let joint = Joint::new(&sides, &alphabet, budget)?;
    let mut machine = joint.machine();
    let starts = joint.start_pair(&mut machine, budget)?;
    let visited = Visited::new(Expect::Same);
    let walk = Closure::run(&mut machine, starts, Expect::Same, visited, None, budget)?;
    if walk.witness().is_some() {
        return Ok(None);
    }

    // The walk leaves out the pair in which both sides have run out of transitions.
    let pairs: Vec<Pair> = walk.visits().iter().map(|visit| visit.place).collect();
    let name = |state: StateId| joint.name(&machine, state);
    let mut states = Vec::new();
    for group in refine::grouped(pairs.iter().map(|&[left, right]| (left, [left, right]))) {
        let [left, _] = group[0];
        let partners = group.iter().map(|&[_, right]| name(right)).collect();
        states.push((name(left), partners));
    }
    Ok(Some(Correspondence {
        states,
        mapping: mapping(&pairs),
    }))
}

fn mapping(pairs: &[Pair]) -> Mapping {
    // A side maps onto the other if each pair has a different state of it, and none lacks one.
    let [left_maps, right_maps] = [0, 1].map(|side| {
        let own: HashSet<StateId> = pairs.iter().map(|pair| pair[side]).collect();
        own.len() == pairs.len() && !own.contains(&StateId::DEAD)
    });
    match (left_maps, right_maps) {
        (true, true) => Mapping::Isomorphism,
        (true, false) => Mapping::LeftOntoRight,
        (false, true) => Mapping::RightOntoLeft,
        (false, false) => Mapping::Neither,
    }
}
