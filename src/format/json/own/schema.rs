//! The layout of the file, for serde.

use serde::{Deserialize, Serialize};

use crate::automaton::Kind;
use crate::format::json::values::Name;

pub(super) const FORMAT: &str = "samelang-automaton";
pub(super) const VERSION: u64 = 1;

/// Read before the rest, which a later version may lay out differently.
#[derive(Deserialize)]
pub(super) struct Header {
    pub(super) format: Option<String>,
    pub(super) version: Option<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    #[serde(rename = "format")]
    _format: Option<String>,
    #[serde(rename = "version")]
    _version: Option<u64>,
    pub(super) kind: Option<Kind>,
    pub(super) alphabet: Option<Vec<SymbolEntry>>,
    pub(super) states: Vec<StateEntry<Name>>,
    pub(super) transitions: Vec<TransitionEntry<Name, LabelEntry>>,
}

/// `N` is the type of a name, which differs between reading and writing.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a state, such as {\"name\": \"q0\"}")]
pub(super) struct StateEntry<N> {
    pub(super) name: N,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) start: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) accepting: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) output: Option<N>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) position: Option<(f64, f64)>,
}

/// `N` is the type of a name, and `R` that of the label.
#[derive(Deserialize, Serialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a transition, with \"from\", \"read\" and \"to\""
)]
pub(super) struct TransitionEntry<N, R> {
    pub(super) from: N,
    pub(super) read: R,
    pub(super) to: N,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) output: Option<N>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a symbol, such as \"a\"")]
pub(super) enum SymbolEntry {
    Text(Name),
    /// JSON text cannot hold a lone surrogate.
    CodePoint(CodePoint),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CodePoint {
    pub(super) code_point: u32,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "expected a symbol, or a list of symbols that are read in turn: [] for an empty \
                 move"
)]
pub(super) enum LabelEntry {
    Word(Vec<SymbolEntry>),
    One(SymbolEntry),
}
