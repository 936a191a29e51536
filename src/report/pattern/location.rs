//! Where in two patterns a witness comes from, for people.

use std::fmt;

use crate::alphabet::Word;
use crate::question::{Expect, Location, in_bytes};
use crate::report::words::abridged;
use crate::text::excerpt;

const SIDES: [&str; 2] = ["left", "right"];

/// In a pattern of at most this many characters, an underline of the whole says nothing.
const SHORT: usize = 40;

/// Underlines the part of each pattern, unless both are the whole of a short one.
pub(super) fn write(
    location: &Location,
    word: &Word,
    expect: Expect,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let sources = &*location.sources;
    let parts = [&location.left, &location.right];
    let is_plain = |side: usize| {
        let length = sources[side].chars().count();
        length <= SHORT && parts[side].len() == length
    };
    if is_plain(0) && is_plain(1) {
        return Ok(());
    }

    let word = abridged(word);
    match expect {
        Expect::Disjoint => writeln!(f, "\nThese parts match {word}:\n")?,
        Expect::Cover => writeln!(f, "\nOn {word}, the patterns fail here:\n")?,
        _ => writeln!(f, "\nThe difference on {word} comes from here:\n")?,
    }
    let most_lines = sources.iter().map(|text| text.split('\n').count()).max();
    let digits = most_lines.filter(|&lines| lines > 1);
    let digits = digits.map(|lines| lines.to_string().len());
    for side in 0..2 {
        let part = in_bytes(&sources[side], parts[side]);
        let mut lines = excerpt(&sources[side], part, digits);
        if parts[side].is_empty()
            && let Some(carets) = lines.last_mut()
        {
            *carets += " nothing here";
        }
        for (position, line) in lines.iter().enumerate() {
            let title = if position == 0 { SIDES[side] } else { "" };
            writeln!(f, "{}", format!("  {title:5}  {line}").trim_end())?;
        }
    }
    Ok(())
}
