//! Checking a proof. This uses the plain simulator and nothing of the search, so that it can be
//! read and trusted alone.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{FORMAT, VERSION, prove};
use crate::alphabet::Symbol;
use crate::automaton::Edge;
use crate::automaton::{Automaton, Kind, StateId, joint_alphabet};
use crate::compare::operand::Operand;
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::question::{Expect, Options};
use crate::text::{decode, quote, read_bytes};

/// Whether a proof holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// Whether it proves that the two operands are the same.
    pub valid: bool,
    /// If not, the first thing that is wrong with it.
    pub reason: Option<String>,
}

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

#[derive(Deserialize)]
struct Body {
    pairs: Vec<[Vec<String>; 2]>,
}

/// Some states of the left, and some of the right.
type Claim = [Vec<StateId>; 2];

/// Checks the text of a proof. A damaged proof is not valid; only one from a later release is an
/// error.
pub fn verify(
    left: &Operand,
    right: &Operand,
    proof: &[u8],
    options: &Options,
) -> Result<Verification> {
    let verification = check(left, right, proof, options)?;
    if !verification.valid && holds_from_first_release([left, right], proof, options)? {
        return Ok(Verification {
            valid: true,
            reason: None,
        });
    }
    Ok(verification)
}

/// Whether a proof is one that the first release wrote about a pattern that is read more exactly
/// now, and is true.
///
/// Its states are those of the earlier reading, so it is checked against that. That reading may
/// have been wrong, so the claim is also proven again for the present one, and that proof is
/// checked too.
fn holds_from_first_release(sides: [&Operand; 2], proof: &[u8], options: &Options) -> Result<bool> {
    let earlier = sides.map(Operand::as_in_first_proofs);
    let [left, right] = [0, 1].map(|side| earlier[side].as_ref().unwrap_or(sides[side]));
    if earlier.iter().all(Option::is_none) || !check(left, right, proof, options)?.valid {
        return Ok(false);
    }
    match prove(
        sides[0],
        sides[1],
        &Options {
            expect: Expect::Same,
            depth: None,
            ..options.clone()
        },
    )? {
        Some(renewed) => Ok(check(sides[0], sides[1], renewed.as_bytes(), options)?.valid),
        None => Ok(false),
    }
}

fn check(left: &Operand, right: &Operand, proof: &[u8], options: &Options) -> Result<Verification> {
    let [left, right] = Operand::as_automata([left, right], options)?;
    let alphabet = joint_alphabet([&left, &right], options)?;
    let text = decode(proof)
        .map(|decoded| decoded.text)
        .unwrap_or_default();
    let flaw = match (
        serde_json::from_str::<Header>(&text),
        serde_json::from_str::<Body>(&text),
    ) {
        (Ok(header), _) if header.format == FORMAT && header.version > VERSION => {
            let error = Error::unsupported(format!(
                "the proof has version {}, and this samelang reads up to {VERSION}",
                header.version
            ));
            return Err(error.with_help("upgrade samelang"));
        }
        (Ok(header), Ok(body)) if header.format == FORMAT => match claims([&left, &right], &body) {
            Ok(claims) => flaw(
                [&left, &right],
                alphabet.symbols(),
                &claims,
                &mut Budget::new(&options.limits),
            )?,
            Err(error) => Some(error.message().to_owned()),
        },
        (Err(cause), _) | (_, Err(cause)) => {
            Some(format!("the file is damaged, or is not a proof: {cause}"))
        }
        _ => Some("the file is not a proof".to_owned()),
    };
    Ok(Verification {
        valid: flaw.is_none(),
        reason: flaw,
    })
}

/// The same for a proof in a file, or on standard input for `-`.
pub fn verify_file(
    left: &Operand,
    right: &Operand,
    path: impl AsRef<Path>,
    options: &Options,
) -> Result<Verification> {
    verify(left, right, &read_bytes(path.as_ref())?, options)
}

fn claims(sides: [&Automaton; 2], body: &Body) -> Result<Vec<Claim>> {
    let mut claims = vec![Claim::default(); body.pairs.len()];
    for (side, automaton) in sides.iter().enumerate() {
        let states: HashMap<_, _> = (StateId::all(automaton.size()))
            .map(|state| (automaton.name(state), state))
            .collect();
        let unknown = |name: &str| {
            Error::syntax(format!(
                "the {} has no state {}",
                ["left", "right"][side],
                quote(name)
            ))
        };
        for (claim, pair) in claims.iter_mut().zip(&body.pairs) {
            let named = pair[side].iter().map(|name| {
                states
                    .get(name.as_str())
                    .copied()
                    .ok_or_else(|| unknown(name))
            });
            claim[side] = automaton.closed(named.collect::<Result<_>>()?);
        }
    }
    Ok(claims)
}

