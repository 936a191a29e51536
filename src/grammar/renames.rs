//! Tokens and modes that only changed their names. The old grammar is given the new names before it is compared.

use hashbrown::HashMap;

use super::model::{Atom, AtomKind, Emit, Expr, Grammar, Move};

/// Renames in `old`, and returns the old and new name of each renamed mode.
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

/// The tokens that may be one another: without the lexer, a literal cannot be told from the name that it has there.
pub(super) fn confusable(old: &Grammar, new: &Grammar) -> Vec<String> {
    let mut gains: std::collections::BTreeMap<&str, isize> = std::collections::BTreeMap::new();
    for (grammar, step) in
        [(old, -1), (new, 1)].into_iter().filter(|_| !(old.missing.is_empty() && new.missing.is_empty()))
    {
        let tokens =
            grammar.rules.iter().flat_map(|rule| rule.body.atoms()).filter(|atom| atom.kind == AtomKind::Token);
        tokens.for_each(|token| *gains.entry(&token.name).or_default() += step);
    }
    let kind = |name: &str, gain: isize| (name.starts_with('\''), gain.signum());
    let kinds: Vec<(bool, isize)> = gains.iter().map(|(name, &gain)| kind(name, gain)).collect();
    let is_traded =
        |&(name, &gain): &(&&str, &isize)| gain != 0 && kinds.contains(&(!name.starts_with('\''), -gain.signum()));
    gains.iter().filter(is_traded).map(|(name, _)| (*name).to_owned()).collect()
}
