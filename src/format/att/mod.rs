//! AT&T text, as OpenFst and foma print it: `source target label` for an edge, and a state alone if it is final.

mod edges;
mod read;
mod write;

pub(super) use read::read;
pub(crate) use read::stream;
pub(super) use write::write;

/// The labels of an empty move.
const EMPTY_LABELS: [&str; 5] = ["0", "<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@"];

/// How foma and HFST write the symbols that would otherwise part two fields.
const BLANK_LABELS: [(&str, &str); 2] = [("@_SPACE_@", " "), ("@_TAB_@", "\t")];

/// Labels such as `@_IDENTITY_SYMBOL_@` and flag diacritics, which do not stand for themselves.
fn is_special(label: &str) -> bool {
    label.len() > 2 && label.starts_with('@') && label.ends_with('@')
}
