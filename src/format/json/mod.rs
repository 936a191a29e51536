//! Automata as JSON.

use super::ReadOptions;
use crate::automaton::Automaton;
use crate::error::{Error, Result};

pub(super) fn read(_text: &str, _options: &ReadOptions) -> Result<Automaton> {
    Err(Error::unsupported("JSON automata are not supported"))
}

pub(super) fn write(_automaton: &Automaton) -> Result<String> {
    Err(Error::unsupported("JSON automata are not supported"))
}
