//! State diagrams.

use crate::automaton::Automaton;
use crate::error::{Error, Result};

pub(super) fn write(_automaton: &Automaton) -> Result<String> {
    Err(Error::unsupported("diagrams are not supported"))
}
