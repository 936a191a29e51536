//! PCRE without UTF, which is how PHP runs it without the modifier `u`.
//!
//! The pattern is then a row of bytes, so `é+` repeats only the last byte of `é`. The parser still
//! moves through the text as it was written, which keeps the places of errors right, but it passes
//! a character one byte at a time. Each byte stands for the code point with its number, as it does
//! for PCRE's `\p` and `\h`.

use super::parser::Parser;
use crate::alphabet::CharSet;
use crate::error::Error;
use crate::regex::tree::Node;

pub(super) const LAST_BYTE: u32 = 0xff;

impl Parser<'_> {
    pub(super) fn peek_byte(&self) -> Option<char> {
        let byte = self.rest().as_bytes().get(self.bytes_passed)?;
        Some(char::from(*byte))
    }

    /// The offset moves on only with the last byte of a character. Until then the rest of the text
    /// begins with that character, so nothing is taken for syntax, which is all ASCII.
    pub(super) fn pass_byte(&mut self) {
        self.bytes_passed += 1;
        if self.rest().is_char_boundary(self.bytes_passed) {
            self.at += self.bytes_passed;
            self.bytes_passed = 0;
        }
    }

    /// The error for something that PCRE has only in UTF mode.
    pub(super) fn needs_utf(&self, at: usize, message: String) -> Error {
        let help = "add the modifier u, so that the pattern reads characters and not bytes";
        self.error(at, message).with_help(help)
    }
}

/// Takes all that is no byte out of the sets.
pub(super) fn keep_only_bytes(node: &mut Node) {
    if let Node::Set(set) = node
        && set
            .ranges()
            .last()
            .is_some_and(|&(_, high)| high > LAST_BYTE)
    {
        *node = Node::set(set.intersect(&CharSet::range(0, LAST_BYTE)));
    }
    for child in node.children_mut() {
        keep_only_bytes(child);
    }
}
