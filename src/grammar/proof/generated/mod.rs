//! A generated parser is not its grammar.
//!
//! ANTLR, Lark and tree-sitter cut text into tokens first, and settle conflicts by rules of their
//! own. So a larger grammar can accept less, and two grammars of one language can give parsers that
//! differ. This module takes the findings about the entry rules as they are written, and replaces
//! them by findings about the parsers.
//!
//! For Lark and tree-sitter, [`vocabulary`] and [`flatten`] give the tokens and productions,
//! [`table`] runs them as the tool does, and [`proof`] compares them; [`entry`] puts these
//! together. [`antlr`] needs no tables.

mod antlr;
mod entry;
mod flatten;
mod lark;
mod nfa;
mod programs;
mod proof;
mod rivals;
mod source_text;
mod table;
mod texts;
mod tree_sitter;
mod vocabulary;

use rayon::prelude::*;

use super::finding::Finding;
use super::lexer;
use super::lr::{ProductionId, StateId, TokenId};
use crate::grammar::model::{Role, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing, Sides};
use crate::grammar::plain::opinion::opinion_size;
use crate::grammar::{Notation, Parser};
use crate::limits::{Budget, Limits};

pub(crate) struct Job<'a> {
    pub(crate) sides: Sides<'a>,
    pub(crate) pairing: &'a Pairing,
    /// The pairs that the verdict rests on.
    pub(crate) entries: &'a [RuleId],
    pub(crate) parser: Option<Parser>,
    pub(crate) trusts_code: bool,
    pub(crate) limits: &'a Limits,
    pub(crate) budget: &'a Budget,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
    Shift(StateId),
    Reduce(ProductionId),
}

/// What a lexer finds next, each with where it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Lexed {
    Token(TokenId, usize),
    Skipped(usize),
    Nothing,
    /// It hangs on something that is not modelled.
    Unknown,
}

/// Revises the findings, and returns whether tables were proven to lose nothing. That proof covers
/// the directives.
pub(crate) fn revise(job: &Job, findings: &mut [Option<Finding>], lexer: &lexer::Findings) -> bool {
    let is_syntax = |side: usize, rule: RuleId| job.sides[side].rules[rule].role == Role::Syntax;
    let entries = job
        .entries
        .iter()
        .filter_map(|&old| Some([old, job.pairing.partner(OLD, old)?]));
    let mut entries: Vec<[RuleId; 2]> = entries
        .filter(|&[old, new]| is_syntax(OLD, old) && is_syntax(NEW, new))
        .collect();
    if job.sides[NEW].notation == Notation::Antlr {
        antlr::revise(job, &entries, findings, lexer);
        return false;
    }
    entries.retain(|rules| {
        [OLD, NEW]
            .into_iter()
            .all(|side| job.sides[side].rules[rules[side]].shape.is_some())
    });
    let is_proven = |rules: &[RuleId; 2]| {
        findings[rules[OLD].index()]
            .as_ref()
            .is_some_and(|finding| finding.proven)
    };
    if !(are_written_alike(job.sides) && entries.iter().all(is_proven)) {
        let revised: Vec<Finding> = entries
            .par_iter()
            .map(|&rules| entry::compare(job, rules, findings))
            .collect();
        for (rules, finding) in entries.iter().zip(revised) {
            findings[rules[OLD].index()] = Some(finding);
        }
    }
    !entries.is_empty()
        && entries.iter().all(|rules| {
            findings[rules[OLD].index()]
                .as_ref()
                .is_some_and(|finding| finding.within[OLD])
        })
}

/// Whether a generator is given the very same input.
fn are_written_alike([old, new]: Sides) -> bool {
    old.directives == new.directives
        && old.rules.len() == new.rules.len()
        && old
            .rules
            .iter()
            .zip(&new.rules)
            .all(|(old, new)| old.name == new.name && old.shape == new.shape)
}
