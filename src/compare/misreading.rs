//! Signs that a pattern was not read as its author meant it, and what to type instead.
//!
//! Two patterns that were both misread are easily "the same": with PHP's slashes around them, `^a`
//! and `^b` both match nothing.

use super::operand::{Content, Operand};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::question::{Comparison, Dialect, Options, Outcome, View};
use crate::regex::{Pattern, Wrapping};
use crate::text::shell_word;

const SIDES: [&str; 2] = ["left", "right"];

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
    let patterns = sides.map(|side| {
        if let Content::Pattern(pattern) = &side.content {
            Some(&**pattern)
        } else {
            None
        }
    });
    let view = widest_view(result);
    let wrappings = patterns.map(|pattern| pattern?.wrapping());
    let are_empty = [0, 1].map(|side| {
        patterns[side].is_some_and(|pattern| {
            !shows_a_match(result, side) && pattern.matches_nothing(view, options)
        })
    });
    if let ([Some(left), Some(right)], [true, true]) = (wrappings, are_empty) {
        let message = format!(
            "neither pattern matches any string, since their {} are read as text",
            left.name()
        );
        return Err(Error::usage(message).with_help(format!(
            "leave them out: {}",
            unwrapped([Some(left), Some(right)], patterns)
        )));
    }

    for side in (0..2).filter(|&side| are_empty[side]) {
        let what = match view {
            View::Full => "no whole string",
            View::Prefix => "at the start of no string",
            _ => "no string",
        };
        let within = if options.alphabet.is_some() {
            " over the alphabet"
        } else {
            ""
        };
        result.warnings.push(format!(
            "the {} pattern matches {what}{within}",
            SIDES[side]
        ));
    }
    // Marks that the other side matches in some other spelling are evidently meant as text.
    let are_text =
        result.verdict.is_proven() && wrappings.contains(&None) && !are_empty.contains(&true);
    if let Some(wrapping) = wrappings.into_iter().flatten().next().filter(|_| !are_text) {
        let instead = unwrapped(wrappings, patterns);
        result.notes.push(format!(
            "The {} were matched as text. If they are not part of the pattern, use: {instead}",
            wrapping.name()
        ));
    }
    if result.verdict.is_refuted() && seem_textbook(sides, patterns, options, compare) {
        result.notes.push(
            "In the pcre dialect, + means \"once or more\". For a textbook's union, use --dialect textbook.".to_owned(),
        );
    }
    Ok(())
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

fn shows_a_match(result: &Comparison, side: usize) -> bool {
    let outcome = result
        .witness
        .as_ref()
        .map(|witness| [&witness.left, &witness.right][side]);
    matches!(outcome, Some(Outcome::Accept | Outcome::Spans(Some(_))))
}

/// The arguments that give the patterns without their wrappings.
fn unwrapped(wrappings: [Option<Wrapping>; 2], patterns: [Option<&Pattern>; 2]) -> String {
    let (mut words, mut flags) = (Vec::new(), [String::new(), String::new()]);
    let prefix = if patterns.iter().any(Option::is_none) {
        "re:"
    } else {
        ""
    };
    for side in 0..2 {
        let Some(pattern) = patterns[side] else {
            continue;
        };
        let source = match wrappings[side] {
            Some(Wrapping::Delimiters {
                inside,
                flags: letters,
            }) => {
                flags[side] = letters
                    .chars()
                    .filter(|&letter| pattern.dialect().flags().contains(letter))
                    .collect();
                inside.to_owned()
            }
            Some(Wrapping::Quotes {
                inside,
                is_raw: false,
            }) => inside.replace(r"\\", r"\"),
            Some(wrapping) => wrapping.inside().to_owned(),
            None => pattern.source().to_owned(),
        };
        words.push(shell_word(&format!("{prefix}{source}")));
    }
    if flags[0] == flags[1] && !flags[0].is_empty() {
        words.push(format!("--flags {}", flags[0]));
    } else {
        for side in (0..2).filter(|&side| !flags[side].is_empty()) {
            words.push(format!("--{}-flags {}", SIDES[side], flags[side]));
        }
    }
    words.join(" ")
}

/// Whether patterns in the default dialect look like a textbook's, with `+` for union.
fn seem_textbook(
    sides: [&Operand; 2],
    patterns: [Option<&Pattern>; 2],
    options: &Options,
    compare: impl Fn([&Operand; 2], &Options) -> Result<Comparison>,
) -> bool {
    let in_textbooks = |c: char| c.is_alphanumeric() || "()*+ ∅".contains(c);
    let (mut has_union, mut has_union_in_group) = (false, false);
    let mut reread = [None, None];
    for side in 0..2 {
        let Some(pattern) = patterns[side] else {
            continue;
        };
        let source = pattern.source();
        if pattern.dialect() != Dialect::default() || !source.chars().all(in_textbooks) {
            return false;
        }
        // That a pattern parses shows that each + has something on both sides.
        let Ok(textbook) = Operand::pattern(source, Dialect::Textbook, "") else {
            return false;
        };
        reread[side] = Some(textbook);
        has_union |= source.contains('+');
        has_union_in_group |= source
            .split('(')
            .skip(1)
            .any(|rest| rest.split(')').next().is_some_and(|own| own.contains('+')));
    }
    if !has_union {
        return false;
    }
    let is_against_automaton = patterns.iter().any(Option::is_none);
    let agree_as_textbook = || {
        let limits = Limits {
            max_states: Some(10_000),
            ..options.limits
        };
        let options = Options {
            views: Vec::new(),
            relation: false,
            cross_check: false,
            limits,
            ..options.clone()
        };
        let sides = [0, 1].map(|side| reread[side].as_ref().unwrap_or(sides[side]));
        compare(sides, &options).is_ok_and(|result| result.verdict.is_proven())
    };
    is_against_automaton || has_union_in_group || agree_as_textbook()
}
