//! Delimiters and quotes that came along when a pattern was copied out of a program.

/// The marks that PHP and Perl programs put around a pattern.
const DELIMITERS: [char; 6] = ['/', '#', '~', '%', '@', '!'];

/// The flags that those languages, JavaScript and Ruby write after it.
const FLAGS: &str = "ADJSUXdgimnosuvxy";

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
        if let Some(braced) = ["%r{", "qr{"]
            .iter()
            .find_map(|opening| unflagged.strip_prefix(opening))
        {
            return Some(Self::Delimiters {
                inside: braced.strip_suffix('}')?,
                flags,
            });
        }
        let marked = ["qr", "m", "%r"]
            .iter()
            .find_map(|prefix| unflagged.strip_prefix(prefix))
            .unwrap_or(unflagged);
        let mark = marked
            .chars()
            .next()
            .filter(|mark| DELIMITERS.contains(mark))?;
        let inside = between(marked, mark)?;
        (!has_bare(inside, mark)).then_some(Self::Delimiters { inside, flags })
    }

    fn quotes(source: &'a str) -> Option<Self> {
        if !source.ends_with(['"', '\'', '`', '#']) {
            return None;
        }
        let (prefix, mut quoted) = QUOTE_PREFIXES
            .iter()
            .find_map(|&prefix| Some((prefix, source.strip_prefix(prefix)?)))?;
        if prefix == "r#" {
            quoted = quoted.strip_suffix('#')?;
        }
        let mark = quoted
            .chars()
            .next()
            .filter(|mark| matches!(mark, '"' | '\'' | '`'))?;
        let inside = between(quoted, mark)?;
        let is_raw = mark == '`' || prefix.contains(['r', 'R', '@']);
        (prefix == "r#" || !has_bare(inside, mark)).then_some(Self::Quotes { inside, is_raw })
    }
}

fn between(text: &str, mark: char) -> Option<&str> {
    text.strip_prefix(mark)?
        .strip_suffix(mark)
        .filter(|inside| !inside.is_empty())
}

/// Whether the text has the mark where it would have ended the literal. A slash may stand in a
/// class.
fn has_bare(text: &str, mark: char) -> bool {
    let (mut is_escaped, mut in_class) = (false, false);
    for c in text.chars() {
        if is_escaped {
            is_escaped = false;
        } else if c == mark && !(in_class && mark == '/') {
            return true;
        } else {
            is_escaped = c == '\\';
            in_class = c == '[' || in_class && c != ']';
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
