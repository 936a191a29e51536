//! Flags that are set inside a pattern: `(?i)`, `(?-i)` and `(?i:...)`.

use super::flags::ASCII_AND_UNICODE;
use super::parser::Parser;
use crate::error::Result;
use crate::question::Dialect::{Go, Pcre, Python};
use crate::regex::syntax::versions::Change::AsciiFlags;
use crate::text::quote;

/// The flags that PCRE's `(?^)` turns off.
const RESET_BY_CARET: &str = "imnsx";

/// The flags of one `(?...)` or `(?...:`, as they are written.
struct Change<'a> {
    /// Such as `im-s`.
    letters: &'a str,
    has_body: bool,
}

impl<'a> Parser<'a> {
    /// Reads and applies flags up to a `)` or a `:`, and says whether a body follows.
    pub(super) fn inline_flags(&mut self, start: usize) -> Result<bool> {
        let was_ascii = !self.flags.unicode;
        let change = self.apply_letters(start)?;
        if matches!(self.dialect, Python | Go) && change.letters.ends_with('-') {
            return Err(self.error(start, "a flag must follow the -"));
        }
        if self.dialect == Python
            && let Some(fault) = self.fault_in_python(&change, was_ascii, start)
        {
            return Err(self.error(start, fault));
        }
        if !change.has_body {
            self.preamble_end = self.at;
        }
        Ok(change.has_body)
    }

    fn apply_letters(&mut self, start: usize) -> Result<Change<'a>> {
        let dialect = self.dialect;
        let first_letter = self.at;
        let is_reset = dialect == Pcre && self.eat("^");
        if is_reset {
            for letter in RESET_BY_CARET.chars() {
                self.flags.set(letter, false);
            }
            self.flags.restricted_case = false;
        }

        // Letters turn their flags on until a `-` is met.
        let mut on = true;
        loop {
            self.skip_spaces_in_java();
            let at = self.at;
            let Some(letter) = self.bump() else {
                return Err(self.error(start, "this group is never closed"));
            };
            match letter {
                ')' | ':' => {
                    return Ok(Change {
                        letters: &self.source[first_letter..at],
                        has_body: letter == ':',
                    });
                }
                '-' if on && !is_reset => on = false,
                'x' if dialect == Pcre && on && self.eat("x") => {
                    self.flags.verbose = true;
                    self.flags.verbose_classes = true;
                }
                'a' if dialect == Pcre && self.has(AsciiFlags) => {
                    let class = self.take_up_to(1, |c| "DSWPT".contains(c));
                    self.flags.ascii.set(class.chars().next(), on);
                }
                _ => {
                    let is_known = self.flags.set(letter, on);
                    if !is_known {
                        // In a pattern of bytes, `letter` may be only the first of a character.
                        let written: String = self.source[at..].chars().take(1).collect();
                        let shown = quote(&written);
                        let dialect = self.dialect_name();
                        let message = format!(
                            "{shown} is not a flag or a kind of group in the {dialect} dialect"
                        );
                        return Err(self.error(at, message));
                    }
                }
            }
        }
    }

    /// Why Python refuses a change, if it does. One without a body applies to the whole pattern.
    fn fault_in_python(
        &self,
        change: &Change,
        was_ascii: bool,
        start: usize,
    ) -> Option<&'static str> {
        let letters = change.letters;
        let (added, removed) = letters.split_once('-').unwrap_or((letters, ""));
        let is_global = !change.has_body;
        if added.contains('u') && (added.contains('a') || is_global && was_ascii) {
            Some(ASCII_AND_UNICODE)
        } else if added.contains(|letter| removed.contains(letter)) {
            Some("a flag is turned both on and off")
        } else if is_global && (added.is_empty() || letters.contains('-')) {
            Some("flags for the whole pattern can only be turned on")
        } else if is_global && start != self.preamble_end {
            Some("flags for the whole pattern must be at its start")
        } else {
            None
        }
    }
}
