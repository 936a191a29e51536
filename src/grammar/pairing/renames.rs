//! Which tokens and modes of two versions are one and the same, whatever they are called.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use super::{NEW, OLD, Pairing};
use crate::grammar::Notation;
use crate::grammar::model::{Atom, AtomKind, Emit, Expr, Grammar, Move, Role, RuleId, Source};
use crate::grammar::plain::sentences::{Sentences, characters};

/// Gives the old grammar the new names of tokens and modes, and returns the old and new name of
/// each renamed mode.
pub(crate) fn align(old: &mut Grammar, new: &Grammar) -> Vec<(String, String)> {
    // The names of a lexer's tokens are its interface, unless the parser that uses them is compared
    // along with it.
    let tokens = if old.start.is_some() && new.start.is_some() {
        tokens(old, new)
    } else {
        HashMap::new()
    };
    let only = |one: &Grammar, other: &Grammar| -> Vec<String> {
        one.modes
            .iter()
            .filter(|mode| other.mode(&mode.name).is_none())
            .map(|mode| mode.name.clone())
            .collect()
    };
    let (gone, come) = (only(old, new), only(new, old));
    let modes: Vec<(String, String)> = if gone.len() == come.len() {
        gone.into_iter().zip(come).collect()
    } else {
        Vec::new()
    };

    rename_tokens(old, &tokens);
    let rename_mode = |name: &mut String| {
        _ = modes
            .iter()
            .find(|mode| mode.0 == *name)
            .map(|mode| name.clone_from(&mode.1))
    };
    for mode in &mut old.modes {
        rename_mode(&mut mode.name);
        for action in mode
            .entries
            .iter_mut()
            .map(|entry| &mut entry.action)
            .chain(&mut mode.at_end)
        {
            for step in &mut action.moves {
                if let Move::Set(name) | Move::Push(name) = step {
                    rename_mode(name);
                }
            }
        }
    }
    modes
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
            Expr::TokenExcept(others) => others.iter_mut().for_each(rename),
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
    let names = grammars.each_ref().map(|grammar| {
        grammar
            .vocabulary
            .iter()
            .map(|token| &token.0)
            .collect::<BTreeSet<_>>()
    });
    let (lost, fresh) = (&names[OLD] - &names[NEW], &names[NEW] - &names[OLD]);
    if lost.is_empty() || fresh.is_empty() || grammars.iter().any(|grammar| grammar.start.is_none())
    {
        return;
    }
    let [lost, mut fresh] = [(OLD, lost), (NEW, fresh)].map(|(side, names)| {
        let (grammar, sentences) = (&grammars[side], Sentences::new(&grammars[side], |_| 1));
        let rules = names.into_iter().filter_map(|name| grammar.find(name));
        let mut rules: Vec<_> = rules
            .filter_map(|rule| {
                Some((
                    rule,
                    characters(&sentences.shortest(&grammar.rules[rule].body)?),
                ))
            })
            .collect();
        rules.sort_by_key(|(rule, _)| grammar.rules[*rule].line());
        rules
    });
    let mut names = HashMap::new();
    for (old, text) in lost {
        let is_free =
            |new| pairing.partner(OLD, old).is_none() && pairing.partner(NEW, new).is_none();
        let is_partner = |&(new, ref own): &(RuleId, _)| {
            *own == text && (pairing.partner(OLD, old) == Some(new) || is_free(new))
        };
        if let Some(position) = fresh.iter().position(is_partner) {
            let (new, _) = fresh.remove(position);
            pairing.join(old, new);
            names.insert(
                grammars[OLD].rules[old].name.clone(),
                grammars[NEW].rules[new].name.clone(),
            );
        }
    }
    rename_tokens(&mut grammars[OLD], &names);
}

/// The new name of each token that has lost its name, where a token with a fresh name is defined in
/// the same way.
fn tokens(old: &Grammar, new: &Grammar) -> HashMap<String, String> {
    let names = [old, new].map(|grammar| {
        grammar
            .vocabulary
            .iter()
            .map(|token| &token.0)
            .collect::<hashbrown::HashSet<_>>()
    });
    let fresh = new
        .vocabulary
        .iter()
        .rev()
        .filter(|token| !names[0].contains(&token.0));
    let mut fresh: HashMap<u64, &String> = fresh.map(|token| (token.1, &token.0)).collect();
    let lost = old
        .vocabulary
        .iter()
        .filter(|token| !names[1].contains(&token.0));
    lost.filter_map(|token| Some((token.0.clone(), fresh.remove(&token.1)?.clone())))
        .collect()
}

/// The tokens that may be one another. Without the lexer, a literal cannot be told from the name
/// that it has there, so these are the literals and names of which a rule gained one kind and lost
/// the other.
pub(crate) fn confusable(old: &Grammar, new: &Grammar) -> Vec<String> {
    let mut tokens = Vec::new();
    if old.missing.is_empty() && new.missing.is_empty() {
        return tokens;
    }
    // The rules that one side alone has are taken together.
    let mut groups: BTreeMap<Option<&str>, BTreeMap<&str, isize>> = BTreeMap::new();
    for (grammar, other, step) in [(old, new, -1), (new, old, 1)] {
        for rule in &grammar.rules {
            let gains = groups
                .entry(other.find(&rule.name).map(|_| rule.name.as_str()))
                .or_default();
            let used = rule
                .body
                .atoms()
                .into_iter()
                .filter(|atom| atom.kind == AtomKind::Token && &*atom.name != "EOF");
            used.for_each(|token| *gains.entry(&token.name).or_default() += step);
        }
    }
    for gains in groups.values() {
        let kinds: BTreeSet<(bool, isize)> = gains
            .iter()
            .map(|(name, gain)| (name.starts_with('\''), gain.signum()))
            .collect();
        let traded = gains.iter().filter(|&(name, &gain)| {
            gain != 0 && kinds.contains(&(!name.starts_with('\''), -gain.signum()))
        });
        tokens.extend(traded.map(|(name, _)| (*name).to_owned()));
    }
    tokens
}

/// A terminal that both versions import from a module that was not found is a token like a declared
/// one.
pub(crate) fn declare_imports(grammars: &mut [Grammar; 2]) {
    let undefined = grammars[0]
        .rules
        .iter()
        .filter(|rule| rule.source == Source::Undefined && grammars[0].notation == Notation::Lark);
    let is_terminal = |name: &String| {
        name.rsplit_once('.')
            .is_some_and(|(_, own)| !own.contains(char::is_lowercase))
    };
    let names: Vec<String> = undefined
        .map(|rule| rule.name.clone())
        .filter(is_terminal)
        .collect();
    for name in names {
        if grammars[1].find(&name).is_some() {
            let token = Expr::atom(AtomKind::Token, &name);
            grammars.iter_mut().for_each(|grammar| {
                _ = grammar.define(&name, Role::Syntax, Source::Implied, token.clone())
            });
        }
    }
}
