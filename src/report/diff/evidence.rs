//! What shows a reviewer that a pattern changed: its two versions, and some strings.

use std::ops::Range;

use crate::alphabet::Word;
use crate::question::{GroupKey, Match, Outcome, Span, Witness, in_bytes};
use crate::report::words::abridged;
use crate::source::PatternChange;
use crate::text::{excerpt, printable, quote};

/// A string that shows a change.
pub(super) struct Example {
    /// In quotes, and escaped.
    pub(super) word: String,
    /// What became of it, such as "no longer matches".
    pub(super) fate: String,
}

/// The old and the new pattern, one under the other, with the part that differs underlined. Of a long
/// pattern, only what is around that part is shown.
pub(super) fn pattern_lines(change: &PatternChange) -> Vec<String> {
    let patterns = [&change.left, &change.right];
    let parts = match &change.comparison.location {
        Some(location) => [
            in_bytes(patterns[0], &location.left),
            in_bytes(patterns[1], &location.right),
        ],
        None => edited_parts(patterns),
    };
    let flags = [&change.left_flags, &change.right_flags];
    let mut lines = Vec::new();
    for (side, title) in ["old", "new"].into_iter().enumerate() {
        let mut shown = excerpt(patterns[side], parts[side].clone(), None);
        // An underline of everything, or of a text that is unchanged, says nothing.
        let is_whole = (0..2).all(|side| parts[side].len() == patterns[side].len());
        if shown.len() == 2 && (is_whole || patterns[0] == patterns[1]) {
            shown.pop();
        }
        if flags[0] != flags[1] && !shown.is_empty() {
            let flags = if flags[side].is_empty() {
                "none"
            } else {
                flags[side]
            };
            shown[0] += &format!("  (flags: {})", printable(flags));
        }
        for (position, line) in shown.iter().enumerate() {
            let title = if position == 0 { title } else { "" };
            lines.push(format!("{title:3}  {line}").trim_end().to_owned());
        }
    }
    lines
}

/// What is left of each text without the start and the end that they share.
fn edited_parts([old, new]: [&String; 2]) -> [Range<usize>; 2] {
    let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs
            .take_while(|(a, b)| a == b)
            .map(|(a, _)| a.len_utf8())
            .sum()
    };
    let start = shared(&mut old.chars().zip(new.chars()));
    let end = shared(&mut old[start..].chars().rev().zip(new[start..].chars().rev()));
    if old == new {
        return [0..0, 0..0];
    }
    [old, new].map(|text| start..text.len() - end)
}

pub(super) fn examples(change: &PatternChange) -> Vec<Example> {
    let mut examples = Vec::new();
    for (word, fate) in [
        (&change.now_matches, "now matches"),
        (&change.no_longer_matches, "no longer matches"),
    ] {
        if let Some(word) = word {
            examples.push(Example {
                word: abridged(word),
                fate: fate.to_owned(),
            });
        }
    }
    if examples.is_empty()
        && let Some(witness) = &change.comparison.witness
    {
        examples.push(Example {
            word: abridged(&witness.word),
            fate: fate(witness),
        });
    }
    examples
}

/// What each version makes of a witness, at the first point where they disagree.
fn fate(witness: &Witness) -> String {
    match (&witness.left, &witness.right) {
        (Outcome::Accept, _) => return "no longer matches".to_owned(),
        (_, Outcome::Accept) => return "now matches".to_owned(),
        _ => {}
    }
    let word = &witness.word;
    let [old, new] = [&witness.left, &witness.right].map(Outcome::matches);
    let agreeing = old.iter().zip(&new).take_while(|(old, new)| old == new);
    let agreeing = agreeing.count();
    let firsts = [old.get(agreeing), new.get(agreeing)];
    let mut text = match witness.offset {
        Some(offset) => format!("tried at {offset}, "),
        None => String::new(),
    };
    if agreeing > 0 {
        text += &format!("for match {}, ", agreeing + 1);
    }
    match firsts {
        [Some(old), Some(new)] if old.span == new.span => text + &changed_group(word, old, new),
        _ => {
            let spans = firsts.map(|first| first.map(|found| found.span));
            let [old, new] = parts(word, spans, "no match");
            text + &format!("gave {old}, and now gives {new}")
        }
    }
}

/// The first group in which two matches of one span differ.
fn changed_group(word: &Word, old: &Match, new: &Match) -> String {
    for key in old.groups.keys().chain(new.groups.keys()) {
        let group = match key {
            GroupKey::Number(number) => format!("group {number}"),
            // A group that is read by its number is compared under that as its name.
            GroupKey::Name(name) if name.parse::<u32>().is_ok() => format!("group {name}"),
            GroupKey::Name(name) => format!("group {}", quote(name)),
        };
        match (old.groups.get(key), new.groups.get(key)) {
            (Some(before), Some(after)) if before == after => {}
            (Some(&before), Some(&after)) => {
                let [before, after] = parts(word, [before, after], "unset");
                return format!("{group} was {before}, and is now {after}");
            }
            (Some(_), None) => return format!("no longer has a {group}"),
            (None, _) => return format!("now has a {group}"),
        }
    }
    "has other groups".to_owned()
}

fn parts(word: &Word, spans: [Option<Span>; 2], absent: &str) -> [String; 2] {
    spans.map(|span| match span {
        Some((start, end)) => abridged(&word.slice(start..end)),
        None => absent.to_owned(),
    })
}
