//! Choosing the entry rules: those that count toward the verdict.

use std::collections::BTreeSet;

use super::diff::Diff;
use super::model::graph::Graph;
use super::model::{Grammar, Role, RuleId};
use super::pairing::{NEW, OLD, Pairing, Sides};
use crate::error::{Error, Result};
use crate::text::{listed, quote};

/// A rule is offered in place of an unknown name if it holds so many of its first letters.
const SUGGESTION_PREFIX: usize = 4;

/// Which rules count toward the verdict.
pub(crate) enum Entries<'a> {
    /// The start rule, the rules that no other uses, and the lexer.
    Default,
    /// These rules and modes. It is an error if neither side has one.
    Named(&'a [String]),
    /// Those of an earlier comparison, as far as they are still there.
    Like(&'a Diff),
}

impl Entries<'_> {
    /// The entry rules, each with its side.
    pub(super) fn choose(&self, sides: Sides, pairing: &Pairing) -> Result<Vec<(usize, RuleId)>> {
        let mut chosen = Vec::new();
        match self {
            Self::Default => {
                for side in [NEW, OLD] {
                    let rules = default_entries(sides, pairing, side);
                    chosen.extend(rules.into_iter().map(|rule| (side, rule)));
                }
            }
            Self::Named(names) => {
                for name in *names {
                    match find(sides, name) {
                        Some(rule) => chosen.push(rule),
                        None if sides[NEW].mode(name).is_some() => {}
                        None => return Err(unknown_rule(sides[NEW], name)),
                    }
                }
            }
            Self::Like(diff) => {
                let earlier = diff.rules.iter().filter(|rule| rule.entry);
                chosen.extend(earlier.filter_map(|rule| find(sides, &rule.name)));
            }
        }
        Ok(chosen)
    }
}

/// The rule of a name, on the new side if it is there. A flex definition is called `{NAME}`, and
/// may be named without the braces.
fn find(sides: Sides, name: &str) -> Option<(usize, RuleId)> {
    let on_either_side = |name: &str| {
        [NEW, OLD]
            .into_iter()
            .find_map(|side| Some((side, sides[side].find(name)?)))
    };
    on_either_side(name).or_else(|| on_either_side(&format!("{{{name}}}")))
}

/// The rules of one side that no other uses, and its start rule.
fn default_entries(sides: Sides, pairing: &Pairing, side: usize) -> Vec<RuleId> {
    let grammar = sides[side];
    // A file of nothing but fragments is there to be imported.
    let mut written = grammar.rules.iter().filter(|rule| rule.is_written());
    let is_library = written.all(|rule| rule.role == Role::Fragment);

    let mut entries = roots(grammar);
    entries.retain(|&id| {
        let rule = &grammar.rules[id];
        let can_be_entry = is_library || matches!(rule.role, Role::Syntax | Role::Terminal);
        // A core rule that is restated on one side alone is no part of the grammar until it is
        // used.
        let partner = pairing.partner(side, id);
        let is_core = partner.is_some_and(|other| !sides[1 - side].rules[other].is_written());
        rule.is_written() && can_be_entry && !is_core
    });
    entries.extend(grammar.start);
    entries
}

/// The rules that no other uses, in order. Of rules that use only one another, one is taken too, or
/// a change among them would go unseen.
fn roots(grammar: &Grammar) -> Vec<RuleId> {
    let graph = Graph::new(grammar);
    // A file whose first rule is a helper is written from the bottom up.
    let is_top_down = grammar
        .start
        .is_none_or(|start| graph.users[start.index()].is_empty());
    let height = |rule: RuleId| {
        let line = grammar.rules[rule].line()? as isize;
        Some(if is_top_down { -line } else { line })
    };
    let mut roots = Vec::new();
    for members in &graph.components {
        let inside: BTreeSet<&RuleId> = members.iter().collect();
        let mut users = members.iter().flat_map(|rule| &graph.users[rule.index()]);
        if users.all(|user| inside.contains(user)) {
            let members = members.iter().copied();
            roots.extend(members.max_by_key(|&rule| (Some(rule) == grammar.start, height(rule))));
        }
    }
    roots.sort_unstable();
    roots
}

fn unknown_rule(grammar: &Grammar, name: &str) -> Error {
    let written = grammar.rules.iter().filter(|rule| rule.is_written());
    let names: Vec<&str> = written.map(|rule| rule.name.as_str()).collect();
    let prefix: String = name
        .to_lowercase()
        .chars()
        .take(SUGGESTION_PREFIX)
        .collect();
    let mut near = names.clone();
    near.retain(|other| other.to_lowercase().contains(&prefix));
    let offered = if near.is_empty() { &names } else { &near };
    Error::usage(format!("neither version has a rule {}", quote(name)))
        .within(&grammar.origin)
        .with_help(format!("it has {}", listed(offered)))
}
