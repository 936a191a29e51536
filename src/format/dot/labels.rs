//! The text that a DOT label shows, and the lists in it.

use super::lexer::Id;
use crate::format::symbols::is_one_of;

/// No entity that is read takes more bytes than this.
const MAX_ENTITY: usize = 12;

/// The tags that leave the meaning of their text alone. A closing tag has the empty name.
const HARMLESS_TAGS: [&str; 6] = ["", "br", "font", "b", "i", "sub"];

/// The text as drawn, with `\n` between lines.
pub(super) fn shown(label: &Id) -> String {
    let mut rest = label.text();
    if !rest
        .bytes()
        .any(|byte| matches!(byte, b'&' | b'<' | b'\n' | b'\\'))
    {
        return rest.to_owned();
    }
    let is_html = matches!(label, Id::Html(_));
    let mut text = String::new();
    while let Some(first) = rest.chars().next() {
        if first == '<' && is_html {
            let tag_length = rest.find('>').map_or(rest.len(), |end| end + 1);
            let (tag, after) = rest.split_at(tag_length);
            if tag
                .get(..3)
                .is_some_and(|start| start.eq_ignore_ascii_case("<br"))
            {
                text.push('\n');
            }
            rest = after;
            continue;
        }
        let decoded = match first {
            '&' => entity(rest),
            '\n' if is_html => Some((' ', 1)),
            '\\' if !is_html => backslash_escape(rest),
            _ => None,
        };
        let (c, length) = decoded.unwrap_or((first, first.len_utf8()));
        text.push(c);
        rest = &rest[length..];
    }
    text
}

/// The character and the length of the escape that `text` begins with.
fn backslash_escape(text: &str) -> Option<(char, usize)> {
    match text[1..].chars().next()? {
        // They end a centred, a left-aligned and a right-aligned line.
        'n' | 'l' | 'r' => Some(('\n', 2)),
        c if c.is_alphanumeric() => None,
        c => Some((c, 1 + c.len_utf8())),
    }
}

/// The character and the length of the entity that `text` begins with.
pub(super) fn entity(text: &str) -> Option<(char, usize)> {
    let end = text
        .bytes()
        .take(MAX_ENTITY)
        .position(|byte| byte == b';')?;
    let c = match &text[1..end] {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => ' ',
        "epsilon" => 'ε',
        "lambda" => 'λ',
        name => numeric_entity(name)?,
    };
    Some((c, end + 1))
}

/// The character for `#955` or `#x3bb`.
fn numeric_entity(name: &str) -> Option<char> {
    let code = match name.strip_prefix("#x") {
        Some(hex) => u32::from_str_radix(hex, 16).ok()?,
        None => name.strip_prefix('#')?.parse().ok()?,
    };
    char::from_u32(code)
}

/// The first tag of an HTML label that says something which [`shown`] loses, as a table or a bar
/// over a letter does.
pub(super) fn lost_markup<'a>(label: &'a Id) -> Option<&'a str> {
    let Id::Html(html) = label else { return None };
    let tags = html.split('<').skip(1);
    let mut names = tags.filter_map(|tag| tag.split(|c: char| !c.is_ascii_alphabetic()).next());
    names.find(|name| !is_one_of(name, &HARMLESS_TAGS))
}

/// The trimmed items between separators. There is at least one. Brackets keep an item such as
/// `ACK(V,V,0)` whole, and a lone separator is an item.
pub(super) fn items<'a>(text: &'a str, separators: &[char]) -> Vec<&'a str> {
    const OPENING: [char; 3] = ['(', '[', '{'];
    const CLOSING: [char; 3] = [')', ']', '}'];
    // `(,)` is two symbols, though it looks like one.
    if text
        .chars()
        .filter(|c| !c.is_whitespace())
        .eq("(,)".chars())
    {
        return vec!["(", ")"];
    }
    // Brackets that do not pair up are symbols themselves.
    let is_balanced = text.matches(OPENING).count() == text.matches(CLOSING).count();
    let mut items = Vec::new();
    let mut item_start = 0;
    let mut depth = 0_isize;
    for (offset, c) in text.char_indices() {
        if OPENING.contains(&c) {
            depth += 1;
        } else if CLOSING.contains(&c) {
            depth -= 1;
        } else if separators.contains(&c) && (depth <= 0 || !is_balanced) {
            items.push(text[item_start..offset].trim());
            item_start = offset + c.len_utf8();
        }
    }
    items.push(text[item_start..].trim());
    items.retain(|item| !item.is_empty());
    if items.is_empty() {
        let trimmed = text.trim();
        items.push(if trimmed.is_empty() { text } else { trimmed });
    }
    items
}
