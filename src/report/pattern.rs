//! The text report for two patterns.

use std::fmt;

use super::examples::{AcceptedBy, examples};
use super::words::shown;
use crate::alphabet::Word;
use crate::question::{Comparison, Expect, Outcome, Relation, View, Witness};
use crate::text::{aligned, count, printable};

/// The shortest run of one character that is counted instead of shown.
const LONG_RUN: usize = 16;

/// A string that would be written in more pieces than this is shown as it is.
const MOST_PIECES: usize = 9;

/// The most groups whose difference is spelled out.
const MOST_GROUPS: usize = 3;

/// Where a match or a group starts and ends, if it is set.
type Span = Option<(usize, usize)>;

/// Writes the report of a comparison that has views.
pub(super) fn write(result: &Comparison, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    writeln!(f, "{}: {}\n", result.verdict, headline(result))?;
    let mut rows = Vec::new();
    for (&view, own) in &result.views {
        for (number, line) in view_lines(view, own, result).into_iter().enumerate() {
            let title = if number == 0 { title(view) } else { "" };
            rows.push([title.to_owned(), line]);
        }
    }
    f.write_str(&aligned(&rows, "  "))?;
    let mut witnesses = result.views.values().filter_map(|own| own.witness.as_ref());
    if witnesses.any(|witness| !witness.shortest) {
        writeln!(
            f,
            "\nA shorter string may show it too: the search for the shortest was not complete."
        )?;
    }
    Ok(())
}

fn title(view: View) -> &'static str {
    match view {
        View::Full => "whole string",
        View::Prefix => "at the start",
        View::Search => "search",
        View::Span => "first match",
        View::Groups => "groups",
        View::Offsets => "each offset",
    }
}

/// The view that the verdict comes from.
fn deciding_view(result: &Comparison) -> View {
    for (&view, own) in &result.views {
        if own.verdict == result.verdict
            && own.witness == result.witness
            && own.reason == result.reason
        {
            return view;
        }
    }
    View::Full
}

/// Whether a view was compared, and passed.
fn is_proven_under(result: &Comparison, view: View) -> bool {
    let own = result.views.get(&view);
    own.is_some_and(|own| own.verdict.is_proven())
}

/// What the verdict means.
fn headline(result: &Comparison) -> String {
    if let Some(reason) = &result.reason {
        return printable(reason).into_owned();
    }
    let is_proven = result.verdict.is_proven();
    let text = match (is_proven, result.expect) {
        (true, Expect::Same) => agreement(result),
        (false, Expect::Same) => return difference(result),
        (true, Expect::Subset) => "the right pattern matches all that the left does",
        (false, Expect::Subset) => "the left pattern matches a string that the right does not",
        (true, Expect::Superset) => "the left pattern matches all that the right does",
        (false, Expect::Superset) => "the right pattern matches a string that the left does not",
        (true, Expect::Disjoint) => "no string matches both patterns",
        (false, Expect::Disjoint) => "a string matches both patterns",
        (true, Expect::Cover) => "every string matches one pattern or the other",
        (false, Expect::Cover) => "a string matches neither pattern",
    };
    match result.depth {
        Some(depth) if is_proven => {
            let length = count(depth, "character");
            format!("{text}, up to {length}; longer strings were not compared")
        }
        _ => text.to_owned(),
    }
}

/// The most that can be said of two patterns that are the same.
fn agreement(result: &Comparison) -> &'static str {
    if is_proven_under(result, View::Groups) {
        "the patterns find the same matches and capture the same groups"
    } else if is_proven_under(result, View::Span) || is_proven_under(result, View::Offsets) {
        "the patterns find the same matches"
    } else {
        "the patterns match the same strings"
    }
}

/// How two patterns that are not the same differ.
fn difference(result: &Comparison) -> String {
    let view = deciding_view(result);
    let same_strings = is_proven_under(result, View::Full) && is_proven_under(result, View::Search);
    let same_match = result.witness.as_ref().is_some_and(has_same_match);
    let what = match (view, result.relation) {
        (View::Groups, _) if same_match => "a match has different groups",
        (View::Span | View::Groups, _) if same_strings => {
            "the same strings match, but not the same part of them"
        }
        (View::Span | View::Groups, _) => "a search finds different matches",
        (View::Offsets, _) => "tried at one offset, the patterns find different matches",
        (_, Some(Relation::Subset)) => "the right pattern matches more",
        (_, Some(Relation::Superset)) => "the right pattern matches less",
        (_, Some(Relation::Disjoint)) => "no string matches both patterns",
        (_, Some(Relation::Overlap)) => "each pattern matches strings that the other does not",
        _ => "a string matches only one of the patterns",
    };
    match view {
        View::Prefix => format!("at the start of a string, {what}"),
        View::Search => format!("in a search, {what}"),
        _ => what.to_owned(),
    }
}

