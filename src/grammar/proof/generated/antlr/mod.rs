//! From findings about ANTLR's parser rules, which are over tokens, to findings about source text.
//!
//! ANTLR's lexer does not know what the parser expects, and its parser accepts all of its grammar.
//! So if the lexer is the same, what holds for tokens holds for text. The one exception is in
//! [`ambiguity`].
//!
//! [`witness`] turns each witness from tokens into text, and [`search`] looks for one where there
//! is none. Both get their texts from the [`speller`], and try them on the [`parsers`].

mod ambiguity;
mod parsers;
mod search;
mod speller;
mod witness;

use super::job::{Job, RuleFindings};
use crate::grammar::model::{Role, Rule, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::proof::finding::Finding;
use crate::grammar::proof::lexer;
use crate::question::Verdict;
use parsers::Parsers;
use search::Search;

pub(super) fn revise(
    job: &Job,
    entries: &[[RuleId; 2]],
    findings: &mut RuleFindings,
    lexer: &lexer::Findings,
) {
    ambiguity::withdraw_proofs(job, entries, findings);
    for (finding, rule) in findings.iter_mut().zip(&job.sides[OLD].rules) {
        if let Some(finding) = finding
            && rule.role == Role::Syntax
        {
            finding.in_tokens = finding.only.each_ref().map(Option::is_some);
        }
    }

    let has_lexers = job.sides.iter().all(|grammar| !grammar.modes.is_empty());
    let has_lexer_changed = has_changed(lexer);
    let are_rules_same = findings.iter().flatten().all(|finding| finding.proven);
    if entries.is_empty() || !has_lexers || (are_rules_same && !has_lexer_changed) {
        return;
    }
    let parsers = Parsers::new(job);
    witness::spell_all(&parsers, entries, findings);
    search_entries(&parsers, entries, findings, lexer);
    if has_lexer_changed {
        for &rules in entries {
            if let Some(finding) = &mut findings[rules[OLD]]
                && job.holds_for_both(rules, Rule::is_written)
            {
                withdraw_for_lexer(finding);
            }
        }
    }
}

/// A mode that is undecided does not count here. It keeps the verdict from `same` on its own.
fn has_changed(lexer: &lexer::Findings) -> bool {
    let mut modes = lexer.modes.iter();
    modes.any(|(_, mode)| mode.verdict() == Verdict::Different)
}

/// Looks for a witness of each entry rule that may have one.
fn search_entries(
    parsers: &Parsers,
    entries: &[[RuleId; 2]],
    findings: &mut RuleFindings,
    lexer: &lexer::Findings,
) {
    let has_lexer_changed = has_changed(lexer);
    // The start rule goes first, since the searches share their work.
    let mut entries = entries.to_vec();
    entries.sort_by_key(|rules| Some(rules[NEW]) != parsers.job.sides[NEW].start);
    for side in [OLD, NEW] {
        let mut search = Search::new(parsers, side, lexer);
        for &rules in &entries {
            let Some(finding) = &mut findings[rules[OLD]] else {
                continue;
            };
            // Once something is known to be lost, it matters little whether anything is gained.
            let has_enough = finding.only[side].is_some() || finding.only[OLD].is_some();
            let is_open = !finding.within[side] && finding.verdict() == Verdict::Undecided;
            if !has_enough && (has_lexer_changed || is_open) {
                search.run(rules, finding);
            }
        }
    }
}

/// A proof over tokens says nothing about a text that is cut into other tokens.
fn withdraw_for_lexer(finding: &mut Finding) {
    if finding.within[OLD] && finding.only[OLD].is_none() {
        let doubt = "the lexer changed, so a text may be lost, although none was found".to_owned();
        if finding.only[NEW].is_some() {
            finding.note = Some(doubt);
        } else {
            finding.reason = Some(doubt);
        }
    }
    finding.proven = false;
    finding.within = [false; 2];
    finding.is_through_lexer = true;
}
