//! A generated parser is not its grammar.
//!
//! ANTLR, Lark and tree-sitter cut text into tokens first, and settle conflicts by rules of their
//! own. So a larger grammar can accept less, and two grammars of one language can give parsers that
//! differ. This module takes the findings about the entry rules as they are written, and replaces
//! them by findings about the parsers.
//!
//! [`antlr`] needs no tables. For Lark and tree-sitter, [`entry`] puts these steps together:
//!
//! 1. [`tokens`] and [`vocabulary`] number the tokens, and [`flatten`] writes out the productions.
//! 2. [`table`] runs a text as the tool does, by the rules in [`lark`] and [`tree_sitter`].
//! 3. [`proof`] shows that one table accepts all that the other does, and [`rivals`] that their
//!    lexers choose alike.
//! 4. Where that fails, [`programs`] and [`texts`] make texts, and [`claim`] tries them on both.

mod action;
mod antlr;
mod claim;
mod entry;
mod flat;
mod flatten;
mod job;
mod lark;
mod nfa;
mod programs;
mod proof;
mod rivals;
mod table;
mod texts;
mod tokens;
mod tree_sitter;
mod vocabulary;

use rayon::prelude::*;

pub(crate) use job::Job;

use super::finding::Finding;
use super::lexer;
use crate::grammar::Notation;
use crate::grammar::model::{Role, Rule, RuleId};
use crate::grammar::pairing::{NEW, OLD, Sides};
use job::RuleFindings;

/// Revises the findings, and returns whether tables were proven to lose nothing. That proof covers
/// the directives.
pub(crate) fn revise(job: &Job, findings: &mut RuleFindings, lexer: &lexer::Findings) -> bool {
    let mut entries = parser_entries(job);
    if job.sides[NEW].notation == Notation::Antlr {
        antlr::revise(job, &entries, findings, lexer);
        return false;
    }
    // Only the rules of Lark and tree-sitter have shapes.
    entries.retain(|&rules| job.holds_for_both(rules, |rule| rule.shape.is_some()));

    // The same input gives the same parser. The findings still count, since the shapes do not tell
    // what each token matches.
    let is_unchanged =
        are_written_alike(job.sides) && holds_for_all(&entries, findings, |own| own.proven);
    if !is_unchanged {
        let revised: Vec<Finding> = entries
            .par_iter()
            .map(|&rules| entry::compare(job, rules, findings))
            .collect();
        for (rules, finding) in entries.iter().zip(revised) {
            findings[rules[OLD]] = Some(finding);
        }
    }
    !entries.is_empty() && holds_for_all(&entries, findings, |own| own.within[OLD])
}

/// The entry rules that are parser rules on both sides.
fn parser_entries(job: &Job) -> Vec<[RuleId; 2]> {
    job.entries
        .iter()
        .filter_map(|&old| Some([old, job.pairing.partner(OLD, old)?]))
        .filter(|&rules| job.holds_for_both(rules, |rule| rule.role == Role::Syntax))
        .collect()
}

fn holds_for_all(
    entries: &[[RuleId; 2]],
    findings: &RuleFindings,
    test: impl Fn(&Finding) -> bool,
) -> bool {
    entries
        .iter()
        .all(|rules| findings[rules[OLD]].as_ref().is_some_and(&test))
}

/// Whether a generator is given the very same input.
fn are_written_alike([old, new]: Sides) -> bool {
    let are_alike = |(old, new): (&Rule, &Rule)| old.name == new.name && old.shape == new.shape;
    old.directives == new.directives
        && old.rules.len() == new.rules.len()
        && old.rules.iter().zip(&new.rules).all(are_alike)
}
