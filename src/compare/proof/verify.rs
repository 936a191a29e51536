//! Checking a proof. This uses the plain simulator and nothing of the search, so that it can be
//! read and trusted alone.
//!
//! A proof is a list of *claims*, each that some states of the left do the same as some of the
//! right. It holds if the claims imply that the start states do the same, and if each claim is true
//! of the empty word and leads, on every symbol, to one that the claims imply. By induction on the
//! length of a word, all the claims are then true.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use serde::Serialize;

use super::file::{Body, FORMAT, Header, VERSION};
use super::prove::prove;
use crate::alphabet::Symbol;
use crate::automaton::{Automaton, Edge, Kind, StateId, joint_alphabet};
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
    let sides = [left, right];
    let mut flaw = check(sides, proof, options)?;
    if flaw.is_some() && holds_from_first_release(sides, proof, options)? {
        flaw = None;
    }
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

/// Whether a proof is true, and is one that the first release wrote about a pattern that this
/// release reads more exactly.
///
/// Its states are those of the earlier reading, so it is checked against that. That reading may
/// have been wrong, so the claim is also proven again for the present one, and that proof is
/// checked too.
fn holds_from_first_release(sides: [&Operand; 2], proof: &[u8], options: &Options) -> Result<bool> {
    let earlier = sides.map(Operand::as_in_first_proofs);
    if earlier.iter().all(Option::is_none) {
        return Ok(false);
    }
    let earlier = [0, 1].map(|side| earlier[side].as_ref().unwrap_or(sides[side]));
    if check(earlier, proof, options)?.is_some() {
        return Ok(false);
    }
    let mut sameness = options.clone().with_expect(Expect::Same);
    sameness.depth = None;
    match prove(sides[0], sides[1], &sameness)? {
        Some(renewed) => Ok(check(sides, renewed.as_bytes(), options)?.is_none()),
        None => Ok(false),
    }
}

/// The first thing that is wrong with a proof, if anything is.
fn check(operands: [&Operand; 2], proof: &[u8], options: &Options) -> Result<Option<String>> {
    let [left, right] = Operand::as_automata(operands, options)?;
    let sides = [left.as_ref(), right.as_ref()];
    let alphabet = joint_alphabet(sides, options)?;
    let text = decode(proof)
        .map(|decoded| decoded.text)
        .unwrap_or_default();
    let damaged = |cause| Some(format!("the file is damaged, or is not a proof: {cause}"));

    let header: Header = match serde_json::from_str(&text) {
        Ok(header) => header,
        Err(cause) => return Ok(damaged(cause)),
    };
    if header.format == FORMAT && header.version > VERSION {
        let message = format!(
            "the proof has version {}, and this samelang reads up to {VERSION}",
            header.version
        );
        return Err(Error::unsupported(message).with_help("upgrade samelang"));
    }
    let body: Body = match serde_json::from_str(&text) {
        Ok(body) => body,
        Err(cause) => return Ok(damaged(cause)),
    };
    if header.format != FORMAT {
        return Ok(Some("the file is not a proof".to_owned()));
    }
    let claims = match read_claims(sides, &body) {
        Ok(claims) => claims,
        Err(flaw) => return Ok(Some(flaw)),
    };
    let budget = &mut Budget::new(&options.limits);
    first_flaw(sides, alphabet.symbols(), &claims, budget)
}

/// The claims, closed under empty moves, or which name in them is not a state's.
fn read_claims(sides: [&Automaton; 2], body: &Body) -> Result<Vec<Claim>, String> {
    let mut claims = vec![Claim::default(); body.pairs.len()];
    for (side, automaton) in sides.iter().enumerate() {
        let by_name: HashMap<_, _> = StateId::all(automaton.size())
            .map(|state| (automaton.name(state), state))
            .collect();
        for (claim, pair) in claims.iter_mut().zip(&body.pairs) {
            let mut states = Vec::new();
            for name in &pair[side] {
                let Some(&state) = by_name.get(name.as_str()) else {
                    let side = ["left", "right"][side];
                    return Err(format!("the {side} has no state {}", quote(name)));
                };
                states.push(state);
            }
            claim[side] = automaton.closed(states);
        }
    }
    Ok(claims)
}

/// The first reason why the claims do not prove each other and the equivalence of the start states.
fn first_flaw(
    sides: [&Automaton; 2],
    symbols: &[Symbol],
    claims: &[Claim],
    budget: &mut Budget,
) -> Result<Option<String>> {
    for side in sides {
        side.require_one_output()?;
    }
    let kind = sides[0].kind();
    let consequences = Consequences::new(claims, kind);
    let starts = sides.map(|side| side.closed(side.starts().to_vec()));
    if !consequences.include(&starts, budget)? {
        return Ok(Some("it does not relate the start states".to_owned()));
    }
    for (number, claim) in (1..).zip(claims) {
        if kind != Kind::Acceptor && claim.iter().any(|states| states.len() > 1) {
            return Ok(Some(format!(
                "pair {number} has a set of states, but the machines have outputs"
            )));
        }
        if !holds_for_empty_word(sides, claim) {
            return Ok(Some(format!(
                "the two sides of pair {number} disagree on the empty word"
            )));
        }
        for symbol in symbols {
            let next = [0, 1].map(|side| sides[side].step(&claim[side], symbol));
            let [left_output, right_output] =
                [0, 1].map(|side| step_output(sides[side], &claim[side], symbol, &next[side]));
            if left_output != right_output || !consequences.include(&next, budget)? {
                return Ok(Some(format!(
                    "it does not show that pair {number} agrees after {}",
                    quote(&symbol.to_string())
                )));
            }
        }
    }
    Ok(None)
}

