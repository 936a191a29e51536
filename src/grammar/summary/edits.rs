//! What happened to the text of a rule, and the id by which that edit can be accepted.
//!
//! Users store ids in `samelang.toml`. So every piece of text that goes into a fingerprint here
//! must stay as it is, and that includes the `Debug` output of `Emit` and `Move`.

use std::collections::BTreeSet;

use crate::grammar::Notation;
use crate::grammar::diff::Edit;
use crate::grammar::model::{Entry, Expr, Grammar, Role, Rule, RuleId, Source, fingerprint};
use crate::grammar::pairing::{NEW, OLD, Pairing, Sides};
use crate::grammar::read::GAP;

/// A rule on the sides that have it.
pub(super) type Slot = [Option<RuleId>; 2];

pub(super) struct Edits<'a> {
    /// The grammars as they were written.
    pub(super) written: Sides<'a>,
    pub(super) pairing: &'a Pairing,
}

impl Edits<'_> {
    pub(super) fn kind(&self, slot: Slot) -> Edit {
        match slot {
            [Some(old), Some(new)] if self.is_edited([old, new]) => Edit::Edited,
            [Some(_), Some(_)] => Edit::Unedited,
            [None, _] => Edit::Added,
            [_, None] => Edit::Removed,
        }
    }

    /// A rule is also edited if a literal in it is, or its action, or its shape.
    fn is_edited(&self, rules: [RuleId; 2]) -> bool {
        let paired = |old, new| self.pairing.partner(OLD, old) == Some(new);
        let shapes = [OLD, NEW].map(|side| self.written[side].rules[rules[side]].shape.as_deref());
        let is_reshaped = matches!(shapes, [Some(old), Some(new)] if !old.mirrors(new, &paired));
        let [old, new] =
            [OLD, NEW].map(|side| literals_and_actions(self.written[side], rules[side]));
        self.pairing.is_edited(self.written, rules) || old != new || is_reshaped
    }

    pub(super) fn id(&self, slot: Slot) -> String {
        let versions = |describe: fn(&Grammar, RuleId) -> u64| {
            [OLD, NEW].map(|side| Some(describe(self.written[side], slot[side]?)))
        };
        let whole = versions(whole_text);
        // An edit of a flex action may leave its outline as it was.
        if whole[OLD] == whole[NEW] && self.written[NEW].notation == Notation::Flex {
            return edit_id(versions(literals_and_actions));
        }
        edit_id(whole)
    }
}

/// The id of an edit, from a fingerprint of each version that there is.
pub(super) fn edit_id(versions: [Option<u64>; 2]) -> String {
    let pieces = versions.map(|version| version.unwrap_or(0).to_string());
    format!("{:08x}", fingerprint(pieces) >> 32)
}

/// A fingerprint of the unnamed terminals in a rule, and of its actions.
fn literals_and_actions(grammar: &Grammar, rule: RuleId) -> u64 {
    let mut pieces = Vec::new();
    grammar.rules[rule].body.walk(&mut |expr| {
        if let Expr::Rule(used) = *expr
            && is_literal(&grammar.rules[used])
        {
            pieces.push(grammar.rules[used].name.clone());
        }
    });
    pieces.extend(actions(grammar, rule));
    fingerprint(pieces)
}

/// The reader makes up a rule for each unnamed terminal, and names it by its text.
fn is_literal(rule: &Rule) -> bool {
    rule.source == Source::Implied
        && !rule.name.starts_with(char::is_alphabetic)
        && rule.name != GAP
}

/// A fingerprint of all of a rule.
fn whole_text(grammar: &Grammar, rule: RuleId) -> u64 {
    let mut pieces = Vec::new();
    let body = &grammar.rules[rule].body;
    body.walk(&mut |expr| describe_node(grammar, expr, &mut pieces));
    match grammar.outlines.get(&rule) {
        Some(outlines) => pieces.extend(outlines.iter().cloned()),
        None => pieces.extend(actions(grammar, rule)),
    }
    fingerprint(pieces)
}

/// Adds the pieces for one expression, without its children.
fn describe_node(grammar: &Grammar, expr: &Expr, pieces: &mut Vec<String>) {
    match expr {
        Expr::Rule(used) => pieces.push(grammar.rules[*used].name.clone()),
        Expr::Chars(set) => {
            for (low, high) in set.ranges() {
                pieces.push(format!("{low}-{high}"));
            }
        }
        Expr::Atom(atom) => pieces.push(atom.name.to_string()),
        Expr::TokenExcept(tokens) => {
            for token in tokens {
                pieces.push(format!("~{}", token.name));
            }
        }
        Expr::Repeat(_, count) => {
            let max = count.max.map_or(-1, i64::from);
            pieces.push(format!("{},{max},{}", count.min, count.lazy));
        }
        Expr::Seq(items) => pieces.push(format!("seq {}", items.len())),
        Expr::Alt(items) => pieces.push(format!("alt {}", items.len())),
        Expr::Minus(_) => pieces.push("minus".to_owned()),
    }
}

/// What a lexer rule does with a match, in any mode.
fn actions(grammar: &Grammar, rule: RuleId) -> BTreeSet<String> {
    if grammar.rules[rule].role != Role::Lexeme {
        return BTreeSet::new();
    }
    let describe = |entry: &Entry| {
        let action = &entry.action;
        format!(
            "{} {:?} {:?} {}",
            entry.line_start, action.emit, action.moves, action.code
        )
    };
    let entries = grammar.entries().filter(|entry| entry.rule == rule);
    entries.map(describe).collect()
}
