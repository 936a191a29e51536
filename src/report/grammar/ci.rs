//! The reports that CI systems read.

use super::text::TOLD;
use super::{Item, Story, file_headline};
use crate::grammar::{Diff, Report};
use crate::question::Verdict;
use crate::report::github::annotation;
use crate::report::junit::{self, Problem};
use crate::text::printable;

pub(super) fn github(report: &Report) -> String {
    let mut out = String::new();
    for file in &report.files {
        let diff = match &file.diff {
            Some(Ok(diff)) => diff,
            Some(Err(error)) => {
                out += &annotation(
                    "error",
                    (&file.path, error.line().unwrap_or(1)),
                    "cannot read the grammar",
                    error.message(),
                );
                continue;
            }
            None => {
                out += &annotation("notice", (&file.path, 1), "grammar", &file_headline(file));
                continue;
            }
        };
        // What follows from the edits is told beside them, since only those lines are in the pull
        // request.
        let story = Story::new(diff);
        let effects: Vec<String> = story.effects.iter().take(3).map(Item::lines).collect();
        let (items, more) = if story.causes.is_empty() {
            (&story.effects, &[][..])
        } else {
            (&story.causes, &effects[..])
        };
        for item in items {
            let level = match diff.outcome {
                _ if diff.outcome.is_proven() || item.part.allowed.is_some() => "notice",
                Verdict::Different if item.part.verdict == Verdict::Different => "error",
                _ => "warning",
            };
            let lines = item.lines();
            let (title, message) = lines.split_once('\n').unwrap_or((&lines, item.change));
            let message = more.iter().fold(message.to_owned(), |all, effect| {
                format!("{all}\n\nAs a result, {effect}")
            });
            out += &annotation(
                level,
                (&file.path, item.part.line.unwrap_or(1)),
                title,
                &message,
            );
        }
        for code in diff.trusted.iter().take(TOLD) {
            let title = format!("{}: code changed", printable(&code.name));
            out += &annotation(
                "notice",
                (&file.path, code.line.unwrap_or(1)),
                &title,
                "taken to behave as it did",
            );
        }
        if items.is_empty() && diff.verdict != Verdict::Same {
            out += &annotation("warning", (&file.path, 1), "grammar", &file_headline(file));
        }
    }
    out
}

/// A case for each entry rule, mode and changed setting. One that is undecided is an error, as it
/// fails the run too.
pub(super) fn junit(report: &Report) -> String {
    let mut cases = Vec::new();
    for file in &report.files {
        let known = cases.len();
        if let Some(Ok(diff)) = &file.diff {
            let modes = diff.modes.iter().map(|mode| Item::new(mode, true));
            let items = modes.chain(
                diff.rules
                    .iter()
                    .chain(&diff.settings)
                    .map(|part| Item::new(part, false)),
            );
            for item in items.filter(|item| item.part.entry) {
                cases.push((
                    file.path.as_str(),
                    item.title.clone(),
                    item.part.line.unwrap_or(1),
                    problem(diff, &item),
                ));
            }
        }
        if let Some(Ok(diff)) = &file.diff {
            for code in &diff.trusted {
                let problem = (
                    Problem::Skipped,
                    "changed code was taken to behave as it did".to_owned(),
                );
                cases.push((
                    &file.path,
                    format!("code of {}", printable(&code.name)),
                    code.line.unwrap_or(1),
                    Some(problem),
                ));
            }
        }
        if cases.len() == known {
            let problem = match &file.diff {
                Some(Ok(diff)) if diff.verdict == Verdict::Same => None,
                Some(Ok(Diff {
                    outcome: Verdict::Holds,
                    ..
                }))
                | None => Some(Problem::Skipped),
                Some(_) => Some(Problem::Error),
            };
            cases.push((
                &file.path,
                "grammar".to_owned(),
                1,
                problem.map(|problem| (problem, file_headline(file))),
            ));
        }
    }
    let count = |kind: Problem| {
        cases
            .iter()
            .filter(|case| case.3.as_ref().is_some_and(|problem| problem.0 == kind))
            .count()
    };
    let mut out = junit::opening(
        "grammar",
        [
            cases.len(),
            count(Problem::Failure),
            count(Problem::Error),
            count(Problem::Skipped),
        ],
    );
    for (path, name, line, problem) in &cases {
        out += &junit::case(
            path,
            name,
            (path, *line),
            problem.as_ref().map(|(kind, text)| (*kind, text.as_str())),
        );
    }
    out + junit::CLOSING
}

fn problem(diff: &Diff, item: &Item) -> Option<(Problem, String)> {
    let kind = match item.part.verdict {
        Verdict::Same => return None,
        _ if item.part.allowed.is_some() => Problem::Skipped,
        Verdict::Different => Problem::Failure,
        _ => Problem::Error,
    };
    let causes = diff
        .rules
        .iter()
        .filter(|rule| item.part.through.contains(&rule.name))
        .take(10);
    Some((
        kind,
        causes.fold(item.lines(), |all, cause| {
            format!("{all}\n\n{}", Item::new(cause, false).lines())
        }),
    ))
}
