//! Signs that a pattern was not read as its author meant it, and what to type instead.
//!
//! Two patterns that were both misread are easily "the same": with PHP's slashes around them, `^a`
//! and `^b` both match nothing.

use super::operand::Operand;
use crate::error::{Error, Result};
use crate::question::{Comparison, Dialect, Options, Outcome, View};
use crate::regex::{Pattern, Wrapping};
use crate::text::shell_word;

const SIDES: [&str; 2] = ["left", "right"];

/// The limit on a comparison that is made only for the sake of a hint.
const HINT_STATES: usize = 10_000;

/// Adds warnings and hints to the result of a comparison. It fails if that compared nothing but two
/// misreadings.
///
/// `compare` makes another comparison, to see whether another reading would do better.
pub(crate) fn review(
    sides: [&Operand; 2],
    options: &Options,
    result: &mut Comparison,
    compare: impl Fn([&Operand; 2], &Options) -> Result<Comparison>,
) -> Result<()> {
    let patterns = sides.map(Operand::engine_pattern);
    let wrappings = patterns.map(|pattern| pattern?.wrapping());
    let view = widest_view(result);
    let are_empty = [0, 1].map(|side| match patterns[side] {
        Some(pattern) => !shows_a_match(result, side) && pattern.matches_nothing(view, options),
        None => false,
    });
    if are_empty == [true, true] && are_of_php(patterns) {
        let message = "neither pattern matches any string, since their delimiters are read as text";
        let mut help = "for PHP's patterns, add --dialect php".to_owned();
        if !wrappings.contains(&None) {
            help += &format!("; else leave them out: {}", unwrapped(wrappings, patterns));
        }
        return Err(Error::usage(message).with_help(help));
    }
    if let [Some(wrapping), Some(_)] = wrappings
        && are_empty == [true, true]
    {
        let message = format!(
            "neither pattern matches any string, since their {} are read as text",
            wrapping.name()
        );
        let help = format!("leave them out: {}", unwrapped(wrappings, patterns));
        return Err(Error::usage(message).with_help(help));
    }

    for (side, pattern) in SIDES.into_iter().zip(patterns) {
        for mistake in pattern.map(Pattern::likely_mistakes).unwrap_or_default() {
            result
                .warnings
                .push(format!("in the {side} pattern, {mistake}"));
        }
    }
    for (side, is_empty) in SIDES.into_iter().zip(are_empty) {
        if is_empty {
            result.warnings.push(emptiness_warning(side, view, options));
        }
    }
    // Marks that the other side matches in some other spelling are evidently meant as text.
    let are_text =
        result.verdict.is_proven() && wrappings.contains(&None) && !are_empty.contains(&true);
    if !are_text && let Some(wrapping) = wrappings[0].or(wrappings[1]) {
        let advice = if are_of_php(patterns) {
            "For PHP's patterns, add --dialect php. For others, use"
        } else {
            "If they are not part of the pattern, use"
        };
        result.notes.push(format!(
            "The {} were matched as text. {advice}: {}",
            wrapping.name(),
            unwrapped(wrappings, patterns)
        ));
    }
    for (side, pattern) in SIDES.into_iter().zip(patterns) {
        if let Some(marks) = pattern.and_then(doubtful_delimiters) {
            result.notes.push(format!(
                "The outer {marks} of the {side} pattern are its delimiters, not a part of it."
            ));
        }
    }
    if result.verdict.is_refuted() && seem_textbook(sides, options, compare) {
        let note = "In the pcre dialect, + means \"once or more\". For a textbook's union, use \
                    --dialect textbook.";
        result.notes.push(note.to_owned());
    }
    Ok(())
}

/// Whether all the patterns were read in the default dialect, but have PHP's delimiters.
fn are_of_php(patterns: [Option<&Pattern>; 2]) -> bool {
    patterns.into_iter().flatten().all(|pattern| {
        let source = pattern.source();
        // These are more likely to be quotes, a group or a class.
        pattern.dialect() == Dialect::default()
            && !source.starts_with(['"', '\'', '`', '(', '['])
            && Pattern::new(source, Dialect::Php, "").is_ok()
    })
}

/// The delimiters of a PHP pattern, if they may have been meant as a group or a class.
fn doubtful_delimiters(pattern: &Pattern) -> Option<&'static str> {
    if pattern.dialect().family() != Dialect::Php {
        return None;
    }
    match pattern.source().as_bytes() {
        [b'(', .., b')'] => Some("( and )"),
        [b'[', .., b']'] => Some("[ and ]"),
        _ => None,
    }
}

