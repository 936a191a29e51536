//! The labels of finite-state toolkits, in their text and in their drawings.
//!
//! The label `0` has two meanings. OpenFst numbers its labels, and 0 is the empty move. foma, HFST
//! and OpenFst with a symbol table print names, and there `0` is the digit. Only the rest of the
//! file can tell which was meant.

use crate::error::{Error, Result};
use crate::text::quote;

/// The names of an empty move.
pub(in crate::format) const EMPTY_LABELS: [&str; 4] =
    ["<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@"];

/// How foma and HFST write the symbols that would otherwise separate two fields.
const ESCAPES: [(&str, &str); 2] = [("@_SPACE_@", " "), ("@_TAB_@", "\t")];

/// The label for a symbol that cannot be written as it is, if there is one.
pub(super) fn escape(symbol: &str) -> Option<&'static str> {
    let (label, _) = ESCAPES.iter().find(|(_, escaped)| *escaped == symbol)?;
    Some(label)
}

/// The text of the symbol that a label stands for.
pub(super) fn unescape(label: &str) -> &str {
    match ESCAPES.iter().find(|(escape, _)| *escape == label) {
        Some((_, symbol)) => symbol,
        None => label,
    }
}

pub(in crate::format) fn is_number(label: &str) -> bool {
    label.bytes().all(|byte| byte.is_ascii_digit())
}

/// Labels such as `@_IDENTITY_SYMBOL_@` and flag diacritics, which do not stand for themselves.
pub(in crate::format) fn is_special(label: &str) -> bool {
    label.len() > 2 && label.starts_with('@') && label.ends_with('@')
}

/// Refuses any weight but zero, which is OpenFst's weight for "no cost".
pub(in crate::format) fn require_no_weight(field: &str) -> Result<()> {
    match field.parse::<f64>() {
        Ok(0.0) => Ok(()),
        Ok(_) => Err(Error::unsupported(format!(
            "this is not a plain acceptor: it has the weight {field}"
        ))
        .with_help("remove the weights, for example with `fstmap --map_type=rmweight`")),
        Err(_) => Err(Error::syntax(format!(
            "{} is neither a weight nor in the place of a label",
            quote(field)
        ))),
    }
}

/// What a file of AT&T text shows about its label `0`.
#[derive(Default)]
pub(super) struct Evidence {
    /// An empty move is written in some other way.
    pub(super) names_empty_move: bool,
    /// Some label is not a number.
    pub(super) has_name: bool,
    /// `0` stands in both columns of labels.
    pub(super) has_zero_twice: bool,
}

impl Evidence {
    /// Names in a single column show nothing: samelang 0.1 wrote them beside `0` for an empty move.
    pub(super) fn zero_is_digit(&self) -> bool {
        self.names_empty_move || (self.has_name && self.has_zero_twice)
    }
}
