//! From the findings about each pair to a [`Diff`]: what was edited, what changed through that, and
//! what counts.
//!
//! [`edits`] tells what happened to the text of a rule, [`rows`] which rules changed through which,
//! [`settings`] what changed outside the rules, and [`verdict`] adds it all up.

mod edits;
mod rows;
mod settings;
mod verdict;

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::diff::{Diff, Edit, RuleDiff};
use super::entries::Entries;
use super::model::{Role, Rule, RuleId};
use super::pairing::{NEW, OLD, Pairing, Sides};
use super::proof::finding::Finding;
use super::proof::lexer;
use edits::{Edits, Slot};
use rows::{Row, rule_diff};
use settings::Settings;

/// What the proofs found.
pub(super) struct Findings {
    /// For each pair of rules outside the lexer, by its old rule.
    pub(super) rules: IndexVec<RuleId, Option<Finding>>,
    pub(super) lexer: lexer::Findings,
    /// Whether the parse tables were proven to lose nothing.
    pub(super) are_tables_proven: bool,
}

/// All that was found, on its way to a [`Diff`].
pub(super) struct Summary<'a> {
    pub(super) sides: Sides<'a>,
    /// The two before any code was passed over, and before they got empty partners.
    pub(super) written: Sides<'a>,
    pub(super) pairing: &'a Pairing,
    /// What was asked for, and the rules of each side that this came to.
    pub(super) entries: &'a Entries<'a>,
    pub(super) entry_rules: [BTreeSet<RuleId>; 2],
    pub(super) findings: Findings,
    /// The tokens that may be others under a second name.
    pub(super) confusable: Vec<String>,
}

