//! Refusing to write an automaton in a format that would change what it does.

use super::options::Format;
use crate::alphabet::Symbol;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::text::quote;

/// The error for a format that has no way to express `what`.
pub(super) fn cannot_hold(format: Format, what: &str) -> Error {
    Error::unsupported(format!("the {format} format cannot hold {what}"))
        .with_help("table, dot and json can")
}

/// Refuses a conversion if the format has no way to write one of the symbols.
pub(super) fn require_symbols(
    automaton: &Automaton,
    format: Format,
    can_write: impl Fn(&Symbol) -> bool,
) -> Result<()> {
    for symbol in automaton.alphabet() {
        if surrogate(symbol).is_some() {
            let message = format!("a text file cannot hold the surrogate {symbol}");
            return Err(Error::unsupported(message));
        }
        if !can_write(symbol) {
            let what = format!("the symbol {}", quote(&symbol.to_string()));
            return Err(cannot_hold(format, &what));
        }
    }
    Ok(())
}

/// The code point of a symbol that is half of a UTF-16 pair, and so has no form in UTF-8.
pub(super) fn surrogate(symbol: &Symbol) -> Option<u32> {
    symbol
        .code_point()
        .filter(|&code| char::from_u32(code).is_none())
}