/// Of the views that say yes or no, the one that lets a pattern match most, as far as it was
/// compared.
fn widest_view(result: &Comparison) -> View {
    match result.views.keys().max() {
        None | Some(View::Full) => View::Full,
        Some(View::Prefix) => View::Prefix,
        Some(_) => View::Search,
    }
}

/// Whether a side matches the witness, which saves a search to show that it matches something.
fn shows_a_match(result: &Comparison, side: usize) -> bool {
    let Some(witness) = &result.witness else {
        return false;
    };
    let outcome = [&witness.left, &witness.right][side];
    *outcome == Outcome::Accept || !outcome.matches().is_empty()
}

fn emptiness_warning(side: &str, view: View, options: &Options) -> String {
    let what = match view {
        View::Full => "no whole string",
        View::Prefix => "at the start of no string",
        _ => "no string",
    };
    let mut warning = format!("the {side} pattern matches {what}");
    if options.alphabet.is_some() {
        warning += " over the alphabet";
    }
    warning
}

/// The arguments that give the patterns without their wrappings.
fn unwrapped(wrappings: [Option<Wrapping>; 2], patterns: [Option<&Pattern>; 2]) -> String {
    // Beside a file, a pattern needs the prefix that `check` knows it by.
    let has_file = patterns.iter().any(Option::is_none);
    let prefix = if has_file { "re:" } else { "" };
    let mut arguments = Vec::new();
    let mut flags = [String::new(), String::new()];
    for side in 0..2 {
        let Some(pattern) = patterns[side] else {
            continue;
        };
        let source = match wrappings[side] {
            Some(Wrapping::Delimiters {
                inside,
                flags: letters,
            }) => {
                let known = pattern.dialect().flags();
                flags[side] = letters.chars().filter(|&c| known.contains(c)).collect();
                inside.to_owned()
            }
            Some(Wrapping::Quotes {
                inside,
                is_raw: false,
            }) => inside.replace(r"\\", r"\"),
            Some(wrapping) => wrapping.inside().to_owned(),
            None => pattern.source().to_owned(),
        };
        arguments.push(shell_word(&format!("{prefix}{source}")));
    }
    if flags[0] == flags[1] && !flags[0].is_empty() {
        arguments.push(format!("--flags {}", flags[0]));
    } else {
        for (side, flags) in SIDES.into_iter().zip(flags) {
            if !flags.is_empty() {
                arguments.push(format!("--{side}-flags {flags}"));
            }
        }
    }
    arguments.join(" ")
}

/// Whether patterns in the default dialect look like a textbook's, with `+` for union.
fn seem_textbook(
    sides: [&Operand; 2],
    options: &Options,
    compare: impl Fn([&Operand; 2], &Options) -> Result<Comparison>,
) -> bool {
    let mut reread = [None, None];
    let mut has_union = false;
    let mut has_union_in_group = false;
    for side in 0..2 {
        let Some(pattern) = sides[side].engine_pattern() else {
            continue;
        };
        reread[side] = read_as_textbook(pattern);
        if reread[side].is_none() {
            return false;
        }
        // That a pattern parses shows that each + has something on both sides.
        has_union |= pattern.source().contains('+');
        has_union_in_group |= has_plus_in_group(pattern.source());
    }
    if !has_union {
        return false;
    }
    let is_against_automaton = reread.iter().any(Option::is_none);
    if is_against_automaton || has_union_in_group {
        return true;
    }

    // A lone `a+b` may be meant either way. It is a textbook's if that makes the two agree.
    let mut options = options.for_whole_strings();
    options.relation = false;
    options.cross_check = false;
    options.limits.max_states = Some(HINT_STATES);
    let sides = [0, 1].map(|side| reread[side].as_ref().unwrap_or(sides[side]));
    compare(sides, &options).is_ok_and(|result| result.verdict.is_proven())
}

/// The textbook's reading of a pattern in the default dialect, if it has nothing that a textbook
/// would not.
fn read_as_textbook(pattern: &Pattern) -> Option<Operand> {
    let is_in_textbooks = |c: char| c.is_alphanumeric() || "()*+ ∅".contains(c);
    let source = pattern.source();
    if pattern.dialect() != Dialect::default() || !source.chars().all(is_in_textbooks) {
        return None;
    }
    Operand::pattern(source, Dialect::Textbook, "").ok()
}

/// Whether a `+` stands between a `(` and the next parenthesis.
fn has_plus_in_group(source: &str) -> bool {
    source.split('(').skip(1).any(|rest| {
        let inside = rest.split(')').next().unwrap_or(rest);
        inside.contains('+')
    })
}
