//! Delimiters and quotes that came along when a pattern was copied out of a program.

/// The marks that PHP and Perl programs put around a pattern.
const DELIMITERS: [char; 6] = ['/', '#', '~', '%', '@', '!'];

/// The flags that those languages, JavaScript and Ruby write after it.
const FLAGS: &str = "ADJSUXdgimnosuvxy";

/// Ruby and Perl can put a pattern in braces.
const BRACE_OPENINGS: [&str; 2] = ["%r{", "qr{"];

/// What can stand before the first delimiter, in Perl and Ruby.
const DELIMITER_PREFIXES: [&str; 4] = ["qr", "m", "%r", ""];

const QUOTES: [char; 3] = ['"', '\'', '`'];

/// What can stand before the quote of a string literal, in Python, Rust and C#.
const QUOTE_PREFIXES: [&str; 9] = ["rb", "br", "r#", "r", "R", "b", "u", "@", ""];

/// How a pattern seems to be wrapped, and what is inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrapping<'a> {
    Delimiters {
        inside: &'a str,
        flags: &'a str,
    },
    /// In a string that is not raw, the escapes of the program's language would have to be undone
    /// as well.
    Quotes {
        inside: &'a str,
        is_raw: bool,
    },
}

impl<'a> Wrapping<'a> {
    pub(crate) fn of(source: &'a str) -> Option<Self> {
        Self::quotes(source).or_else(|| Self::delimiters(source))
    }

    pub(crate) fn inside(self) -> &'a str {
        match self {
            Self::Delimiters { inside, .. } | Self::Quotes { inside, .. } => inside,
        }
    }

    /// What the marks are called.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Delimiters { .. } => "delimiters",
            Self::Quotes { .. } => "quotes",
        }
    }

    fn delimiters(source: &'a str) -> Option<Self> {
        let unflagged = source.trim_end_matches(|c| FLAGS.contains(c));
        let flags = &source[unflagged.len()..];
        if let Some((_, braced)) = split_prefix(unflagged, &BRACE_OPENINGS) {
            let inside = braced.strip_suffix('}')?;
            return Some(Self::Delimiters { inside, flags });
        }
        let (_, delimited) = split_prefix(unflagged, &DELIMITER_PREFIXES)?;
        let (mark, inside) = between_marks(delimited, &DELIMITERS)?;
        if has_bare(inside, mark) {
            return None;
        }
        Some(Self::Delimiters { inside, flags })
    }

    fn quotes(source: &'a str) -> Option<Self> {
        // This rules out nearly every pattern at once.
        if !source.ends_with(QUOTES) && !source.ends_with('#') {
            return None;
        }
        let (prefix, mut quoted) = split_prefix(source, &QUOTE_PREFIXES)?;
        // Rust's `r#"..."#` can hold bare quotes.
        let has_hashes = prefix == "r#";
        if has_hashes {
            quoted = quoted.strip_suffix('#')?;
        }
        let (mark, inside) = between_marks(quoted, &QUOTES)?;
        if !has_hashes && has_bare(inside, mark) {
            return None;
        }
        let is_raw = mark == '`' || prefix.contains(['r', 'R', '@']);
        Some(Self::Quotes { inside, is_raw })
    }
}

/// The first of `prefixes` that the text begins with, and the rest of the text.
fn split_prefix<'a>(text: &'a str, prefixes: &[&str]) -> Option<(&'a str, &'a str)> {
    let prefix = prefixes.iter().find(|&prefix| text.starts_with(prefix))?;
    Some(text.split_at(prefix.len()))
}

/// The one of `marks` that the text both begins and ends with, and what is between, if anything.
fn between_marks<'a>(text: &'a str, marks: &[char]) -> Option<(char, &'a str)> {
    let mark = text.chars().next()?;
    let inside = text.strip_prefix(marks)?.strip_suffix(mark)?;
    (!inside.is_empty()).then_some((mark, inside))
}

/// Whether the text has the mark where it would have ended the literal. A slash may stand in a
/// class.
fn has_bare(text: &str, mark: char) -> bool {
    let mut is_escaped = false;
    let mut in_class = false;
    for c in text.chars() {
        match c {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = true,
            '[' => in_class = true,
            ']' => in_class = false,
            '/' if in_class => {}
            _ if c == mark => return true,
            _ => {}
        }
    }
    // A last backslash would have hidden the closing mark.
    is_escaped
}

#[cfg(test)]
mod tests {
    use super::Wrapping::{self, Delimiters, Quotes};

    #[test]
    fn literals_of_several_languages_are_recognised() {
        for (source, inside, flags) in [
            ("/a+/", "a+", ""),
            ("#^/a#iu", "^/a", "iu"),
            (r"m/[/]\//g", r"[/]\/", "g"),
            ("%r{a{2}}x", "a{2}", "x"),
        ] {
            assert_eq!(
                Wrapping::of(source),
                Some(Delimiters { inside, flags }),
                "{source}"
            );
        }
        for (source, inside, is_raw) in [
            (r"r'\d'", r"\d", true),
            (r#""\\d""#, r"\\d", false),
            ("`a`", "a", true),
            ("r#\"a\"b\"#", "a\"b", true),
        ] {
            assert_eq!(
                Wrapping::of(source),
                Some(Quotes { inside, is_raw }),
                "{source}"
            );
        }
    }

    #[test]
    fn patterns_that_only_begin_and_end_alike_are_not() {
        for source in [
            "/usr/local/",
            "//",
            "/",
            r#""[^"]*""#,
            "/a/b",
            r"/a\/",
            "",
            "m",
            "'",
        ] {
            assert_eq!(Wrapping::of(source), None, "{source}");
        }
    }
}
