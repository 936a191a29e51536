//! The text that a DOT label shows, and the lists in it.

use super::lexer::Id;

/// The text as drawn, with `\n` between lines.
pub(super) fn shown(label: &Id) -> String {
    if !label
        .text()
        .bytes()
        .any(|byte| matches!(byte, b'&' | b'<' | b'\n' | b'\\'))
    {
        return label.text().to_owned();
    }
    let mut out = String::new();
    let (is_html, mut rest) = (matches!(label, Id::Html(_)), label.text());
    while let Some(first) = rest.chars().next() {
        let (c, length) = match first {
            '&' => entity(rest).map_or((Some('&'), 1), |(c, length)| (Some(c), length)),
            '<' if is_html => {
                let tag = &rest[..rest.find('>').map_or(rest.len(), |end| end + 1)];
                (
                    tag.get(1..3)
                        .is_some_and(|name| name.eq_ignore_ascii_case("br"))
                        .then_some('\n'),
                    tag.len(),
                )
            }
            '\n' if is_html => (Some(' '), 1),
            '\\' if !is_html => match rest[1..].chars().next() {
                Some('n' | 'l' | 'r') => (Some('\n'), 2),
                Some(c) if !c.is_alphanumeric() => (Some(c), 1 + c.len_utf8()),
                _ => (Some('\\'), 1),
            },
            _ => (Some(first), first.len_utf8()),
        };
        out.extend(c);
        rest = &rest[length..];
    }
    out
}

/// The first tag of an HTML label that says something which [`shown`] loses, as a table or a bar
/// over a letter does.
pub(super) fn lost_markup<'a>(label: &'a Id) -> Option<&'a str> {
    let Id::Html(html) = label else { return None };
    let is_harmless = |name: &str| {
        ["", "br", "font", "b", "i", "sub"]
            .iter()
            .any(|tag| tag.eq_ignore_ascii_case(name))
    };
    let mut names = html
        .split('<')
        .skip(1)
        .filter_map(|tag| tag.split(|c: char| !c.is_ascii_alphabetic()).next());
    names.find(|name| !is_harmless(name))
}

/// The character and the length of the entity that `text` begins with.
pub(super) fn entity(text: &str) -> Option<(char, usize)> {
    let end = text.bytes().take(12).position(|byte| byte == b';')?;
    let c = match &text[1..end] {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => ' ',
        "epsilon" => 'ε',
        "lambda" => 'λ',
        name => char::from_u32(match name.strip_prefix("#x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        })?,
    };
    Some((c, end + 1))
}

/// The trimmed items between separators. Brackets keep an item such as `ACK(V,V,0)` whole, and a
/// lone separator is an item.
pub(super) fn items<'a>(text: &'a str, separators: &[char]) -> Vec<&'a str> {
    let is_balanced =
        text.matches(['(', '[', '{']).count() == text.matches([')', ']', '}']).count();
    let mut depth = 0;
    let parts = text.split(|c: char| {
        depth += isize::from("([{".contains(c)) - isize::from(")]}".contains(c));
        separators.contains(&c) && (depth <= 0 || !is_balanced)
    });
    let mut items: Vec<&str> = parts
        .map(str::trim)
        .filter(|item| !item.is_empty())
        .collect();
    // `(,)` is two symbols, though it looks like one.
    if text.split_whitespace().collect::<String>() == "(,)" {
        items = vec!["(", ")"];
    }
    if items.is_empty() {
        vec![if text.trim().is_empty() {
            text
        } else {
            text.trim()
        }]
    } else {
        items
    }
}
