//! The symbols that two automata are compared on.

use std::borrow::Cow;

use super::{Automaton, Kind};
use crate::alphabet::{Alphabet, Symbol};
use crate::error::{Error, Result};
use crate::question::{Expect, Options};

/// The symbols to compare on. It fails if the two cannot be compared as asked.
pub(crate) fn joint_alphabet<'a>(
    [left, right]: [&'a Automaton; 2],
    options: &Options,
) -> Result<Cow<'a, Alphabet>> {
    if (left.kind() == Kind::Acceptor) != (right.kind() == Kind::Acceptor) {
        let [left, right] = [left, right].map(|side| {
            if side.kind() == Kind::Acceptor {
                "accepts words"
            } else {
                "gives outputs"
            }
        });
        return Err(Error::usage(format!(
            "the left {left} and the right {right}, so they cannot be compared"
        )));
    }
    if left.kind() != Kind::Acceptor && options.expect != Expect::Same {
        return Err(Error::usage(format!(
            "--expect {} is for languages, not for machines with outputs",
            options.expect
        )));
    }
    options.require_whole_strings()?;
    let mut alphabet = match &options.alphabet {
        Some(symbols) => Cow::Owned(Alphabet::new(symbols.iter().cloned())),
        None if left.alphabet.holds(&right.alphabet) => Cow::Borrowed(&left.alphabet),
        None if right.alphabet.holds(&left.alphabet) => Cow::Borrowed(&right.alphabet),
        None => Cow::Owned(left.alphabet.join_classes(&right.alphabet)?),
    };
    let is_shared = |symbol: &Symbol| {
        left.alphabet
            .letter(symbol)
            .and(right.alphabet.letter(symbol))
            .is_some()
    };
    if options.shared_alphabet && !alphabet.symbols().iter().all(is_shared) {
        alphabet = Cow::Owned(Alphabet::new(
            alphabet
                .symbols()
                .iter()
                .filter(|&symbol| is_shared(symbol))
                .cloned(),
        ));
    }
    Ok(alphabet)
}
