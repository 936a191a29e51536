//! Sorting the changes to one grammar into causes, their effects, and what is only listed by name.

use super::item::Item;
use crate::grammar::{Diff, Edit, RuleDiff, TrustedCode};
use crate::question::{Verdict, Witness};

/// How many items are shown in full under one heading.
pub(super) const MAX_IN_FULL: usize = 25;

/// The parts of one grammar that are worth reporting.
pub(super) struct Breakdown<'a> {
    /// The rules and settings that were edited and are not the same.
    pub(super) causes: Vec<Item<'a>>,
    /// The modes, and the entry rules, that changed through those.
    pub(super) effects: Vec<Item<'a>>,
    /// Names alone, each list after its heading. None is empty.
    pub(super) lists: Vec<(&'static str, Vec<String>)>,
}

impl<'a> Breakdown<'a> {
    pub(super) fn new(diff: &'a Diff) -> Self {
        let parts = changed(&diff.rules).chain(&diff.settings);
        let causes = parts.filter(|part| part.edit != Edit::Unedited);

        let (modes, repeated_modes): (Vec<_>, Vec<_>) =
            changed(&diff.modes).partition(|mode| !repeats_result(mode, &diff.modes));
        let affected = changed(&diff.rules).filter(|rule| rule.edit == Edit::Unedited);
        let (notable, minor): (Vec<_>, Vec<_>) = affected.partition(|rule| is_notable(rule));
        let (rules, repeated_rules): (Vec<&RuleDiff>, Vec<_>) = notable
            .iter()
            .partition(|rule| !repeats_cause(rule, &notable));
        let mut effects: Vec<Item<'a>> = modes.into_iter().map(Item::of_mode).collect();
        effects.extend(rules.into_iter().map(Item::of_rule));

        let minor_with = |verdict| names(minor.iter().copied().filter(|r| r.verdict == verdict));
        let is_harmless =
            |rule: &&RuleDiff| rule.edit == Edit::Edited && rule.verdict == Verdict::Same;
        let harmless = names(diff.rules.iter().filter(is_harmless));
        let trusted = diff.trusted.iter().map(name_and_line).collect();
        let renamed = diff
            .renamed
            .iter()
            .map(|(old, new)| format!("{old} to {new}"));
        let mut lists = vec![
            ("Entry rules with the same cause", names(repeated_rules)),
            ("Also changed", minor_with(Verdict::Different)),
            ("Also undecided", minor_with(Verdict::Undecided)),
            ("Modes with the same result", names(repeated_modes)),
            ("Edited, but the same", harmless),
            ("Code taken to behave as it did", trusted),
            ("Added", diff.added.clone()),
            ("Removed", diff.removed.clone()),
            ("Renamed", renamed.collect()),
        ];
        lists.retain(|(_, names)| !names.is_empty());
        Self {
            causes: causes.map(Item::of_rule).collect(),
            effects,
            lists,
        }
    }
}

fn changed(parts: &[RuleDiff]) -> impl Iterator<Item = &RuleDiff> {
    parts.iter().filter(|part| part.verdict != Verdict::Same)
}

fn names<'a>(parts: impl IntoIterator<Item = &'a RuleDiff>) -> Vec<String> {
    parts.into_iter().map(|part| part.name.clone()).collect()
}

/// Whether an earlier mode shows the same thing, as start conditions that share their rules do.
fn repeats_result(mode: &RuleDiff, modes: &[RuleDiff]) -> bool {
    let shows_the_same = |other: &&RuleDiff| {
        other.reason == mode.reason && are_alike(other.witness.as_ref(), mode.witness.as_ref())
    };
    let first = changed(modes).find(shows_the_same);
    first.is_some_and(|first| first.name != mode.name)
}

/// Whether two witnesses have one word and the same outcomes, at whatever offset.
fn are_alike(a: Option<&Witness>, b: Option<&Witness>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => a.word == b.word && a.left == b.left && a.right == b.right,
        (None, None) => true,
        _ => false,
    }
}

/// Whether a rule that was not edited deserves more than its name. A lexer rule that loses a text
/// to another uses no edited rule, so nothing else would explain it.
fn is_notable(rule: &RuleDiff) -> bool {
    rule.entry || (rule.through.is_empty() && rule.verdict == Verdict::Different)
}

/// Whether another entry rule shows this rule's cause. Entry rules that changed through the same
/// edits, or else for the same reason, have one cause, which the first of them shows.
fn repeats_cause(rule: &RuleDiff, rules: &[&RuleDiff]) -> bool {
    let uses_edited_rules = !rule.through.is_empty();
    if !uses_edited_rules && rule.reason.is_none() {
        return false;
    }
    let has_same_cause = |other: &RuleDiff| {
        other.verdict == rule.verdict
            && other.through == rule.through
            && (uses_edited_rules || other.reason == rule.reason)
    };
    let first = rules
        .iter()
        .find(|other| other.entry && has_same_cause(other));
    first.is_some_and(|first| first.name != rule.name)
}

fn name_and_line(code: &TrustedCode) -> String {
    match code.line {
        Some(line) => format!("{} (line {line})", code.name),
        None => code.name.clone(),
    }
}
