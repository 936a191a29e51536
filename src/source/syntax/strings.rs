//! What the languages share in decoding their strings.

use std::ops::Range;

use super::tree::{Kind, NodeId, Role, Tree};

/// A Rust string cannot hold a lone surrogate, so these private-use characters stand for them.
const STAND_INS: Range<u32> = 0x10_e000..0x10_e800;
const SURROGATES: Range<u32> = 0xd800..0xe000;

/// Appends the character with this number. It fails if there is none, or if it is a stand-in.
pub(crate) fn push_code(text: &mut String, code: u32) -> Option<()> {
    if STAND_INS.contains(&code) {
        return None;
    }
    if SURROGATES.contains(&code) {
        text.push(char::from_u32(code - SURROGATES.start + STAND_INS.start)?);
    } else {
        text.push(char::from_u32(code)?);
    }
    Some(())
}

fn surrogate(c: char) -> Option<u32> {
    let code = u32::from(c);
    STAND_INS
        .contains(&code)
        .then(|| code - STAND_INS.start + SURROGATES.start)
}

/// The pattern with each lone surrogate as the escape `\uXXXX`. Where strings are UTF-16, a high
/// and a low one become their character.
pub(crate) fn spell_surrogates(pattern: &str, is_utf16: bool) -> String {
    let mut spelled = String::new();
    let mut is_escaped = false;
    let mut chars = pattern.chars().peekable();
    while let Some(c) = chars.next() {
        let Some(code) = surrogate(c) else {
            spelled.push(c);
            is_escaped = c == '\\' && !is_escaped;
            continue;
        };
        let next = chars.peek().copied().and_then(surrogate);
        let units = [code, next.unwrap_or(0)].map(|unit| unit as u16);
        match char::decode_utf16(units).next() {
            Some(Ok(pair)) if is_utf16 => {
                spelled.push(pair);
                chars.next();
            }
            _ if is_escaped => spelled.push_str(&format!("u{code:04x}")),
            _ => spelled.push_str(&format!("\\u{code:04x}")),
        }
        is_escaped = false;
    }
    spelled
}

/// Takes from `rest` a number of so many digits, as many as there are.
pub(crate) fn take_number(
    rest: &mut &str,
    radix: u32,
    digits: std::ops::RangeInclusive<usize>,
) -> Option<u32> {
    let found = rest.chars().take_while(|c| c.is_digit(radix));
    let length = found.take(*digits.end()).count();
    if length < *digits.start() {
        return None;
    }
    let (number, after) = rest.split_at(length);
    *rest = after;
    u32::from_str_radix(number, radix).ok()
}

/// Takes the first character from `rest`.
pub(crate) fn take_char(rest: &mut &str) -> Option<char> {
    let c = rest.chars().next()?;
    *rest = &rest[c.len_utf8()..];
    Some(c)
}

/// What a backslash and the text after it stand for.
pub(crate) enum Escape {
    /// The character with this number.
    Code(u32),
    /// One byte of UTF-8.
    Byte(u32),
    /// A backslash, followed by the character that came after it.
    Kept,
    /// That character alone.
    Plain,
    Nothing,
}

/// The control character that C writes with this letter, if the letter is among `known`.
pub(crate) fn control(letter: char, known: &str) -> Option<Escape> {
    let code = match letter {
        'a' => 0x07,
        'b' => 0x08,
        't' => 0x09,
        'n' => 0x0a,
        'v' => 0x0b,
        'f' => 0x0c,
        'r' => 0x0d,
        'e' => 0x1b,
        's' => 0x20,
        _ => return None,
    };
    known.contains(letter).then_some(Escape::Code(code))
}

/// Takes from `rest` the octal digits that follow `first`, and gives the number of all three.
pub(crate) fn take_octal(first: char, rest: &mut &str) -> Option<u32> {
    let before = rest.len();
    let more = take_number(rest, 8, 1..=2).unwrap_or(0);
    Some((first.to_digit(8)? << (3 * (before - rest.len()))) + more)
}

/// The same where the digits end before they would pass 255.
pub(crate) fn take_octal_byte(first: char, rest: &mut &str) -> Option<u32> {
    if first <= '3' {
        return take_octal(first, rest);
    }
    let first = first.to_digit(8)?;
    Some(take_number(rest, 8, 1..=1).map_or(first, |second| 8 * first + second))
}