impl Summary<'_> {
    pub(super) fn into_diff(self, renamed_modes: Vec<(String, String)>) -> Diff {
        let mut diff = Diff {
            modes: self.modes(),
            settings: self.settings(),
            renamed: renamed_modes,
            warnings: self.warnings(),
            ..Diff::new(self.sides[NEW].notation)
        };
        let mut rows = Vec::new();
        for slot in self.slots() {
            self.list_name(slot, &mut diff);
            rows.extend(self.row(slot));
        }
        rows::name_causes(&mut rows, self.sides[NEW]);
        diff.rules = rows.into_iter().map(|row| row.diff).collect();
        diff.added.extend(self.modes_only_in(NEW));
        diff.removed.extend(self.modes_only_in(OLD));
        verdict::conclude(&mut diff);
        diff
    }

    /// The rules of the new file in its order, and then those that are gone.
    fn slots(&self) -> Vec<Slot> {
        // An empty partner comes after all the rules that were read.
        let real_partner = |side: usize, rule: RuleId| {
            let partner = self.pairing.partner(side, rule)?;
            (partner.index() < self.written[1 - side].rules.len()).then_some(partner)
        };
        let mut order: Vec<RuleId> = self.written[NEW].rules.indices().collect();
        order.sort_by_key(|&rule| self.sides[NEW].rules[rule].line().unwrap_or(usize::MAX));
        let mut slots = Vec::new();
        for new in order {
            slots.push([real_partner(NEW, new), Some(new)]);
        }
        for old in self.written[OLD].rules.indices() {
            if real_partner(OLD, old).is_none() {
                slots.push([Some(old), None]);
            }
        }
        slots
    }

    fn rules(&self, slot: Slot) -> [Option<&Rule>; 2] {
        [OLD, NEW].map(|side| Some(&self.sides[side].rules[slot[side]?]))
    }

    /// Lists a rule as added, removed or renamed, if it was.
    fn list_name(&self, slot: Slot, diff: &mut Diff) {
        match self.rules(slot) {
            [None, Some(new)] if new.is_written() => diff.added.push(new.name.clone()),
            [Some(old), None] if old.is_written() => diff.removed.push(old.name.clone()),
            // A flex rule that is named by its pattern was edited, not renamed.
            [Some(old), Some(new)] if !is_named_by_pattern(new) => {
                let keeps_name = self.sides[NEW].find(&old.name) == slot[NEW];
                if !keeps_name && (old.is_written() || new.is_written()) {
                    diff.renamed.push((old.name.clone(), new.name.clone()));
                }
            }
            _ => {}
        }
    }

    /// The row of a rule, unless it is a helper that came or went, or was made up by the reader and
    /// is no cause.
    fn row(&self, slot: Slot) -> Option<Row> {
        let side = if slot[NEW].is_some() { NEW } else { OLD };
        let id = slot[side]?;
        let rule = &self.sides[side].rules[id];
        let [old, new] = self.rules(slot);
        let entry = self.entry_rules[side].contains(&id);
        let lexical = [old, new]
            .iter()
            .flatten()
            .any(|rule| rule.role == Role::Lexeme);
        let finding = if lexical {
            self.lexer_finding(side, id)?
        } else {
            self.rule_finding(side, id)?
        };
        let edits = Edits {
            written: self.written,
            pairing: self.pairing,
        };
        let edit = edits.kind(slot);

        let is_written = rule.is_written() || old.is_some_and(Rule::is_written);
        let is_edited_in_place =
            edit == Edit::Edited && old.is_some_and(|old| old.name == rule.name);
        let is_cause = (lexical || is_edited_in_place) && !finding.proven;
        if !(entry || is_written || is_cause) {
            return None;
        }
        let as_parser_rule = slot[OLD].and_then(|old| self.findings.rules[old].as_ref());
        Some(Row {
            diff: RuleDiff {
                edit,
                entry,
                lexical,
                line: new.and_then(Rule::line),
                id: (edit != Edit::Unedited).then(|| edits.id(slot)),
                ..rule_diff(&rule.name, &finding)
            },
            new_rule: slot[NEW],
            is_through_lexer: as_parser_rule.is_some_and(|own| own.is_through_lexer),
        })
    }

    /// The comparison of the lexers lists only the rules that may have changed.
    fn lexer_finding(&self, side: usize, rule: RuleId) -> Option<Finding> {
        let changed = &self.findings.lexer.rules;
        let pair = self.pairing.pair(side, rule);
        let found = match pair {
            Some(pair) => changed[OLD].get(&pair),
            None => changed[side].get(&rule),
        };
        match found {
            Some(finding) => Some(finding.clone()),
            None if pair.is_some() || self.entry_rules[side].contains(&rule) => {
                Some(Finding::same())
            }
            None => None,
        }
    }

    /// A difference is in doubt if its witness has a token that may be another under a second name.
    fn rule_finding(&self, side: usize, rule: RuleId) -> Option<Finding> {
        let pair = self.pairing.pair(side, rule)?;
        let mut finding = self.findings.rules[pair].clone()?;
        for side in [OLD, NEW] {
            let Some(word) = &finding.only[side] else {
                continue;
            };
            let mut tokens = word.symbols().iter().map(ToString::to_string);
            if let Some(token) = tokens.find(|token| self.confusable.contains(token)) {
                finding.reason = Some(format!(
                    "without the lexer's file, it is not known which token {token} is"
                ));
                finding.only[side] = None;
                finding.shortest = false;
            }
        }
        Some(finding)
    }

    /// The role of each entry rule of the new side.
    fn entry_roles(&self) -> impl Iterator<Item = Role> {
        let rules = self.entry_rules[NEW].iter();
        rules.map(|&rule| self.sides[NEW].rules[rule].role)
    }

    fn modes(&self) -> Vec<RuleDiff> {
        // A parser rule is nothing without its lexer.
        let has_parser_rule = self.entry_roles().any(|role| role == Role::Syntax);
        let mut modes = Vec::new();
        for (name, finding) in &self.findings.lexer.modes {
            let entry = match self.entries {
                Entries::Default => true,
                Entries::Named(names) => names.contains(name) || has_parser_rule,
                Entries::Like(diff) => {
                    let mut earlier = diff.modes.iter().filter(|mode| mode.name == *name);
                    earlier.all(|mode| mode.entry)
                }
            };
            modes.push(RuleDiff {
                entry,
                ..rule_diff(name, finding)
            });
        }
        modes
    }

    fn modes_only_in(&self, side: usize) -> impl Iterator<Item = String> {
        let other = self.sides[1 - side];
        let modes = self.sides[side].modes.iter();
        modes
            .filter(|mode| other.mode(&mode.name).is_none())
            .map(|mode| format!("mode {}", mode.name))
    }

    fn settings(&self) -> Vec<RuleDiff> {
        // A terminal is matched on its own, so no setting bears on it.
        let are_only_terminals_named = !matches!(self.entries, Entries::Default)
            && !self.entry_rules[NEW].is_empty()
            && self.entry_roles().all(|role| role == Role::Terminal);
        let settings = Settings {
            sides: self.sides,
            pairing: self.pairing,
            are_tables_proven: self.findings.are_tables_proven,
        };
        let mut changes = settings.changes(self.entries);
        for change in &mut changes {
            change.entry = !are_only_terminals_named;
        }
        changes
    }

    /// A warning that both sides have is given once, for the new.
    fn warnings(&self) -> Vec<String> {
        let [old, new] = self.sides;
        let mut warnings = Vec::new();
        for warning in &old.warnings {
            if !new.warnings.contains(warning) {
                warnings.push(format!("{}: {warning}", old.origin));
            }
        }
        for warning in &new.warnings {
            warnings.push(format!("{}: {warning}", new.origin));
        }
        warnings
    }
}

fn is_named_by_pattern(rule: &Rule) -> bool {
    rule.role == Role::Lexeme && !rule.name.chars().all(|c| c.is_alphanumeric() || c == '_')
}
