//! The text report for two patterns.

use std::fmt;

use super::comparison::shown;
use crate::alphabet::Word;
use crate::question::{Comparison, Expect, Outcome, Relation, View, Witness};
use crate::text::{aligned, count, printable};

/// The shortest run of one character that is counted instead of shown.
const LONG_RUN: usize = 16;

type Span = Option<(usize, usize)>;

/// Writes the report of a comparison that has views.
pub(super) fn write(result: &Comparison, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_top = |own: &Comparison| {
        (own.verdict, &own.witness, &own.reason)
            == (result.verdict, &result.witness, &result.reason)
    };
    let view = result
        .views
        .iter()
        .find(|(_, own)| is_top(own))
        .map_or(View::Full, |(&view, _)| view);
    writeln!(f, "{}: {}\n", result.verdict, headline(result, view))?;
    let mut rows = Vec::new();
    for (&view, own) in &result.views {
        for (number, line) in lines(view, own, result).into_iter().enumerate() {
            rows.push([if number == 0 { title(view) } else { "" }.to_owned(), line]);
        }
    }
    f.write_str(&aligned(&rows, "  "))?;
    if result
        .views
        .values()
        .filter_map(|own| own.witness.as_ref())
        .any(|witness| !witness.shortest)
    {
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

/// What the verdict means, where `view` is the one that it comes from.
fn headline(result: &Comparison, view: View) -> String {
    if let Some(reason) = &result.reason {
        return printable(reason).into_owned();
    }
    let agrees = |view| {
        result
            .views
            .get(&view)
            .is_some_and(|own| own.verdict.is_proven())
    };
    let text = match (result.verdict.is_proven(), result.expect) {
        (true, Expect::Same) if agrees(View::Groups) => {
            "the patterns find the same matches and capture the same groups"
        }
        (true, Expect::Same) if agrees(View::Span) || agrees(View::Offsets) => {
            "the patterns find the same matches"
        }
        (true, Expect::Same) => "the patterns match the same strings",
        (false, Expect::Same) => {
            return difference(result, view, agrees(View::Full) && agrees(View::Search));
        }
        (true, Expect::Subset) => "the right pattern matches all that the left does",
        (false, Expect::Subset) => "the left pattern matches a string that the right does not",
        (true, Expect::Superset) => "the left pattern matches all that the right does",
        (false, Expect::Superset) => "the right pattern matches a string that the left does not",
        (true, Expect::Disjoint) => "no string matches both patterns",
        (false, Expect::Disjoint) => "a string matches both patterns",
        (true, Expect::Cover) => "every string matches one pattern or the other",
        (false, Expect::Cover) => "a string matches neither pattern",
    };
    match result.depth.filter(|_| result.verdict.is_proven()) {
        Some(depth) => format!(
            "{text}, up to {}; longer strings were not compared",
            count(depth, "character")
        ),
        None => text.to_owned(),
    }
}

fn difference(result: &Comparison, view: View, same_strings: bool) -> String {
    let sides = result
        .witness
        .as_ref()
        .map(|witness| [&witness.left, &witness.right].map(spans));
    let what = match (view, result.relation, sides) {
        (View::Groups, _, Some([[left, ..], [right, ..]])) if left == right => {
            "a match has different groups"
        }
        (View::Span | View::Groups, ..) if same_strings => {
            "the same strings match, but not the same part of them"
        }
        (View::Span | View::Groups, ..) => "a search finds different matches",
        (View::Offsets, ..) => "tried at one offset, the patterns find different matches",
        (_, Some(Relation::Subset), _) => "the right pattern matches more",
        (_, Some(Relation::Superset), _) => "the right pattern matches less",
        (_, Some(Relation::Disjoint), _) => "no string matches both patterns",
        (_, Some(Relation::Overlap), _) => "each pattern matches strings that the other does not",
        _ => "a string matches only one of the patterns",
    };
    match view {
        View::Prefix => format!("at the start of a string, {what}"),
        View::Search => format!("in a search, {what}"),
        _ => what.to_owned(),
    }
}

fn spans(outcome: &Outcome) -> &[Span] {
    if let Outcome::Spans(Some(spans)) = outcome {
        spans
    } else {
        &[]
    }
}

/// What was found under one view.
fn lines(view: View, result: &Comparison, overall: &Comparison) -> Vec<String> {
    let Some(witness) = &result.witness else {
        let reason = result
            .reason
            .as_deref()
            .filter(|_| result.reason != overall.reason);
        return vec![reason.map_or(result.verdict.to_string(), |reason| {
            format!("undecided: {}", printable(reason))
        })];
    };
    if matches!(witness.left, Outcome::Spans(_)) {
        return positions(view, witness);
    }
    let line = |word: &Word, left: bool, right: bool| {
        let what = match (left, right) {
            (true, true) => "both match",
            (true, false) => "left matches, right does not",
            (false, true) => "right matches, left does not",
            (false, false) => "neither matches",
        };
        format!("on {}, {what}", string(word))
    };
    let mut lines = vec![line(
        &witness.word,
        witness.left == Outcome::Accept,
        witness.right == Outcome::Accept,
    )];
    for (word, is_left) in [(&result.only_left, true), (&result.only_right, false)] {
        let other = word
            .as_ref()
            .filter(|&word| *word != witness.word && result.expect == Expect::Same);
        lines.extend(other.map(|word| line(word, is_left, !is_left)));
    }
    lines
}

/// A word for people. A long run of one character is counted, since its length is usually the
/// point.
fn string(word: &Word) -> String {
    let (mut pieces, mut shown_to, mut at) = (Vec::new(), 0, 0);
    for run in word.symbols().chunk_by(|a, b| a == b) {
        if run.len() >= LONG_RUN {
            pieces.extend((shown_to < at).then(|| shown(&word.slice(shown_to..at))));
            pieces.push(format!(
                "{} × {}",
                shown(&word.slice(at..at + 1)),
                run.len()
            ));
            shown_to = at + run.len();
        }
        at += run.len();
    }
    pieces.extend((shown_to < at).then(|| shown(&word.slice(shown_to..at))));
    match pieces.len() {
        0 => "the empty string".to_owned(),
        1..=9 => pieces.join(" + "),
        _ => shown(word),
    }
}

/// Where two matches, or their groups, differ.
fn positions(view: View, witness: &Witness) -> Vec<String> {
    let (word, left, right) = (&witness.word, spans(&witness.left), spans(&witness.right));
    let place = witness
        .offset
        .map_or(String::new(), |offset| format!(" at offset {offset}"));
    let lead = format!("on {}{place}", string(word));
    let pair = |group: usize, absent: &str| {
        parts(
            word,
            [left, right].map(|spans| spans.get(group).copied().flatten()),
            absent,
        )
    };
    if view != View::Groups || left.first() != right.first() {
        let [left, right] = pair(0, "nothing");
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
    for group in (1..left.len().min(right.len()))
        .filter(|&group| left[group] != right[group])
        .take(3)
    {
        let [left, right] = pair(group, "unset");
        lines.push(format!(
            "{lead}, group {group} is {left} on the left and {right} on the right"
        ));
    }
    lines
}

/// Two parts of a word, with their offsets if they would look alike without.
fn parts(word: &Word, spans: [Span; 2], absent: &str) -> [String; 2] {
    let texts = spans.map(|span| span.map(|(start, end)| word.slice(start..end)));
    [0, 1].map(|side| match (&texts[side], spans[side]) {
        (Some(text), Some((start, _)))
            if texts[0] == texts[1] || text.is_empty() && !word.is_empty() =>
        {
            format!("{} at {start}", string(text))
        }
        (Some(text), _) => string(text),
        _ => absent.to_owned(),
    })
}
