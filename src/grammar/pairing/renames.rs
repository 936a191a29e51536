//! Which tokens and modes of two versions are one and the same, whatever they are called.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::rules::Pairing;
use super::sides::{NEW, OLD};
use crate::grammar::Notation;
use crate::grammar::model::{Atom, AtomKind, Emit, Expr, Grammar, Move, Role, RuleId, Source};
use crate::grammar::plain::sentences::{Sentences, characters};

/// Gives the old grammar the new names of tokens and modes, and returns the old and new name of
/// each renamed mode.
pub(crate) fn align(old: &mut Grammar, new: &Grammar) -> Vec<(String, String)> {
    // The names of a lexer's tokens are its interface, unless the parser that uses them is compared
    // along with it.
    if old.start.is_some() && new.start.is_some() {
        let tokens = renamed_tokens(old, new);
        rename_tokens(old, &tokens);
    }
    let modes = renamed_modes(old, new);
    rename_modes(old, &modes);
    modes
}

/// The modes that went, in order with those that came, if there are as many of each.
fn renamed_modes(old: &Grammar, new: &Grammar) -> Vec<(String, String)> {
    let only_in = |one: &Grammar, other: &Grammar| -> Vec<String> {
        let names = one.modes.iter().map(|mode| &mode.name);
        names
            .filter(|name| other.mode(name).is_none())
            .cloned()
            .collect()
    };
    let removed = only_in(old, new);
    let added = only_in(new, old);
    if removed.len() != added.len() {
        return Vec::new();
    }
    removed.into_iter().zip(added).collect()
}

fn rename_modes(grammar: &mut Grammar, names: &[(String, String)]) {
    let rename = |name: &mut String| {
        if let Some((_, new)) = names.iter().find(|(old, _)| old == name) {
            name.clone_from(new);
        }
    };
    for mode in &mut grammar.modes {
        rename(&mut mode.name);
        let actions = mode.entries.iter_mut().map(|entry| &mut entry.action);
        for action in actions.chain(&mut mode.at_end) {
            for step in &mut action.moves {
                if let Move::Set(name) | Move::Push(name) = step {
                    rename(name);
                }
            }
        }
    }
}

/// The new name of each token that has lost its name, where a token with a fresh name is defined in
/// the same way.
fn renamed_tokens(old: &Grammar, new: &Grammar) -> HashMap<String, String> {
    let old_names: HashSet<&String> = token_names(old).collect();
    let new_names: HashSet<&String> = token_names(new).collect();
    let mut fresh_by_definition: HashMap<u64, &String> = HashMap::new();
    for (name, definition) in &new.vocabulary {
        if !old_names.contains(name) {
            fresh_by_definition.entry(*definition).or_insert(name);
        }
    }
    let mut renamed = HashMap::new();
    for (name, definition) in &old.vocabulary {
        if !new_names.contains(name)
            && let Some(fresh) = fresh_by_definition.remove(definition)
        {
            renamed.insert(name.clone(), fresh.clone());
        }
    }
    renamed
}

fn token_names(grammar: &Grammar) -> impl Iterator<Item = &String> {
    grammar.vocabulary.iter().map(|(name, _)| name)
}

fn rename_tokens(grammar: &mut Grammar, names: &HashMap<String, String>) {
    if names.is_empty() {
        return;
    }
    let rename = |token: &mut Atom| {
        if let Some(name) = names.get(&*token.name) {
            token.name = name.as_str().into();
        }
    };
    for rule in &mut grammar.rules {
        rule.body.rewrite(&mut |expr| match expr {
            Expr::Atom(token) if token.kind == AtomKind::Token => rename(token),
            Expr::TokenExcept(excluded) => {
                for token in excluded {
                    rename(token);
                }
            }
            _ => {}
        });
    }
    for (token, _) in &mut grammar.vocabulary {
        if let Some(name) = names.get(token) {
            token.clone_from(name);
        }
    }
    for entry in grammar.modes.iter_mut().flat_map(|mode| &mut mode.entries) {
        if let Emit::Token(shown) = &mut entry.action.emit {
            // What follows an `@` is the channel.
            let end = if names.contains_key(shown) {
                shown.len()
            } else {
                shown.rfind('@').unwrap_or(0)
            };
            if let Some(name) = names.get(&shown[..end]) {
                shown.replace_range(..end, name);
            }
        }
    }
}

