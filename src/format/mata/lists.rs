//! The lists on a line of Mata's format. A list of states may also be a formula: `!q1 & !q2` is
//! every state but those two.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::formula::{Formula, constant};
use crate::automaton::{Builder, State};
use crate::error::Result;

/// The words of a line. Just those that were in double quotes are [`Cow::Owned`].
pub(super) fn tokens(mut rest: &str) -> impl Iterator<Item = Cow<'_, str>> {
    std::iter::from_fn(move || {
        let (token, after) = first_token(rest.trim_start())?;
        rest = after;
        Some(token)
    })
}

/// The word that `text` begins with, and the rest.
#[inline]
fn first_token(text: &str) -> Option<(Cow<'_, str>, &str)> {
    if text.is_empty() {
        return None;
    }
    let Some(quoted) = text.strip_prefix('"') else {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        return Some((word.into(), rest));
    };
    let mut word = String::new();
    let mut chars = quoted.chars();
    while let Some(c) = chars.next() {
        match c {
            '"' => break,
            // A backslash keeps the next character.
            '\\' => word.extend(chars.next()),
            _ => word.push(c),
        }
    }
    Some((word.into(), chars.as_str()))
}

pub(super) fn is_plain_name(name: &str) -> bool {
    name.chars().all(|c| c.is_alphanumeric() || c == '_')
}

pub(super) fn is_formula(list: &str) -> bool {
    !list.contains('"') && (list.contains(['!', '&', '|', '(']) || constant(list.trim()).is_some())
}

/// The names in a list or a formula. A formula with an error has none.
pub(super) fn mentioned_names(list: &str) -> Vec<Cow<'_, str>> {
    if !is_formula(list) {
        return tokens(list).collect();
    }
    match Formula::parse(list) {
        Ok(formula) => formula.variables().map(Cow::from).collect(),
        Err(_) => Vec::new(),
    }
}

/// The states in a list, or those that make a formula true when they alone are true.
pub(super) fn chosen_states(list: &str, builder: &mut Builder) -> Result<Vec<State>> {
    if !is_formula(list) {
        return Ok(tokens(list).map(|name| builder.state(&name)).collect());
    }
    let formula = Formula::parse(list)?;
    let variables: HashSet<&str> = formula.variables().collect();
    let (named, unnamed): (Vec<State>, Vec<State>) = builder
        .states()
        .partition(|&state| variables.contains(builder.name(state)));
    // For any state that the formula does not name, all its variables are false.
    let holds_for_unnamed = formula.evaluate(1, |_| &[0])[0] & 1 == 1;
    let mut states = if holds_for_unnamed {
        unnamed
    } else {
        Vec::new()
    };
    // Long formulas are all `!p & !q & ...`, which no named state satisfies. The loop below would
    // take quadratic time to find that out.
    let is_negated_state = |part: &str| {
        let name = part.trim().strip_prefix('!');
        name.is_some_and(|name| builder.find(name).is_some())
    };
    if list.split('&').all(is_negated_state) {
        return Ok(states);
    }
    // Each bit of a word is the case in which one state of the block is true.
    for block in named.chunks(u64::BITS as usize) {
        let mut values: HashMap<&str, [u64; 1]> = HashMap::with_capacity(block.len());
        for (bit, &state) in block.iter().enumerate() {
            values.insert(builder.name(state), [1 << bit]);
        }
        let truth = formula.evaluate(1, |name| values.get(name).unwrap_or(&[0]))[0];
        for (bit, &state) in block.iter().enumerate() {
            if truth >> bit & 1 == 1 {
                states.push(state);
            }
        }
    }
    Ok(states)
}
