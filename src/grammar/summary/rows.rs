//! The rows of a result, and which edits each changed through.

use crate::grammar::diff::{Edit, RuleDiff};
use crate::grammar::model::graph::{Graph, reach};
use crate::grammar::model::{Grammar, Role, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::proof::finding::Finding;
use crate::question::Verdict;

/// The result for one rule, with what it takes to find its causes.
pub(super) struct Row {
    pub(super) diff: RuleDiff,
    /// Nothing if it was removed.
    pub(super) new_rule: Option<RuleId>,
    /// Whether a change to the lexer bears on this parser rule.
    pub(super) is_through_lexer: bool,
}

impl Row {
    fn has_changed(&self) -> bool {
        self.diff.verdict != Verdict::Same
    }
}

/// What a finding says about a rule, a mode or a setting. The caller adds what happened to its
/// text, and whether it counts.
pub(super) fn rule_diff(name: &str, finding: &Finding) -> RuleDiff {
    let verdict = finding.verdict();
    let leading_side = finding.leading_side();
    RuleDiff {
        name: name.to_owned(),
        verdict,
        relation: finding.relation(),
        witness: finding.witness(),
        parser: leading_side.and_then(|side| finding.parsers[side]),
        in_tokens: leading_side.is_some_and(|side| finding.in_tokens[side]),
        only_left: finding.only[OLD].clone(),
        only_right: finding.only[NEW].clone(),
        only_left_parser: finding.parsers[OLD],
        only_right_parser: finding.parsers[NEW],
        only_left_in_tokens: finding.in_tokens[OLD],
        only_right_in_tokens: finding.in_tokens[NEW],
        from_mode: finding.from_mode.clone(),
        reason: match verdict {
            Verdict::Undecided => finding.reason.clone(),
            _ => None,
        },
        note: finding.note.clone(),
        edit: Edit::Unedited,
        through: Vec::new(),
        entry: false,
        lexical: false,
        line: None,
        id: None,
        allowed: None,
    }
}

/// Names, for each rule that is not the same, the edited rules that it changed through.
pub(super) fn name_causes(rows: &mut [Row], new: &Grammar) {
    name_edited_rules(rows, new);
    name_edited_lexer_rules(rows, new);
}

/// An edited rule that changed is a cause for the changed rules above it.
fn name_edited_rules(rows: &mut [Row], new: &Grammar) {
    let mut users = Graph::new(new).users;
    let mut causes = Vec::new();
    for row in &*rows {
        let Some(rule) = row.new_rule else {
            continue;
        };
        if !row.has_changed() {
            // A change does not pass through a rule that is the same.
            users[rule.index()].clear();
        } else if row.diff.edit == Edit::Edited {
            causes.push((rule, row.diff.name.clone()));
        }
    }
    for (cause, name) in causes {
        let reached = reach(&users, [cause]);
        for row in &mut *rows {
            let is_reached = row.new_rule.is_some_and(|rule| reached[rule.index()]);
            if is_reached && row.has_changed() && row.diff.name != name {
                row.diff.through.push(name.clone());
            }
        }
    }
}

/// Any lexer rule can take text from any other, so each that changed is a cause for every parser
/// rule that the lexer bears on.
fn name_edited_lexer_rules(rows: &mut [Row], new: &Grammar) {
    let mut causes = Vec::new();
    for row in &*rows {
        let is_fragment = row
            .new_rule
            .is_some_and(|rule| new.rules[rule].role == Role::Fragment);
        let is_in_lexer = row.diff.lexical || is_fragment;
        if is_in_lexer && row.diff.edit != Edit::Unedited && row.has_changed() {
            causes.push(row.diff.name.clone());
        }
    }
    for row in rows.iter_mut().filter(|row| row.is_through_lexer) {
        row.diff.through.extend(causes.iter().cloned());
    }
}
