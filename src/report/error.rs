//! An error as a compiler would print it: the place, the cause, the offending line, and the fix.

use std::fmt;

use crate::error::Error;
use crate::text::{printable, underlined};

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.origin().map(printable), self.line(), self.column()) {
            (Some(origin), Some(line), Some(column)) => write!(f, "{origin}:{line}:{column}: ")?,
            (Some(origin), Some(line), None) => write!(f, "{origin}:{line}: ")?,
            (Some(origin), None, _) => write!(f, "{origin}: ")?,
            (None, Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (None, Some(line), None) => write!(f, "line {line}: ")?,
            (None, None, _) => {}
        }
        f.write_str(&printable(self.message()))?;
        if let Some((head, tail)) = self.excerpt() {
            let [line, caret] = underlined([head, "", tail]);
            write!(f, "\n  {line}\n  {caret}")?;
        }
        match self.help() {
            Some(help) => write!(f, "\n  help: {}", printable(help)),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caret_sits_under_the_place_after_wide_and_escaped_characters() {
        let text = "first\n語\u{1b}x!\nlast";
        let error = Error::syntax("bad")
            .at(text, text.find('!').unwrap())
            .within("f")
            .with_help("mend it");
        assert_eq!(
            error.to_string(),
            "f:2:4: bad\n  語\\x1bx!\n         ^\n  help: mend it"
        );
    }

    #[test]
    fn a_long_line_is_cut_on_both_sides() {
        let shown = Error::syntax("bad")
            .at(&"x".repeat(10_000), 5_000)
            .to_string();
        assert_eq!(
            shown.lines().nth(1).unwrap(),
            format!("  …{}…", "x".repeat(120))
        );
    }
}
