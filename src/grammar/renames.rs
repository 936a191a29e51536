//! Which tokens and modes of two versions are one and the same, whatever they are called.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

use super::Notation;
use super::model::{Atom, AtomKind, Emit, Expr, Grammar, Move, Role, Source};

/// Gives the old grammar the new names of tokens and modes, and returns the old and new name of each renamed mode.
pub(super) fn align(old: &mut Grammar, new: &Grammar) -> Vec<(String, String)> {
    // The names of a lexer's tokens are its interface, unless the parser that uses them is compared along with it.
    let tokens = if old.start.is_some() && new.start.is_some() { tokens(old, new) } else { HashMap::new() };
    let only = |one: &Grammar, other: &Grammar| -> Vec<String> {
        one.modes.iter().filter(|mode| other.mode(&mode.name).is_none()).map(|mode| mode.name.clone()).collect()
    };
    let (gone, come) = (only(old, new), only(new, old));
    let modes: Vec<(String, String)> =
        if gone.len() == come.len() { gone.into_iter().zip(come).collect() } else { Vec::new() };

    let rename_token = |token: &mut Atom| _ = tokens.get(&*token.name).map(|name| token.name = name.as_str().into());
    for rule in old.rules.iter_mut().filter(|_| !tokens.is_empty()) {
        rule.body.rewrite(&mut |expr| match expr {
            Expr::Atom(token) if token.kind == AtomKind::Token => rename_token(token),
            Expr::TokenExcept(others) => others.iter_mut().for_each(rename_token),
            _ => {}
        });
    }
    old.vocabulary.iter_mut().for_each(|token| _ = tokens.get(&token.0).map(|name| token.0.clone_from(name)));
    let rename_mode =
        |name: &mut String| _ = modes.iter().find(|mode| mode.0 == *name).map(|mode| name.clone_from(&mode.1));
    for mode in &mut old.modes {
        rename_mode(&mut mode.name);
        for action in mode.entries.iter_mut().map(|entry| &mut entry.action).chain(&mut mode.at_end) {
            if let Emit::Token(shown) = &mut action.emit {
                let end = if tokens.contains_key(shown) { shown.len() } else { shown.rfind('@').unwrap_or(0) };
                tokens.get(&shown[..end]).into_iter().for_each(|name| shown.replace_range(..end, name));
            }
            for step in &mut action.moves {
                if let Move::Set(name) | Move::Push(name) = step {
                    rename_mode(name);
                }
            }
        }
    }
    modes
}

/// The new name of each token that has lost its name, where a token with a fresh name is defined in the same way.
fn tokens(old: &Grammar, new: &Grammar) -> HashMap<String, String> {
    let names =
        [old, new].map(|grammar| grammar.vocabulary.iter().map(|token| &token.0).collect::<hashbrown::HashSet<_>>());
    let fresh = new.vocabulary.iter().rev().filter(|token| !names[0].contains(&token.0));
    let mut fresh: HashMap<u64, &String> = fresh.map(|token| (token.1, &token.0)).collect();
    let lost = old.vocabulary.iter().filter(|token| !names[1].contains(&token.0));
    lost.filter_map(|token| Some((token.0.clone(), fresh.remove(&token.1)?.clone()))).collect()
}

/// The tokens that may be one another. Without the lexer, a literal cannot be told from the name that it has there,
/// so these are the literals and names of which a rule gained one kind and lost the other.
pub(super) fn confusable(old: &Grammar, new: &Grammar) -> Vec<String> {
    let mut tokens = Vec::new();
    if old.missing.is_empty() && new.missing.is_empty() {
        return tokens;
    }
    // The rules that one side alone has are taken together.
    let mut groups: BTreeMap<Option<&str>, BTreeMap<&str, isize>> = BTreeMap::new();
    for (grammar, other, step) in [(old, new, -1), (new, old, 1)] {
        for rule in &grammar.rules {
            let gains = groups.entry(other.find(&rule.name).map(|_| rule.name.as_str())).or_default();
            let used =
                rule.body.atoms().into_iter().filter(|atom| atom.kind == AtomKind::Token && &*atom.name != "EOF");
            used.for_each(|token| *gains.entry(&token.name).or_default() += step);
        }
    }
    for gains in groups.values() {
        let kinds: BTreeSet<(bool, isize)> =
            gains.iter().map(|(name, gain)| (name.starts_with('\''), gain.signum())).collect();
        let traded = gains
            .iter()
            .filter(|&(name, &gain)| gain != 0 && kinds.contains(&(!name.starts_with('\''), -gain.signum())));
        tokens.extend(traded.map(|(name, _)| (*name).to_owned()));
    }
    tokens
}

/// A terminal that both versions import from a module that was not found is a token like a declared one.
pub(super) fn declare_imports(grammars: &mut [Grammar; 2]) {
    let undefined = grammars[0]
        .rules
        .iter()
        .filter(|rule| rule.source == Source::Undefined && grammars[0].notation == Notation::Lark);
    let is_terminal = |name: &String| name.rsplit_once('.').is_some_and(|(_, own)| !own.contains(char::is_lowercase));
    let names: Vec<String> = undefined.map(|rule| rule.name.clone()).filter(is_terminal).collect();
    for name in names {
        if grammars[1].find(&name).is_some() {
            let token = Expr::atom(AtomKind::Token, &name);
            grammars
                .iter_mut()
                .for_each(|grammar| _ = grammar.define(&name, Role::Syntax, Source::Implied, token.clone()));
        }
    }
}
