//! ANTLR's literals and character sets.

use crate::alphabet::CharSet;
use crate::error::Result;
use crate::grammar::model::Expr;
use crate::grammar::read::code::control_character;
use crate::grammar::read::cursor::Cursor;
use crate::regex::tree::unicode;
use crate::text::{push_escaped, quote};

/// The characters of the `'literal'` that is next.
pub(super) fn literal(cursor: &mut Cursor) -> Result<Vec<u32>> {
    let start = cursor.at;
    cursor.expect("'")?;
    let mut codes = Vec::new();
    while !cursor.eat("'") {
        let Some(code) = character(cursor)? else {
            return Err(cursor.unclosed(start, "literal"));
        };
        codes.push(code);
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
    let sets = codes.iter().map(|&code| range(code, code, caseless));
    Expr::seq(sets.map(Expr::Chars))
}

/// ANTLR ignores case in a range by changing the case of its two ends, and only if they then stay
/// as far apart.
pub(super) fn range(low: u32, high: u32, caseless: bool) -> CharSet {
    if caseless {
        let (lower_low, lower_high) = (lower_case(low), lower_case(high));
        let (upper_low, upper_high) = (upper_case(low), upper_case(high));
        let is_mixed = (lower_low == low) != (lower_high == high);
        if !is_mixed && lower_high.wrapping_sub(lower_low) == upper_high.wrapping_sub(upper_low) {
            return CharSet::from_ranges([(lower_low, lower_high), (upper_low, upper_high)]);
        }
    }
    CharSet::range(low, high)
}

fn lower_case(code: u32) -> u32 {
    let lower = char::from_u32(code).and_then(|c| c.to_lowercase().next());
    lower.map_or(code, u32::from)
}

/// A character whose capital takes several, such as `ß`, stays as it is.
fn upper_case(code: u32) -> u32 {
    let Some(mut upper) = char::from_u32(code).map(char::to_uppercase) else {
        return code;
    };
    match (upper.next(), upper.next()) {
        (Some(only), None) => only.into(),
        _ => code,
    }
}

/// The `[set]` that is next.
pub(super) fn class(cursor: &mut Cursor, caseless: bool) -> Result<CharSet> {
    let start = cursor.at;
    cursor.expect("[")?;
    let member = |cursor: &mut Cursor| {
        let code = character(cursor)?;
        code.ok_or_else(|| cursor.unclosed(start, "["))
    };
    let mut ranges = Vec::new();
    while !cursor.eat("]") {
        let from = cursor.at;
        let set = if let Some(name) = cursor.enclosed("\\p{", "}")? {
            property(cursor, from, name)?
        } else if let Some(name) = cursor.enclosed("\\P{", "}")? {
            property(cursor, from, name)?.complement()
        } else {
            let low = member(cursor)?;
            let high = if cursor.eat_range_dash() {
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
    property_members(name).ok_or_else(|| {
        let message = format!("the Unicode property {} is not known", quote(name));
        cursor.error_at(start, message)
    })
}

/// Unicode's properties, and those that ANTLR adds.
fn property_members(name: &str) -> Option<CharSet> {
    match name.to_ascii_lowercase().replace('_', "").as_str() {
        "cs" | "surrogate" => Some(CharSet::range(0xD800, 0xDFFF)),
        "emojipresentation=emojidefault" => unicode::property("Emoji_Presentation"),
        "emojipresentation=textdefault" => {
            let shown_as_emoji = unicode::property("Emoji_Presentation")?;
            Some(unicode::property("Emoji")?.minus(&shown_as_emoji))
        }
        "emojipresentation=text" => Some(unicode::property("Emoji")?.complement()),
        _ => unicode::property(name),
    }
}

/// One character, perhaps escaped, unless the line ends first.
fn character(cursor: &mut Cursor) -> Result<Option<u32>> {
    let start = cursor.at;
    if !cursor.eat("\\") {
        return Ok(cursor.next_on_line().map(u32::from));
    }
    match cursor.next_on_line() {
        Some('u') => code_point(cursor, start).map(Some),
        Some(letter @ ('n' | 'r' | 't' | 'b' | 'f')) => {
            Ok(control_character(letter).map(u32::from))
        }
        other => Ok(other.map(u32::from)),
    }
}

/// The `0041` or `{41}` of the `\u` at `start`.
fn code_point(cursor: &mut Cursor, start: usize) -> Result<u32> {
    let code = match cursor.enclosed("{", "}")? {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => cursor.hex_digits(4),
    };
    code.filter(|&code| code <= CharSet::MAX)
        .ok_or_else(|| cursor.error_at(start, "this is no code point"))
}