/// Takes `{1f600}` from `rest`.
pub(crate) fn take_braced(rest: &mut &str) -> Option<u32> {
    let (digits, after) = rest.strip_prefix('{')?.split_once('}')?;
    *rest = after;
    u32::from_str_radix(&digits.replace('_', ""), 16).ok()
}

/// The bytes of a string with escapes. `read` is given the character after each backslash, and may
/// take more from what follows.
pub(crate) fn unescape_bytes(
    mut rest: &str,
    read: impl Fn(char, &mut &str) -> Option<Escape>,
) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some((before, after)) = rest.split_once('\\') {
        bytes.extend(before.bytes());
        rest = after;
        let Some(next) = take_char(&mut rest) else {
            // It stands before something that is interpolated.
            bytes.push(b'\\');
            break;
        };
        let mut text = String::new();
        match read(next, &mut rest)? {
            Escape::Code(code) => push_code(&mut text, code)?,
            Escape::Byte(byte) => bytes.push(byte as u8),
            Escape::Kept => text.extend(['\\', next]),
            Escape::Plain => text.push(next),
            Escape::Nothing => {}
        }
        bytes.extend(text.bytes());
    }
    bytes.extend(rest.bytes());
    Some(bytes)
}

/// The same as text. There is none if the bytes are not UTF-8.
pub(crate) fn unescape(
    raw: &str,
    read: impl Fn(char, &mut &str) -> Option<Escape>,
) -> Option<String> {
    String::from_utf8(unescape_bytes(raw, read)?).ok()
}

/// A backslash before each of these characters.
pub(crate) fn backslashed(text: &str, special: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if special.contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// The text between `\Q` and `\E`, as Java's `Pattern.quote` gives it.
pub(crate) fn quoted(text: &str) -> String {
    format!(r"\Q{}\E", text.replace(r"\E", r"\E\\E\Q"))
}

/// The bytes of a node without so many at its start and at its end.
pub(crate) fn inside(tree: &Tree, node: NodeId, opening: usize, closing: usize) -> Range<usize> {
    let span = &tree[node].span;
    span.start + opening..span.end.saturating_sub(closing)
}

/// Gives a string its value. Its children are what it interpolates, and the rest of `content` is
/// text to decode. It becomes a text or a template, unless it is a regex; or, if `decode` fails,
/// something that is not understood.
pub(crate) fn fill(
    tree: &mut Tree,
    node: NodeId,
    source: &str,
    content: Range<usize>,
    decode: impl Fn(&str) -> Option<String>,
) {
    let holes = std::mem::take(&mut tree[node].children);
    let mut gaps = Vec::new();
    let mut start = content.start;
    for &hole in &holes {
        gaps.push(start..tree[hole].span.start);
        start = tree[hole].span.end;
    }
    gaps.push(start..content.end);
    let decode_gap = |gap: &Range<usize>| {
        let raw = source.get(gap.clone())?;
        if raw.chars().any(|c| surrogate(c).is_some()) {
            return None;
        }
        decode(raw)
    };
    let Some(mut texts) = gaps.iter().map(decode_gap).collect::<Option<Vec<_>>>() else {
        tree[node].children = holes;
        tree[node].text = source[tree[node].span.clone()].to_owned();
        if tree[node].kind == Kind::Regex {
            let span = tree[node].span.clone();
            tree.add(Some(node), Kind::Error, Role::Other, span);
        } else {
            tree[node].kind = Kind::Other;
        }
        return;
    };

    tree[node].words.clear();
    if tree[node].kind != Kind::Regex {
        if holes.is_empty() {
            tree[node].kind = Kind::Text;
            tree[node].text = texts.remove(0);
            return;
        }
        tree[node].kind = Kind::Template;
        tree[node].text.clear();
    }
    for (place, (gap, text)) in gaps.into_iter().zip(texts).enumerate() {
        let piece = tree.add(Some(node), Kind::Text, Role::Other, gap);
        tree[piece].text = text;
        if let Some(&hole) = holes.get(place) {
            tree.adopt(node, hole, Role::Other);
        }
    }
}
