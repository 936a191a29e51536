//! Showing users' text so that it stays text: nothing invisible, and nothing a terminal or a
//! browser would obey.

use std::borrow::Cow;
use std::fmt::Write;

use unicode_width::UnicodeWidthChar;

/// How many characters of a name or label a message shows.
const LONGEST_QUOTE: usize = 80;

fn is_visible(c: char) -> bool {
    if c.is_ascii() {
        return !c.is_ascii_control();
    }
    // Past the first character of a string, `escape_debug` escapes only unassigned, private and
    // format characters.
    let assigned = || format!("a{c}").escape_debug().count() == 2;
    !c.is_whitespace() && c.width().is_some_and(|width| width > 0) && assigned()
}

/// Appends a code point, as an escape if it is invisible or a surrogate.
pub(crate) fn push_escaped(out: &mut String, code: u32) {
    // Writing to a `String` cannot fail.
    let _ = match char::from_u32(code) {
        Some(c) if is_visible(c) => out.write_char(c),
        Some('\n') => out.write_str("\\n"),
        Some('\r') => out.write_str("\\r"),
        Some('\t') => out.write_str("\\t"),
        _ if code < 0x80 => write!(out, "\\x{code:02x}"),
        _ => write!(out, "\\u{{{code:x}}}"),
    };
}

/// The text on one line, with control and invisible characters escaped. An accent stays on its
/// letter.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(is_visible) {
        return Cow::Borrowed(text);
    }
    let mut out = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_accent(c) && out.ends_with(char::is_alphabetic) {
            out.push(c);
        } else {
            push_escaped(&mut out, c.into());
        }
    }
    Cow::Owned(out)
}

/// Whether a character is drawn on the letter before it.
fn is_accent(c: char) -> bool {
    let is_combining_diacritic = ('\u{300}'..='\u{36f}').contains(&c);
    c.width() == Some(0) && (c.is_alphabetic() || is_combining_diacritic)
}

/// A name or label in double quotes for a message, escaped, and cut short if it is very long.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("\"{}…\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// The text as one word of a command, which a POSIX shell passes on as it is.
pub(crate) fn shell_word(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// The text as XML or HTML character data, safe inside attributes too.
pub(crate) fn markup(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' | '\t' | '\n' | '\r' => out.push_str(&format!("&#{};", u32::from(c))),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => push_escaped(&mut out, c.into()),
            _ => out.push(c),
        }
    }
    out
}

/// "1 state", "2 states", "3 classes".
pub(crate) fn count(number: usize, noun: &str) -> String {
    let ending = if number == 1 {
        ""
    } else if noun.ends_with(['s', 'x']) || noun.ends_with("ch") {
        "es"
    } else {
        "s"
    };
    format!("{number} {noun}{ending}")
}

/// Names with commas between them, or with semicolons if they have commas of their own.
pub(crate) fn joined(names: &[impl AsRef<str>]) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    let has_comma = names.iter().any(|name| name.contains(", "));
    names.join(if has_comma { "; " } else { ", " })
}

/// Some names for a message, and how many more there are.
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 8;
    let mut list = joined(&names[..names.len().min(SHOWN)]);
    if names.len() > SHOWN {
        list += &format!(" and {} more", names.len() - SHOWN);
    }
    list
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn invisible_characters_are_escaped_and_letters_are_not() {
        assert_eq!(printable("é e\u{301} 語 ٠"), "é e\u{301} 語 ٠");
        assert_eq!(
            printable("\x1b[0m\n\u{a0}\u{202e}\u{200b}\u{e000}"),
            r"\x1b[0m\n\u{a0}\u{202e}\u{200b}\u{e000}"
        );
    }

    #[test]
    fn markup_cannot_open_a_tag_or_leave_an_attribute() {
        assert_eq!(
            markup("<b a='1'>\"&\0"),
            "&lt;b a=&#39;1&#39;&gt;&quot;&amp;\\x00"
        );
    }
}