/// The first reason why the claims do not prove each other and the equivalence of the start states.
fn flaw(
    sides: [&Automaton; 2],
    symbols: &[Symbol],
    claims: &[Claim],
    budget: &mut Budget,
) -> Result<Option<String>> {
    sides
        .iter()
        .try_for_each(|side| side.require_one_output())?;
    let has_outputs = sides[0].kind() != Kind::Acceptor;
    let known = Known::new(claims, !has_outputs);
    if !known.implies(
        &sides.map(|side| side.closed(side.starts().to_vec())),
        budget,
    )? {
        return Ok(Some("it does not relate the start states".to_owned()));
    }
    for (number, claim) in (1..).zip(claims) {
        let accepts = |side: usize| {
            claim[side]
                .iter()
                .any(|&state| sides[side].is_accepting(state))
        };
        let shows = |side: usize| {
            claim[side]
                .first()
                .and_then(|&state| sides[side].state_output(state))
        };
        if has_outputs && claim.iter().any(|states| states.len() > 1) {
            return Ok(Some(format!(
                "pair {number} has a set of states, but the machines have outputs"
            )));
        }
        if accepts(0) != accepts(1)
            || (sides.iter().all(|side| side.kind() == Kind::Moore) && shows(0) != shows(1))
        {
            return Ok(Some(format!(
                "the two sides of pair {number} disagree on the empty word"
            )));
        }
        for symbol in symbols {
            let next = [0, 1].map(|side| sides[side].step(&claim[side], symbol));
            let gives = |side: usize| {
                let edge = Edge::new(
                    *claim[side].first()?,
                    sides[side].alphabet.letter(symbol)?,
                    *next[side].first()?,
                );
                sides[side].edge_outputs(edge).next()
            };
            if gives(0) != gives(1) || !known.implies(&next, budget)? {
                return Ok(Some(format!(
                    "it does not show that pair {number} agrees after {}",
                    quote(&symbol.to_string())
                )));
            }
        }
    }
    Ok(None)
}

/// A state with its side.
type Member = (usize, StateId);

/// What follows from the claims: by symmetry and transitivity, and for acceptors by taking unions.
struct Known {
    /// Each side of a claim, with the number of the first that a chain of claims links it to.
    classes: HashMap<Vec<Member>, usize>,
    /// Both sides of claim `n` are at `2n` and `2n + 1`.
    sets: Vec<Vec<Member>>,
    /// Where each member occurs in `sets`, if unions are allowed.
    uses: Option<HashMap<Member, Vec<usize>>>,
}

fn members(claim: &Claim) -> [Vec<Member>; 2] {
    [0, 1].map(|side| claim[side].iter().map(|&state| (side, state)).collect())
}

impl Known {
    fn new(claims: &[Claim], allows_unions: bool) -> Self {
        let sets: Vec<Vec<Member>> = claims.iter().flat_map(members).collect();
        let mut places: HashMap<&Vec<Member>, Vec<usize>> = HashMap::new();
        let mut uses: HashMap<Member, Vec<usize>> = HashMap::new();
        for (place, set) in sets.iter().enumerate() {
            places.entry(set).or_default().push(place);
            set.iter()
                .for_each(|&member| uses.entry(member).or_default().push(place));
        }
        let mut classes = HashMap::new();
        for first in 0..sets.len() {
            let mut todo = vec![first];
            while let Some(set) = todo.pop().map(|place| &sets[place]) {
                if let Some(places) = places.remove(set) {
                    classes.insert(set.clone(), first);
                    todo.extend(places.iter().map(|place| place ^ 1));
                }
            }
        }
        Self {
            classes,
            sets,
            uses: allows_unions.then_some(uses),
        }
    }

    fn implies(&self, claim: &Claim, budget: &mut Budget) -> Result<bool> {
        let [left, right] = members(claim);
        budget.spend(16 + left.len() + right.len())?;
        if left == right
            || self
                .classes
                .get(&left)
                .is_some_and(|class| self.classes.get(&right) == Some(class))
        {
            return Ok(true);
        }
        Ok(self.grows_to_hold(&left, &right, budget)?
            && self.grows_to_hold(&right, &left, budget)?)
    }

    /// A set that holds one side of a claim accepts no more after taking in the other.
    fn grows_to_hold(&self, set: &[Member], goal: &[Member], budget: &mut Budget) -> Result<bool> {
        let Some(uses) = &self.uses else {
            return Ok(false);
        };
        let (mut held, mut todo, mut counts) =
            (HashSet::new(), set.to_vec(), vec![0; self.sets.len()]);
        todo.extend(
            (0..self.sets.len())
                .filter(|&place| self.sets[place].is_empty())
                .flat_map(|place| &self.sets[place ^ 1]),
        );
        budget.spend(counts.len())?;
        while let Some(member) = todo.pop() {
            for &place in uses
                .get(&member)
                .filter(|_| !held.contains(&member))
                .into_iter()
                .flatten()
            {
                budget.spend(1)?;
                counts[place] += 1;
                if counts[place] == self.sets[place].len() {
                    todo.extend(&self.sets[place ^ 1]);
                }
            }
            held.insert(member);
        }
        Ok(goal.iter().all(|member| held.contains(member)))
    }
}
