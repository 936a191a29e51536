//! What changed outside the rules: code, options, directives, and where things stand.

use std::collections::BTreeSet;

use super::edits::edit_id;
use super::rows::rule_diff;
use crate::grammar::Notation;
use crate::grammar::diff::{Edit, RuleDiff};
use crate::grammar::entries::Entries;
use crate::grammar::model::{Role, RuleId, fingerprint, shape};
use crate::grammar::pairing::residue::{self, Change};
use crate::grammar::pairing::{NEW, OLD, Pairing, Sides};
use crate::grammar::proof::finding::Finding;

/// The settings of tree-sitter that the proof about the tables takes into account.
const DIRECTIVES: [&str; 5] = [
    shape::WORD,
    shape::INLINE,
    shape::PRECEDENCES,
    shape::CONFLICTS,
    shape::TOKEN_ORDER,
];

pub(super) struct Settings<'a> {
    pub(super) sides: Sides<'a>,
    pub(super) pairing: &'a Pairing,
    /// Whether the parse tables were proven to lose nothing.
    pub(super) are_tables_proven: bool,
}

impl Settings<'_> {
    /// The changes that no proof covers, by name. Each is undecided.
    pub(super) fn changes(&self, entries: &Entries) -> Vec<RuleDiff> {
        let mut changes = residue::changes(self.sides);
        changes.extend(self.changes_of_layout());
        changes.retain(|change| !self.is_covered(&change.name));
        // Accepting the edit of a rule raises no new doubt about the directives.
        if let Entries::Like(earlier) = entries {
            changes.retain(|change| {
                let was_in_doubt = earlier
                    .settings
                    .iter()
                    .any(|known| known.name == change.name);
                was_in_doubt || !DIRECTIVES.contains(&change.name.as_str())
            });
        }
        changes.sort_by(|one, other| one.name.cmp(&other.name));
        changes.iter().map(undecided).collect()
    }

    /// Whether a change is to a directive, and is covered by the proof about the tables.
    fn is_covered(&self, name: &str) -> bool {
        if !self.are_tables_proven || !DIRECTIVES.contains(&name) {
            return false;
        }
        // A conflict that is declared is tried both ways. One that is not makes tree-sitter refuse
        // the grammar, so none may be taken off the list.
        name != shape::CONFLICTS || self.conflicts(OLD).is_subset(&self.conflicts(NEW))
    }

    /// The declared conflicts of a side, with each rule as its pair.
    fn conflicts(&self, side: usize) -> BTreeSet<BTreeSet<Option<RuleId>>> {
        let grammar = self.sides[side];
        let pair = |name: &String| self.pairing.pair(side, grammar.find(name)?);
        let conflicts = grammar.directives.conflicts.iter();
        conflicts
            .map(|names| names.iter().map(pair).collect())
            .collect()
    }

    /// Changes to where things stand, which show only once the rules are paired. The ids that users
    /// store are made from these names and numbers.
    fn changes_of_layout(&self) -> Vec<Change> {
        let lexers = self
            .sides
            .map(|grammar| (!grammar.modes.is_empty()).then_some(1));
        let token_orders = [OLD, NEW].map(|side| Some(self.token_order(side)));
        let starts = [OLD, NEW].map(|side| self.start_rule(side));
        let mut changes = Vec::new();
        for (name, versions) in [
            ("the file that holds the lexer", lexers),
            (shape::TOKEN_ORDER, token_orders),
            ("the start rule", starts),
        ] {
            let is_accepted = self.sides[OLD].accepted.iter().any(|own| own == name);
            if versions[OLD] != versions[NEW] && !is_accepted {
                changes.push(Change {
                    name: name.to_owned(),
                    is_code: false,
                    line: None,
                    file: None,
                    versions,
                });
            }
        }
        changes
    }

    /// A fingerprint of the order of the tokens that both sides have. Of two tokens that match the
    /// same text, tree-sitter prefers the one that is defined first.
    fn token_order(&self, side: usize) -> u64 {
        let is_token = |side: usize, rule: RuleId| {
            let rule = &self.sides[side].rules[rule];
            rule.role == Role::Terminal && rule.pattern.is_none() && rule.is_written()
        };
        let mut tokens: Vec<[RuleId; 2]> = self.pairing.pairs().collect();
        tokens.retain(|&[old, new]| is_token(OLD, old) && is_token(NEW, new));
        tokens.sort_by_key(|pair| pair[side]);
        fingerprint(tokens.iter().map(|pair| pair[OLD].to_string()))
    }

    /// The number of the pair that tree-sitter starts from. The other tools let the caller choose.
    fn start_rule(&self, side: usize) -> Option<u64> {
        if self.sides[side].notation != Notation::TreeSitter {
            return None;
        }
        let pair = self.pairing.pair(side, self.sides[side].start?);
        Some(pair.map_or(0, |pair| u64::from(pair.raw())))
    }
}

fn undecided(change: &Change) -> RuleDiff {
    let place = match &change.file {
        Some(file) => format!(" in {file}"),
        None => String::new(),
    };
    let reason = if change.is_code {
        format!("this code changed{place}, and code is not modelled (--trust-code passes over it)")
    } else {
        format!("it changed{place}, and it is not modelled")
    };
    RuleDiff {
        edit: Edit::Edited,
        line: change.line,
        id: Some(edit_id(change.versions)),
        ..rule_diff(&change.name, &Finding::undecided(reason))
    }
}