/// Renames each token that has lost its name to one with a fresh name and the same least text.
///
/// This is only a guess, but a safe one: a grammar accepts the same texts whatever its tokens are
/// called.
pub(crate) fn follow_respelled_tokens(grammars: &mut [Grammar; 2], pairing: &mut Pairing) {
    let [old_grammar, new_grammar] = grammars;
    let old_names: BTreeSet<&String> = token_names(old_grammar).collect();
    let new_names: BTreeSet<&String> = token_names(new_grammar).collect();
    let lost = &old_names - &new_names;
    let fresh = &new_names - &old_names;
    let have_parsers = old_grammar.start.is_some() && new_grammar.start.is_some();
    if lost.is_empty() || fresh.is_empty() || !have_parsers {
        return;
    }

    let mut fresh = least_texts(new_grammar, fresh);
    let mut names = HashMap::new();
    for (old, old_text) in least_texts(old_grammar, lost) {
        let may_pair = |new: RuleId| match pairing.partner(OLD, old) {
            Some(partner) => partner == new,
            None => pairing.partner(NEW, new).is_none(),
        };
        let found = fresh
            .iter()
            .position(|(new, text)| *text == old_text && may_pair(*new));
        if let Some(position) = found {
            let (new, _) = fresh.remove(position);
            pairing.join(old, new);
            names.insert(
                old_grammar.rules[old].name.clone(),
                new_grammar.rules[new].name.clone(),
            );
        }
    }
    rename_tokens(old_grammar, &names);
}

/// The rule of each of these tokens with its least text, in the order of the file.
fn least_texts(grammar: &Grammar, tokens: BTreeSet<&String>) -> Vec<(RuleId, Vec<u32>)> {
    let sentences = Sentences::new(grammar, |_| 1);
    let mut texts = Vec::new();
    for name in tokens {
        if let Some(rule) = grammar.find(name)
            && let Some(text) = sentences.shortest(&grammar.rules[rule].body)
        {
            texts.push((rule, characters(&text)));
        }
    }
    texts.sort_by_key(|&(rule, _)| grammar.rules[rule].line());
    texts
}

/// The tokens that may be one another. Without the lexer, a literal cannot be told from the name
/// that it has there, so these are the literals and names of which a rule gained one kind and lost
/// the other.
pub(crate) fn confusable(old: &Grammar, new: &Grammar) -> Vec<String> {
    if old.missing.is_empty() && new.missing.is_empty() {
        return Vec::new();
    }
    // By rule and token, the mentions that were gained. The rules that one side alone has are taken
    // together, under `None`.
    let mut gains_by_rule: BTreeMap<Option<&str>, BTreeMap<&str, isize>> = BTreeMap::new();
    for (grammar, other, sign) in [(old, new, -1), (new, old, 1)] {
        for rule in &grammar.rules {
            let shared_name = other.find(&rule.name).map(|_| rule.name.as_str());
            let gains = gains_by_rule.entry(shared_name).or_default();
            for atom in rule.body.atoms() {
                if atom.is_ordinary_token() {
                    *gains.entry(&atom.name).or_default() += sign;
                }
            }
        }
    }

    let is_literal = |name: &str| name.starts_with('\'');
    let mut tokens = Vec::new();
    for gains in gains_by_rule.values() {
        let trends: BTreeSet<(bool, isize)> = gains
            .iter()
            .map(|(name, gain)| (is_literal(name), gain.signum()))
            .collect();
        for (&name, &gain) in gains {
            let opposite_trend = (!is_literal(name), -gain.signum());
            if gain != 0 && trends.contains(&opposite_trend) {
                tokens.push(name.to_owned());
            }
        }
    }
    tokens
}

/// A terminal that both versions import from a module that was not found is a token like a declared
/// one.
pub(crate) fn declare_imports(grammars: &mut [Grammar; 2]) {
    if grammars[OLD].notation != Notation::Lark {
        return;
    }
    for id in grammars[OLD].rules.indices() {
        let rule = &grammars[OLD].rules[id];
        let is_missing = rule.source == Source::Undefined && is_imported_terminal(&rule.name);
        if is_missing && grammars[NEW].find(&rule.name).is_some() {
            let name = rule.name.clone();
            for grammar in grammars.iter_mut() {
                let token = Expr::atom(AtomKind::Token, &name);
                grammar.define(&name, Role::Syntax, Source::Implied, token);
            }
        }
    }
}

/// Whether a name is like `module.NAME`.
fn is_imported_terminal(name: &str) -> bool {
    name.rsplit_once('.')
        .is_some_and(|(_, own)| !own.contains(char::is_lowercase))
}
