//! The text report for two patterns.

pub(super) mod attempts;
mod location;

use std::fmt;

use super::examples::{AcceptedBy, examples};
use super::words::abridged;
use crate::alphabet::Word;
use crate::question::{
    Comparison, Expect, GroupKey, Groups, Match, Outcome, Relation, Span, View, Witness,
};
use crate::text::{aligned, count, printable, quote};

/// The most groups whose difference is spelled out.
const MOST_GROUPS: usize = 3;

/// The most matches that are listed for each side.
const MOST_MATCHES: usize = 4;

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
    if let (Some(location), Some(witness)) = (&result.location, &result.witness) {
        location::write(location, &witness.word, result.expect, f)?;
    }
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
        View::All => "all matches",
    }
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
            let length = count(depth, if result.in_bytes { "byte" } else { "character" });
            format!("{text}, up to {length}; longer strings were not compared")
        }
        _ => text.to_owned(),
    }
}

/// The most that can be said of two patterns that are the same.
fn agreement(result: &Comparison) -> &'static str {
    let positions = [View::Span, View::Offsets, View::All];
    if result.groups == Some(Groups::Named) {
        "the patterns find the same matches and capture the same named groups"
    } else if result.groups.is_some() || is_proven_under(result, View::Groups) {
        "the patterns find the same matches and capture the same groups"
    } else if positions.iter().any(|&view| is_proven_under(result, view)) {
        "the patterns find the same matches"
    } else {
        "the patterns match the same strings"
    }
}

/// How two patterns that are not the same differ.
fn difference(result: &Comparison) -> String {
    let view = result.deciding_view();
    let same_strings = is_proven_under(result, View::Full) && is_proven_under(result, View::Search);
    let same_match = result.witness.as_ref().is_some_and(has_same_match);
    let what = match (view, result.relation) {
        _ if same_match => "a match has different groups",
        (View::All, _) => "going through a string, the patterns find different matches",
        (View::Prefix, _) if result.groups.is_some() => "the patterns find different matches",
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

/// Whether both patterns match, and match the same parts of the witness.
fn has_same_match(witness: &Witness) -> bool {
    let [left, right] = [&witness.left, &witness.right].map(Outcome::matches);
    !left.is_empty() && spans(&left) == spans(&right)
}

fn spans(matches: &[Match]) -> Vec<Span> {
    matches.iter().map(|found| found.span).collect()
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
    if !matches!(witness.left, Outcome::Accept | Outcome::Reject) {
        return position_lines(view, witness);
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

/// Where the matches of the two sides, or their groups, differ.
fn position_lines(view: View, witness: &Witness) -> Vec<String> {
    let word = &witness.word;
    let [left, right] = [&witness.left, &witness.right].map(Outcome::matches);
    let mut lead = format!("on {}", abridged(word));
    if let Some(offset) = witness.offset {
        lead += &format!(" at offset {offset}");
    }
    let agreeing = left
        .iter()
        .zip(&right)
        .take_while(|(left, right)| left == right)
        .count();
    let firsts = [&left, &right].map(|matches| matches.get(agreeing));
    if let [Some(left), Some(right)] = firsts
        && left.span == right.span
    {
        if view == View::All {
            lead += &format!(", in the match {}", placed(word, left.span));
        }
        let lines = group_lines(word, left, right).into_iter();
        return lines.map(|line| format!("{lead}, {line}")).collect();
    }

    let what = match (view, firsts) {
        (View::Full, [Some(_), None]) => "left matches, right does not".to_owned(),
        (View::Full, [None, Some(_)]) => "right matches, left does not".to_owned(),
        (View::All, _) => {
            let [left, right] = [&left, &right].map(|matches| match_list(word, matches, agreeing));
            return vec![
                format!("{lead}, left finds {left}"),
                format!("and right finds {right}"),
            ];
        }
        _ => {
            let spans = firsts.map(|first| first.map(|found| found.span));
            let [left, right] = parts(word, spans, "nothing");
            format!("left finds {left} and right finds {right}")
        }
    };
    vec![format!("{lead}, {what}")]
}

/// Some of the matches, among them the one at the position `important`.
fn match_list(word: &Word, matches: &[Match], important: usize) -> String {
    if matches.is_empty() {
        return "nothing".to_owned();
    }
    let first = (important + 1).saturating_sub(MOST_MATCHES);
    let end = matches.len().min(first + MOST_MATCHES);
    let mut pieces = Vec::new();
    if first > 0 {
        pieces.push("...".to_owned());
    }
    for found in &matches[first..end] {
        pieces.push(placed(word, found.span));
    }
    if end < matches.len() {
        pieces.push("...".to_owned());
    }
    pieces.join(", ")
}

/// A part of a word with its offset.
fn placed(word: &Word, (start, end): Span) -> String {
    format!("{} at {start}", abridged(&word.slice(start..end)))
}

/// How the groups of two matches of one span differ.
fn group_lines(word: &Word, left: &Match, right: &Match) -> Vec<String> {
    let mut lines = Vec::new();
    for (side, own, other) in [("left", left, right), ("right", right, left)] {
        for key in own.groups.keys() {
            if let GroupKey::Name(name) = key
                && !other.groups.contains_key(key)
            {
                lines.push(format!("only the {side} has a group {}", quote(name)));
            }
        }
    }
    if lines.is_empty() && left.groups.len() != right.groups.len() {
        let on_the_left = count(left.groups.len(), "group");
        lines.push(format!(
            "left has {on_the_left} and right has {}",
            right.groups.len()
        ));
    }
    let most = lines.len() + MOST_GROUPS;
    for (key, &on_the_left) in &left.groups {
        if let Some(&on_the_right) = right.groups.get(key)
            && on_the_left != on_the_right
            && lines.len() < most
        {
            let group = match key {
                GroupKey::Number(number) => number.to_string(),
                GroupKey::Name(name) => quote(name),
            };
            let [left, right] = parts(word, [on_the_left, on_the_right], "unset");
            lines.push(format!(
                "group {group} is {left} on the left and {right} on the right"
            ));
        }
    }
    lines
}

/// Two parts of a word, with their offsets where the text alone would not say which part it is.
fn parts(word: &Word, spans: [Option<Span>; 2], absent: &str) -> [String; 2] {
    let [left, right] = spans.map(|span| span.map(|(start, end)| word.slice(start..end)));
    let look_alike = left == right;
    spans.map(|span| {
        let Some((start, end)) = span else {
            return absent.to_owned();
        };
        let text = word.slice(start..end);
        if look_alike || (text.is_empty() && !word.is_empty()) {
            placed(word, (start, end))
        } else {
            abridged(&text)
        }
    })
}