fn holds_for_empty_word(sides: [&Automaton; 2], claim: &Claim) -> bool {
    let accepts = |side: usize| {
        claim[side]
            .iter()
            .any(|&state| sides[side].is_accepting(state))
    };
    let output = |side: usize| sides[side].state_output(*claim[side].first()?);
    // Beside a Mealy machine, a Moore machine's first output is not compared.
    let are_moore = sides.iter().all(|side| side.kind() == Kind::Moore);
    accepts(0) == accepts(1) && (!are_moore || output(0) == output(1))
}

/// What a machine puts out on one step. If it has outputs, it is in at most one state at a time.
fn step_output<'a>(
    automaton: &'a Automaton,
    from: &[StateId],
    symbol: &Symbol,
    to: &[StateId],
) -> Option<&'a str> {
    let edge = Edge::new(
        *from.first()?,
        automaton.alphabet.letter(symbol)?,
        *to.first()?,
    );
    automaton.edge_outputs(edge).next()
}

/// A state of either automaton.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Member {
    side: usize,
    state: StateId,
}

fn members(claim: &Claim) -> [Vec<Member>; 2] {
    [0, 1].map(|side| {
        claim[side]
            .iter()
            .map(|&state| Member { side, state })
            .collect()
    })
}

/// What follows from the claims: by symmetry and transitivity, and for acceptors by taking unions.
struct Consequences {
    /// Both sides of claim `n` are at the positions `2n` and `2n + 1`.
    sets: Vec<Vec<Member>>,
    /// Each of `sets`, with the position of the first that a chain of claims links it to.
    classes: HashMap<Vec<Member>, usize>,
    /// The positions of the sets that each member is in, if unions are allowed.
    occurrences: Option<HashMap<Member, Vec<usize>>>,
}

/// The position of the other side of the same claim.
fn partner(position: usize) -> usize {
    position ^ 1
}

impl Consequences {
    fn new(claims: &[Claim], kind: Kind) -> Self {
        let sets: Vec<Vec<Member>> = claims.iter().flat_map(members).collect();
        // The positions of each set that has no class yet.
        let mut unclassed: HashMap<&Vec<Member>, Vec<usize>> = HashMap::new();
        let mut occurrences: HashMap<Member, Vec<usize>> = HashMap::new();
        for (position, set) in sets.iter().enumerate() {
            unclassed.entry(set).or_default().push(position);
            for &member in set {
                occurrences.entry(member).or_default().push(position);
            }
        }
        let mut classes = HashMap::new();
        for first in 0..sets.len() {
            let mut todo = vec![first];
            while let Some(position) = todo.pop() {
                let set = &sets[position];
                if let Some(positions) = unclassed.remove(set) {
                    classes.insert(set.clone(), first);
                    todo.extend(positions.into_iter().map(partner));
                }
            }
        }
        Self {
            sets,
            classes,
            occurrences: (kind == Kind::Acceptor).then_some(occurrences),
        }
    }

    fn include(&self, claim: &Claim, budget: &mut Budget) -> Result<bool> {
        let [left, right] = members(claim);
        budget.spend(16 + left.len() + right.len())?;
        if left == right {
            return Ok(true);
        }
        if let Some(class) = self.classes.get(&left)
            && self.classes.get(&right) == Some(class)
        {
            return Ok(true);
        }
        Ok(self.grows_to_hold(&left, &right, budget)?
            && self.grows_to_hold(&right, &left, budget)?)
    }

    /// Whether the claims show that `set` accepts all that `goal` does. A set that holds one side
    /// of a claim accepts no more after taking in the other, so it is grown in that way.
    fn grows_to_hold(&self, set: &[Member], goal: &[Member], budget: &mut Budget) -> Result<bool> {
        let Some(occurrences) = &self.occurrences else {
            return Ok(false);
        };
        let mut todo = set.to_vec();
        // Every set holds the empty one.
        for (position, side) in self.sets.iter().enumerate() {
            if side.is_empty() {
                todo.extend(&self.sets[partner(position)]);
            }
        }
        let mut held = HashSet::new();
        // For each of `sets`, how many of its members are in `held`.
        let mut held_counts = vec![0; self.sets.len()];
        budget.spend(held_counts.len())?;
        while let Some(member) = todo.pop() {
            if !held.insert(member) {
                continue;
            }
            for &position in occurrences.get(&member).into_iter().flatten() {
                budget.spend(1)?;
                held_counts[position] += 1;
                if held_counts[position] == self.sets[position].len() {
                    todo.extend(&self.sets[partner(position)]);
                }
            }
        }
        Ok(goal.iter().all(|member| held.contains(member)))
    }
}
