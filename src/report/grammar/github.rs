//! Annotations for GitHub Actions.

use super::breakdown::{Breakdown, MAX_IN_FULL};
use super::headline::file_headline;
use super::item::Item;
use crate::grammar::{Diff, FileDiff, Report};
use crate::question::Verdict;
use crate::report::github::annotation;
use crate::text::printable;

/// The most effects that are repeated beside each edit.
const MAX_EFFECTS: usize = 3;

pub(super) fn render(report: &Report) -> String {
    let mut out = String::new();
    for file in &report.files {
        out += &match &file.diff {
            Some(Ok(diff)) => diff_annotations(file, diff),
            Some(Err(error)) => {
                let place = (file.path.as_str(), error.line().unwrap_or(1));
                annotation("error", place, "cannot read the grammar", error.message())
            }
            None => headline_annotation("notice", file),
        };
    }
    out
}

fn headline_annotation(level: &str, file: &FileDiff) -> String {
    annotation(level, (&file.path, 1), "grammar", &file_headline(file))
}

fn diff_annotations(file: &FileDiff, diff: &Diff) -> String {
    let Breakdown {
        causes, effects, ..
    } = Breakdown::new(diff);
    // What follows from the edits is said beside them, since only those lines are in the pull
    // request.
    let mut consequences = String::new();
    let mut items = &effects;
    if !causes.is_empty() {
        items = &causes;
        for effect in effects.iter().take(MAX_EFFECTS) {
            consequences += &format!("\n\nAs a result, {}", effect.plain_text());
        }
    }

    let mut out = String::new();
    for item in items {
        let text = item.plain_text();
        let (title, details) = text.split_once('\n').unwrap_or((&text, item.change));
        let message = format!("{details}{consequences}");
        out += &annotation(
            level(diff, item),
            (&file.path, item.line()),
            title,
            &message,
        );
    }
    for code in diff.trusted.iter().take(MAX_IN_FULL) {
        let place = (file.path.as_str(), code.line.unwrap_or(1));
        let title = format!("{}: code changed", printable(&code.name));
        out += &annotation("notice", place, &title, "taken to behave as it did");
    }
    if items.is_empty() && diff.verdict != Verdict::Same {
        out += &headline_annotation("warning", file);
    }
    out
}

fn level(diff: &Diff, item: &Item<'_>) -> &'static str {
    if diff.outcome.is_proven() || item.part.allowed.is_some() {
        "notice"
    } else if diff.outcome == Verdict::Different && item.part.verdict == Verdict::Different {
        "error"
    } else {
        "warning"
    }
}