/// The span of the match, and then that of each group. Empty if nothing matched.
fn spans(outcome: &Outcome) -> &[Span] {
    match outcome {
        Outcome::Spans(Some(spans)) => spans,
        _ => &[],
    }
}

/// Whether both patterns match, and match the same part of the witness.
fn has_same_match(witness: &Witness) -> bool {
    let left = spans(&witness.left).first();
    left.is_some() && left == spans(&witness.right).first()
}

/// What was found under one view.
fn view_lines(view: View, result: &Comparison, overall: &Comparison) -> Vec<String> {
    let Some(witness) = &result.witness else {
        // The reason of the whole is in the headline already.
        let line = match &result.reason {
            Some(reason) if result.reason != overall.reason => {
                format!("undecided: {}", printable(reason))
            }
            _ => result.verdict.to_string(),
        };
        return vec![line];
    };
    if matches!(witness.left, Outcome::Spans(_)) {
        return span_lines(view, witness);
    }
    let mut lines = Vec::new();
    for (word, accepted_by) in examples(result, witness) {
        let what = match accepted_by {
            AcceptedBy::Both => "both match",
            AcceptedBy::Left => "left matches, right does not",
            AcceptedBy::Right => "right matches, left does not",
            AcceptedBy::Neither => "neither matches",
        };
        lines.push(format!("on {}, {what}", abridged(word)));
    }
    lines
}

/// A word for people. A long run of one character is counted, since its length is usually the
/// point: `"a" × 100 + "b"`.
fn abridged(word: &Word) -> String {
    let mut pieces = Vec::new();
    // The symbols before `written` are in `pieces`.
    let mut written = 0;
    let mut position = 0;
    for run in word.symbols().chunk_by(|a, b| a == b) {
        if run.len() >= LONG_RUN {
            if written < position {
                pieces.push(shown(&word.slice(written..position)));
            }
            let character = shown(&word.slice(position..position + 1));
            pieces.push(format!("{character} × {}", run.len()));
            written = position + run.len();
        }
        position += run.len();
    }
    if written < position {
        pieces.push(shown(&word.slice(written..position)));
    }
    match pieces.len() {
        0 => "the empty string".to_owned(),
        1..=MOST_PIECES => pieces.join(" + "),
        _ => shown(word),
    }
}

/// Where two matches, or their groups, differ.
fn span_lines(view: View, witness: &Witness) -> Vec<String> {
    let word = &witness.word;
    let left = spans(&witness.left);
    let right = spans(&witness.right);
    let mut lead = format!("on {}", abridged(word));
    if let Some(offset) = witness.offset {
        lead += &format!(" at offset {offset}");
    }
    if view != View::Groups || left.first() != right.first() {
        let matches = [left, right].map(|spans| spans.first().copied().flatten());
        let [left, right] = parts(word, matches, "nothing");
        return vec![format!("{lead}, left finds {left} and right finds {right}")];
    }

    let mut lines = Vec::new();
    if left.len() != right.len() {
        lines.push(format!(
            "{lead}, left has {} and right has {}",
            count(left.len() - 1, "group"),
            right.len() - 1
        ));
    }
    let shared_groups = 1..left.len().min(right.len());
    let differing = shared_groups.filter(|&group| left[group] != right[group]);
    for group in differing.take(MOST_GROUPS) {
        let [left, right] = parts(word, [left[group], right[group]], "unset");
        lines.push(format!(
            "{lead}, group {group} is {left} on the left and {right} on the right"
        ));
    }
    lines
}

/// Two parts of a word, with their offsets where the text alone would not say which part it is.
fn parts(word: &Word, spans: [Span; 2], absent: &str) -> [String; 2] {
    let [left, right] = spans.map(|span| span.map(|(start, end)| word.slice(start..end)));
    let look_alike = left == right;
    spans.map(|span| {
        let Some((start, end)) = span else {
            return absent.to_owned();
        };
        let text = word.slice(start..end);
        if look_alike || (text.is_empty() && !word.is_empty()) {
            format!("{} at {start}", abridged(&text))
        } else {
            abridged(&text)
        }
    })
}
