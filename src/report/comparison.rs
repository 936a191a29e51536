//! The text report of one comparison.

use std::fmt;

use super::examples::{AcceptedBy, examples};
use super::pattern;
use super::words::shown;
use super::words::{cell, output};
use crate::question::{Comparison, Expect, Outcome, Relation, View, Witness};
use crate::text::{aligned, count, printable};

/// The report for people. Its first line is the verdict, a colon, and what that means. Warnings are
/// not part of it.
impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.views.is_empty() {
            write_without_views(self, f)?;
        } else {
            pattern::write(self, f)?;
        }
        let scope = scope(self);
        if scope.is_some() || !self.notes.is_empty() {
            writeln!(f)?;
        }
        if let Some(scope) = scope {
            writeln!(f, "Compared with {scope}.")?;
        }
        for note in &self.notes {
            writeln!(f, "{}", printable(note))?;
        }
        Ok(())
    }
}

/// How patterns were read and what was compared about them, as the options that say so.
pub(super) fn scope(result: &Comparison) -> Option<String> {
    let dialects = match (result.left_dialect, result.right_dialect) {
        (None, None) => return None,
        (Some(left), Some(right)) if left != right => {
            format!("--left-dialect {left} --right-dialect {right}")
        }
        (Some(dialect), _) | (_, Some(dialect)) => format!("--dialect {dialect}"),
    };
    let mut views: Vec<&str> = result.views.keys().map(|view| view.name()).collect();
    if views.is_empty() {
        views.push(View::Full.name());
    }
    let mut scope = format!("{dialects} --match {}", views.join(","));
    if let Some(groups) = result.groups {
        scope += &format!(" --groups {groups}");
    }
    Some(scope)
}

/// Writes the report of a comparison of automata, or of an automaton with a pattern.
fn write_without_views(result: &Comparison, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    writeln!(f, "{}: {}", result.verdict, headline(result))?;
    let Some(witness) = &result.witness else {
        return Ok(());
    };
    writeln!(f)?;
    if has_outputs(witness) {
        return f.write_str(&output_table(witness));
    }
    let mut rows = Vec::new();
    for (word, accepted_by) in examples(result, witness) {
        let what = match accepted_by {
            AcceptedBy::Both => "both accept",
            AcceptedBy::Left => "left accepts, right rejects",
            AcceptedBy::Right => "left rejects, right accepts",
            AcceptedBy::Neither => "both reject",
        };
        rows.push([shown(word), what.to_owned()]);
    }
    f.write_str(&aligned(&rows, "  "))?;
    if !witness.shortest {
        writeln!(
            f,
            "\nA shorter word may exist: the search for the shortest reached a limit."
        )?;
    }
    Ok(())
}

fn has_outputs(witness: &Witness) -> bool {
    matches!(witness.left, Outcome::Output(_))
}

/// What the verdict means.
fn headline(result: &Comparison) -> String {
    if let Some(reason) = &result.reason {
        return printable(reason).into_owned();
    }
    let is_proven = result.verdict.is_proven();
    let text = match (is_proven, result.expect) {
        (true, Expect::Same) => "they agree on every word",
        (false, Expect::Same) => difference(result),
        (true, Expect::Subset) => "the right accepts every word that the left does",
        (false, Expect::Subset) => "the left accepts a word that the right does not",
        (true, Expect::Superset) => "the left accepts every word that the right does",
        (false, Expect::Superset) => "the right accepts a word that the left does not",
        (true, Expect::Disjoint) => "they have no word in common",
        (false, Expect::Disjoint) => "they have a word in common",
        (true, Expect::Cover) => "one or the other accepts every word",
        (false, Expect::Cover) => "there is a word that neither accepts",
    };
    match result.depth {
        Some(depth) if is_proven => {
            let length = count(depth, "symbol");
            format!("{text}, up to {length}; longer words were not compared")
        }
        _ => text.to_owned(),
    }
}

/// How two sides that are not the same differ.
fn difference(result: &Comparison) -> &'static str {
    if result.witness.as_ref().is_some_and(has_outputs) {
        return "they give different outputs";
    }
    match result.relation {
        Some(Relation::Subset) => "the right accepts more",
        Some(Relation::Superset) => "the right accepts less",
        Some(Relation::Disjoint) => "they have no word in common",
        Some(Relation::Overlap) => "each accepts words that the other does not",
        _ => "they disagree on a word",
    }
}

/// The input word beside both sequences of outputs. A Moore machine has one more, from before any
/// input, so the three are lined up at their ends.
fn output_table(witness: &Witness) -> String {
    let symbols = witness.word.symbols();
    let sides = [&witness.left_outputs, &witness.right_outputs];
    let steps = sides[0].len().min(sides[1].len());
    let mut rows = vec![["input", "left", "right", ""].map(String::from)];
    for from_end in (1..=steps).rev() {
        let input = match symbols.len().checked_sub(from_end) {
            Some(position) => cell(&symbols[position]),
            None => "(start)".to_owned(),
        };
        let [left, right] = sides.map(|outputs| &outputs[outputs.len() - from_end]);
        let mark = if left == right { "" } else { "<- differ" };
        rows.push([input, output(left), output(right), mark.to_owned()]);
    }
    aligned(&rows, "  ")
}
