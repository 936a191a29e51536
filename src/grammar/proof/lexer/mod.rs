//! Comparing two lexers whole, mode by mode.
//!
//! If the same action wins every text on both sides, a [`mode`] is the same. Where it does not, the
//! texts show which rules won or lost something, and [`witness`] turns one into an input with
//! different tokens, which [`confirm`] runs on the plain lexer. Failing that, [`marked`] may still
//! prove that only the boundaries within skipped text have moved.
//!
//! All modes share the tables of [`lexers`] and [`keys`], and each runs its own [`machine`].

mod confirm;
mod keys;
mod lexers;
mod machine;
mod marked;
mod mode;
mod witness;

use hashbrown::HashMap;
use lexers::Lexers;
use mode::ModeFindings;
use rayon::prelude::*;
use witness::{RuleFinding, WitnessSearch};

use super::finding::Finding;
use crate::grammar::model::graph::Graph;
use crate::grammar::model::{Entry, Mode, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing, SIDES, Sides};
use crate::grammar::plain::opinion::{self, lexer_objection};
use crate::id::IdSlice;
use crate::limits::Budget;

/// What was found about two lexers.
#[derive(Default)]
pub(crate) struct Findings {
    /// The modes that both sides have, by name.
    pub(crate) modes: Vec<(String, Finding)>,
    /// For each side, its rules that are not known to win the same texts as before. A pair is
    /// listed under its old rule.
    pub(crate) rules: [HashMap<RuleId, Finding>; 2],
}

/// The two sides must already call their modes and tokens by the same names.
pub(crate) fn compare(sides: Sides, pairing: &Pairing, budget: &Budget) -> Findings {
    let graphs = sides.map(Graph::new);
    let untouched = pairing.untouched(sides, &graphs[OLD].users);
    let mut findings = Findings::default();
    // The modes that need comparing: the position of each in `findings.modes`, and its name.
    let mut touched = Vec::new();
    for old in &sides[OLD].modes {
        let Some(new) = sides[NEW].mode(&old.name) else {
            continue;
        };
        if !is_written_alike(old, &sides[NEW].modes[new], pairing, &untouched) {
            touched.push((findings.modes.len(), old.name.as_str()));
        }
        findings.modes.push((old.name.clone(), Finding::same()));
    }
    if touched.is_empty() {
        return findings;
    }

    let lexers = match Lexers::new(sides, pairing, &graphs, &untouched, budget) {
        Ok(lexers) => lexers,
        Err(limit) => {
            for (position, name) in touched {
                findings.add(
                    position,
                    ModeFindings::undecided(sides, name, &limit),
                    pairing,
                );
            }
            return findings;
        }
    };
    let results: Vec<ModeFindings> = touched
        .par_iter()
        .map(|&(_, name)| mode::compare(&lexers, name))
        .collect();
    for (&(position, _), result) in touched.iter().zip(results) {
        findings.add(position, result, pairing);
    }

    // A text may lead into another mode, so only the claim about them all can be tried.
    if findings.modes.iter().all(|(_, mode)| mode.proven) {
        for &(position, name) in &touched {
            let share = opinion::share(budget, touched.len());
            if let Some(overruling) = second_opinion(&lexers, name, &untouched, share) {
                findings.set_mode(position, overruling);
            }
        }
    }
    findings
}

/// Whether two modes, and all the rules that they use, differ in nothing but names.
fn is_written_alike(
    old: &Mode,
    new: &Mode,
    pairing: &Pairing,
    untouched: &IdSlice<RuleId, bool>,
) -> bool {
    let is_one_rule = |old: RuleId, new| untouched[old] && pairing.partner(OLD, old) == Some(new);
    let are_alike = |(old, new): (&Entry, &Entry)| {
        old.action == new.action
            && old.line_start == new.line_start
            && old.body.mirrors(&new.body, &is_one_rule)
    };
    old.at_end == new.at_end
        && old.entries.len() == new.entries.len()
        && old.entries.iter().zip(&new.entries).all(are_alike)
}

/// The finding that replaces the proof about a mode, if the plain lexer contradicts that.
fn second_opinion(
    lexers: &Lexers,
    name: &str,
    untouched: &IdSlice<RuleId, bool>,
    budget: Budget,
) -> Option<Finding> {
    let is_edited = |side, rule| {
        lexers
            .pairing
            .pair(side, rule)
            .is_none_or(|pair| !untouched[pair])
    };
    let text = lexer_objection(lexers.sides, name, is_edited, budget)?;
    debug_assert!(false, "{text:?} contradicts a proof about the mode {name}");
    let mut search = WitnessSearch::new(lexers, lexers.machine(), lexers.mode(name)?);
    let line_start = true;
    let confirmed = search.confirm(&text, line_start);
    Some(confirmed.unwrap_or_else(|| Finding::undecided("the plain lexer contradicts the proof")))
}

impl Findings {
    fn set_mode(&mut self, position: usize, finding: Finding) {
        let (_, known) = &mut self.modes[position];
        *known = finding;
    }

    /// Takes in what was found about the mode at this position.
    fn add(&mut self, position: usize, found: ModeFindings, pairing: &Pairing) {
        self.set_mode(position, found.mode);
        for RuleFinding {
            side,
            rule,
            finding,
        } in found.rules
        {
            let entry = match pairing.pair(side, rule) {
                Some(pair) => self.rules[OLD].entry(pair),
                None => self.rules[side].entry(rule),
            };
            // Merging only takes claims away, so a rule begins with all of them.
            let all = entry.or_insert_with(|| Finding {
                shortest: true,
                ..Finding::same()
            });
            merge(all, finding);
        }
    }
}

/// Adds what one text or one mode shows about a rule.
fn merge(all: &mut Finding, part: Finding) {
    all.proven &= part.proven;
    all.shortest &= part.shortest;
    if all.reason.is_none() {
        all.reason = part.reason;
    }
    if all.shown.is_none() && part.shown.is_some() {
        all.shown = part.shown;
        all.from_mode = part.from_mode;
    }
    for (side, word) in SIDES.into_iter().zip(part.only) {
        all.within[side] &= part.within[side];
        if let Some(word) = word {
            all.record(side, word);
        }
    }
}
