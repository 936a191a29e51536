//! ANTLR's literals and character sets.

use crate::alphabet::CharSet;
use crate::error::Result;
use crate::grammar::model::Expr;
use crate::grammar::read::cursor::Cursor;
use crate::regex::tree::unicode;
use crate::text::{push_escaped, quote};

/// The characters of the `'literal'` that is next.
pub(super) fn literal(cursor: &mut Cursor) -> Result<Vec<u32>> {
    let (start, mut codes) = (cursor.at, Vec::new());
    cursor.expect("'")?;
    while !cursor.eat("'") {
        codes.push(character(cursor)?.ok_or_else(|| cursor.unclosed(start, "literal"))?);
    }
    Ok(codes)
}

/// What the token of a literal is called until a lexer rule gives it a name.
pub(super) fn token_name(codes: &[u32]) -> String {
    let mut name = String::from("'");
    for &code in codes {
        if code == u32::from('\\') || code == u32::from('\'') {
            name.push('\\');
        }
        push_escaped(&mut name, code);
    }
    name + "'"
}

pub(super) fn string(codes: &[u32], caseless: bool) -> Expr {
    Expr::seq(
        codes
            .iter()
            .map(|&code| Expr::Chars(range(code, code, caseless))),
    )
}

/// ANTLR ignores case in a range by changing the case of its two ends, and only if they then stay
/// as far apart.
pub(super) fn range(low: u32, high: u32, caseless: bool) -> CharSet {
    fn only(mut mapped: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if mapped.len() == 1 {
            mapped.next()
        } else {
            None
        }
    }
    let lower = |code| {
        char::from_u32(code)
            .and_then(|c| c.to_lowercase().next())
            .map_or(code, u32::from)
    };
    let upper = |code| {
        char::from_u32(code)
            .and_then(|c| only(c.to_uppercase()))
            .map_or(code, u32::from)
    };
    let cases = [(lower(low), lower(high)), (upper(low), upper(high))];
    let mixed = (lower(low) == low) != (lower(high) == high);
    let [lower_width, upper_width] = cases.map(|(low, high)| high.wrapping_sub(low));
    if caseless && !mixed && lower_width == upper_width {
        CharSet::from_ranges(cases)
    } else {
        CharSet::range(low, high)
    }
}

/// The `[set]` that is next.
pub(super) fn class(cursor: &mut Cursor, caseless: bool) -> Result<CharSet> {
    let (start, mut ranges) = (cursor.at, Vec::new());
    cursor.expect("[")?;
    while !cursor.eat("]") {
        let from = cursor.at;
        let set = if let Some(name) = cursor.enclosed("\\p{", "}")? {
            property(cursor, from, name)?
        } else if let Some(name) = cursor.enclosed("\\P{", "}")? {
            property(cursor, from, name)?.complement()
        } else {
            let member =
                |cursor: &mut Cursor| character(cursor)?.ok_or_else(|| cursor.unclosed(start, "["));
            let low = member(cursor)?;
            let high = if !cursor.sees("-]") && cursor.eat("-") {
                member(cursor)?
            } else {
                low
            };
            if high < low {
                return Err(cursor.error_at(from, "the range runs backwards"));
            }
            range(low, high, caseless)
        };
        ranges.extend(set.ranges());
    }
    Ok(CharSet::from_ranges(ranges))
}

fn property(cursor: &Cursor, start: usize, name: &str) -> Result<CharSet> {
    let (known, emoji) = (unicode::property, || unicode::property("Emoji"));
    let set = match name.to_ascii_lowercase().replace('_', "").as_str() {
        "cs" | "surrogate" => Some(CharSet::range(0xD800, 0xDFFF)),
        "emojipresentation=emojidefault" => known("Emoji_Presentation"),
        "emojipresentation=textdefault" => emoji()
            .zip(known("Emoji_Presentation"))
            .map(|(all, some)| all.minus(&some)),
        "emojipresentation=text" => emoji().map(|set| set.complement()),
        _ => known(name),
    };
    set.ok_or_else(|| {
        cursor.error_at(
            start,
            format!("the Unicode property {} is not known", quote(name)),
        )
    })
}

/// One character, perhaps escaped, unless the line ends first.
fn character(cursor: &mut Cursor) -> Result<Option<u32>> {
    let start = cursor.at;
    if !cursor.eat("\\") {
        return Ok(cursor.next().filter(|&c| c != '\n').map(u32::from));
    }
    Ok(Some(match cursor.next() {
        None | Some('\n') => return Ok(None),
        Some('n') => 10,
        Some('r') => 13,
        Some('t') => 9,
        Some('b') => 8,
        Some('f') => 12,
        Some('u') => {
            let code = match cursor.enclosed("{", "}")? {
                Some(digits) => u32::from_str_radix(digits, 16).ok(),
                None => cursor.digits(16, 4).filter(|_| cursor.at == start + 6),
            };
            code.filter(|&code| code <= CharSet::MAX)
                .ok_or_else(|| cursor.error_at(start, "this is no code point"))?
        }
        Some(other) => other.into(),
    }))
}
