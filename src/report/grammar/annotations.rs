//! What to say on the line of each edited rule, for GitHub Actions and for SARIF.

use super::breakdown::{Breakdown, MAX_IN_FULL};
use super::headline::file_headline;
use super::item::Item;
use crate::grammar::{Diff, FileDiff, Report};
use crate::question::Verdict;
use crate::report::annotation::{Annotation, Level, Topic};
use crate::text::printable;

/// The most effects that are repeated beside each edit.
const MAX_EFFECTS: usize = 3;

pub(in crate::report) fn annotations(report: &Report) -> Vec<Annotation<'_>> {
    let mut out = Vec::new();
    for file in &report.files {
        match &file.diff {
            Some(Ok(diff)) => out.extend(diff_annotations(file, diff)),
            Some(Err(error)) => out.push(Annotation::new(
                Level::Error,
                Topic::Unreadable,
                (&file.path, error.line().unwrap_or(1)),
                "cannot read the grammar",
                error.message(),
            )),
            None => out.push(headline_annotation(Level::Notice, file)),
        }
    }
    out
}

fn headline_annotation(level: Level, file: &FileDiff) -> Annotation<'_> {
    let headline = file_headline(file);
    Annotation::new(
        level,
        Topic::GrammarUndecided,
        (&file.path, 1),
        "grammar",
        &headline,
    )
}

fn diff_annotations<'a>(file: &'a FileDiff, diff: &'a Diff) -> Vec<Annotation<'a>> {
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

    let mut out = Vec::new();
    for item in items {
        let text = item.plain_text();
        let (title, details) = text.split_once('\n').unwrap_or((&text, item.change));
        let message = format!("{details}{consequences}");
        let topic = match item.part.verdict {
            Verdict::Undecided => Topic::GrammarUndecided,
            _ => Topic::GrammarChanged,
        };
        let place = (file.path.as_str(), item.line());
        out.push(Annotation {
            id: item.part.id.as_deref(),
            ..Annotation::new(level(diff, item), topic, place, title, &message)
        });
    }
    for code in diff.trusted.iter().take(MAX_IN_FULL) {
        let place = (file.path.as_str(), code.line.unwrap_or(1));
        let title = format!("{}: code changed", printable(&code.name));
        let message = "taken to behave as it did";
        out.push(Annotation::new(
            Level::Notice,
            Topic::GrammarUndecided,
            place,
            &title,
            message,
        ));
    }
    if items.is_empty() && diff.verdict != Verdict::Same {
        out.push(headline_annotation(Level::Warning, file));
    }
    out
}

fn level(diff: &Diff, item: &Item<'_>) -> Level {
    if diff.outcome.is_proven() || item.part.allowed.is_some() {
        Level::Notice
    } else if diff.outcome == Verdict::Different && item.part.verdict == Verdict::Different {
        Level::Error
    } else {
        Level::Warning
    }
}
