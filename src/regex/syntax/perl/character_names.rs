//! `\N{name}` in Python and Java.
//!
//! Both ignore case and nothing else, while `unicode_names2` finds a name however loosely it is
//! spelled. So what it finds is checked against the name that the engine has for that character.

use super::blocks;
use super::parser::Parser;
use crate::error::Result;
use crate::question::Dialect::Java;
use crate::regex::syntax::versions::Change;
use crate::text::quote;

/// The names that Unicode derives from the number of a character begin with these.
const HANGUL: &str = "HANGUL SYLLABLE ";
const HAN: &str = "CJK UNIFIED IDEOGRAPH-";
const TANGUT: &str = "TANGUT IDEOGRAPH-";

/// What Java calls the control characters, in order. Unicode gives them only aliases.
const JAVA_CONTROLS: &str = "\
    NULL, START OF HEADING, START OF TEXT, END OF TEXT, END OF TRANSMISSION, ENQUIRY, \
    ACKNOWLEDGE, BEL, BACKSPACE, CHARACTER TABULATION, LINE FEED (LF), LINE TABULATION, FORM \
    FEED (FF), CARRIAGE RETURN (CR), SHIFT OUT, SHIFT IN, DATA LINK ESCAPE, DEVICE CONTROL ONE, \
    DEVICE CONTROL TWO, DEVICE CONTROL THREE, DEVICE CONTROL FOUR, NEGATIVE ACKNOWLEDGE, \
    SYNCHRONOUS IDLE, END OF TRANSMISSION BLOCK, CANCEL, END OF MEDIUM, SUBSTITUTE, ESCAPE, \
    INFORMATION SEPARATOR FOUR, INFORMATION SEPARATOR THREE, INFORMATION SEPARATOR TWO, \
    INFORMATION SEPARATOR ONE, DELETE, PADDING CHARACTER, HIGH OCTET PRESET, BREAK PERMITTED \
    HERE, NO BREAK HERE, LATIN 1 SUPPLEMENT 84, NEXT LINE (NEL), START OF SELECTED AREA, END OF \
    SELECTED AREA, CHARACTER TABULATION SET, CHARACTER TABULATION WITH JUSTIFICATION, LINE \
    TABULATION SET, PARTIAL LINE FORWARD, PARTIAL LINE BACKWARD, REVERSE LINE FEED, SINGLE SHIFT \
    TWO, SINGLE SHIFT THREE, DEVICE CONTROL STRING, PRIVATE USE ONE, PRIVATE USE TWO, SET \
    TRANSMIT STATE, CANCEL CHARACTER, MESSAGE WAITING, START OF GUARDED AREA, END OF GUARDED \
    AREA, START OF STRING, SINGLE GRAPHIC CHARACTER INTRODUCER, SINGLE CHARACTER INTRODUCER, \
    CONTROL SEQUENCE INTRODUCER, STRING TERMINATOR, OPERATING SYSTEM COMMAND, PRIVACY MESSAGE, \
    APPLICATION PROGRAM COMMAND";

impl Parser<'_> {
    /// Reads what follows a `\N{`.
    pub(super) fn named_character(&mut self, start: usize) -> Result<u32> {
        let written = self.until('}', start)?;
        let found = if self.dialect == Java {
            in_java(written)
        } else {
            self.in_python(written)
        };
        let assigned = self.flags.rules.properties().assigned();
        if let Some(code) = found.filter(|&code| assigned.contains(code)) {
            return Ok(code);
        }

        let mut error = self.error(start, format!("no character is named {}", quote(written)));
        if found.is_none()
            && let Some(code) = find_loosely(written)
        {
            let name = if self.dialect == Java {
                java_name(code)
            } else {
                unicode_name(code)
            };
            if let Some(name) = name {
                error = error.with_help(format!(r"write \N{{{name}}}"));
            }
        }
        Err(error)
    }

    /// Python knows Unicode's names and their aliases, such as `NBSP`.
    fn in_python(&self, written: &str) -> Option<u32> {
        let name = written.to_ascii_uppercase();
        let is_tangut = name.starts_with(TANGUT);
        let is_derived = name.starts_with(HANGUL) || name.starts_with(HAN);
        if (is_tangut || is_derived && name != written) && !self.has(Change::AllDerivedNames) {
            return None;
        }
        if is_tangut {
            let code = u32::from_str_radix(&name[TANGUT.len()..], 16).ok()?;
            let tangut = self.flags.rules.properties().table("sc=Tangut");
            let is_ideograph = tangut.contains(code) && unicode_name(code).is_none();
            return (is_ideograph && name == format!("{TANGUT}{code:X}")).then_some(code);
        }

        let code = find_loosely(&name)?;
        let letters = |text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric(), "");
        match unicode_name(code) {
            Some(own) if is_derived || letters(&own) == letters(&name) => {
                (own == name).then_some(code)
            }
            // An alias, whose exact spelling is not at hand.
            _ => Some(code),
        }
    }
}

/// Java has one name for each character, and no aliases.
fn in_java(written: &str) -> Option<u32> {
    let name = written.trim_matches(|c| c <= ' ').to_uppercase();
    let last_word = name.rsplit(' ').next()?;
    let candidates = [
        find_loosely(&name),
        u32::from_str_radix(last_word, 16).ok(),
        java_controls().find_map(|(code, own)| (own == name).then_some(code)),
    ];
    let mut codes = candidates.into_iter().flatten();
    codes.find(|&code| java_name(code).is_some_and(|own| own == name))
}

fn java_controls() -> impl Iterator<Item = (u32, &'static str)> {
    (0..=0x1f).chain(0x7f..=0x9f).zip(JAVA_CONTROLS.split(", "))
}

/// In place of a derived name, or of none, Java has the block and the number.
fn java_name(code: u32) -> Option<String> {
    if let Some((_, name)) = java_controls().find(|&(own, _)| own == code) {
        return Some(name.to_owned());
    }
    if let Some(name) = unicode_name(code)
        && !name.starts_with(HANGUL)
        && !name.starts_with(HAN)
    {
        return Some(name);
    }
    let block = blocks::identifier(blocks::holding(code)?).replace('_', " ");
    Some(format!("{block} {code:X}"))
}

fn unicode_name(code: u32) -> Option<String> {
    Some(unicode_names2::name(char::from_u32(code)?)?.to_string())
}

fn find_loosely(name: &str) -> Option<u32> {
    // The crate looks at what comes before each hyphen, even at the start.
    if name.starts_with('-') {
        return None;
    }
    unicode_names2::character(name).map(u32::from)
}
