//! The order of the rules and of the start conditions, as residue that is inert unless code can
//! tell.
//!
//! `words` is always every token of the actions and of the code around them.

use std::collections::BTreeSet;

use super::action::{Actions, mode_arguments};
use super::host::Host;
use super::items;
use super::layout::{Place, Rule};
use crate::grammar::model::fingerprint;
use crate::grammar::model::residue::Residue;
use crate::grammar::read::code;

/// The names by which code sees the numbers of the rules.
const RULE_NUMBERS: [&str; 2] = ["yy_act", "YY_NUM_RULES"];

/// The names by which code sees the number of a start condition.
const CONDITION_NUMBERS: [&str; 4] = ["YY_START", "YYSTATE", "yy_top_state", "yy_start"];

/// One piece for each rule.
pub(super) fn of_rules(rules: &[Rule], host: &Host, words: &[&str]) -> Vec<Residue> {
    let is_inert = !depends_on_rule_order(rules, host, words);
    let mut residue = Vec::new();
    for rule in rules {
        let mut written = items::tokens(rule.code.unwrap_or("|"));
        written.push(rule.text);
        let piece = Residue::code("the rules as they are written", fingerprint(written));
        residue.push(Residue {
            is_inert,
            ..piece.at(&rule.source)
        });
    }
    residue
}

/// Whether an action can matter by where it stands, or without its rule ever matching: as the
/// target of a jump, by a directive that reaches past it, or since rules are told by their numbers
/// or run on into one another.
fn depends_on_rule_order(rules: &[Rule], host: &Host, words: &[&str]) -> bool {
    if host.defines_macro("YY_BREAK")
        || host.has_code(Place::BetweenRules)
        || words.iter().any(|word| RULE_NUMBERS.contains(word))
    {
        return true;
    }
    let targets: BTreeSet<&str> = following(words, "goto").collect();
    let is_label = |pair: &[&str]| matches!(pair, [name, ":"] if targets.contains(name));
    let mut actions = rules.iter().filter_map(|rule| rule.code).map(code::tokens);
    actions.any(|action| has_open_directive(&action) || action.windows(2).any(is_label))
}

/// Whether an action has any directive other than conditionals that it closes itself.
fn has_open_directive(action: &[&str]) -> bool {
    let mut depth = 0;
    for directive in following(action, "#") {
        match directive {
            "if" | "ifdef" | "ifndef" => depth += 1,
            "endif" if depth > 0 => depth -= 1,
            "else" | "elif" if depth > 0 => {}
            _ => return true,
        }
    }
    depth > 0
}

/// Start conditions are numbered as they are declared, which matters if code uses the numbers.
pub(super) fn of_conditions(actions: &Actions, words: &[&str]) -> Residue {
    let is_mode_name = |argument: &[&str]| {
        let is_filler = |word| matches!(word, "(" | ")" | "," | "yyscanner");
        let is_mode = |word| word == "0" || actions.is_mode(word);
        argument
            .iter()
            .all(|&word| is_filler(word) || is_mode(word))
    };
    let uses_numbers = words.iter().any(|word| CONDITION_NUMBERS.contains(word))
        || following(words, "return").any(|word| actions.is_mode(word))
        || !mode_arguments(words).into_iter().all(is_mode_name);
    let order = fingerprint(actions.conditions.iter().map(|condition| condition.name));
    Residue {
        is_inert: !uses_numbers,
        ..Residue::code("the order of the start conditions", order)
    }
}

/// The word after each occurrence of `keyword`.
fn following<'a>(words: &[&'a str], keyword: &str) -> impl Iterator<Item = &'a str> {
    let pairs = words.windows(2).filter(move |pair| pair[0] == keyword);
    pairs.map(|pair| pair[1])
}
