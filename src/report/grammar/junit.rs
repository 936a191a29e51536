//! JUnit XML, with a case for each entry rule, mode and changed setting. One that is undecided is
//! an error, as it fails the run too.

use super::headline::file_headline;
use super::item::Item;
use crate::grammar::{Diff, FileDiff, Report};
use crate::question::Verdict;
use crate::report::junit::{Case, Problem};
use crate::text::printable;

/// The most edited rules that are shown in the report of a case that they changed.
const MAX_CAUSES: usize = 10;

pub(in crate::report) fn cases(report: &Report) -> Vec<Case<'_>> {
    report.files.iter().flat_map(file_cases).collect()
}

/// At least one case.
fn file_cases(file: &FileDiff) -> Vec<Case<'_>> {
    let mut cases = match &file.diff {
        Some(Ok(diff)) => diff_cases(&file.path, diff),
        _ => Vec::new(),
    };
    if cases.is_empty() {
        cases.push(whole_file_case(file));
    }
    cases
}

fn diff_cases<'a>(path: &'a str, diff: &Diff) -> Vec<Case<'a>> {
    let modes = diff.modes.iter().map(Item::of_mode);
    let rules = diff.rules.iter().chain(&diff.settings).map(Item::of_rule);
    let mut cases = Vec::new();
    for item in modes.chain(rules).filter(|item| item.part.entry) {
        cases.push(Case {
            path,
            name: item.title.clone(),
            line: item.line(),
            problem: problem(&item),
            report: with_causes(diff, &item),
        });
    }
    for code in &diff.trusted {
        cases.push(Case {
            path,
            name: format!("code of {}", printable(&code.name)),
            line: code.line.unwrap_or(1),
            problem: Some(Problem::Skipped),
            report: "changed code was taken to behave as it did".to_owned(),
        });
    }
    cases
}

fn whole_file_case(file: &FileDiff) -> Case<'_> {
    let problem = match &file.diff {
        Some(Ok(diff)) if diff.verdict == Verdict::Same => None,
        Some(Ok(diff)) if diff.outcome == Verdict::Holds => Some(Problem::Skipped),
        Some(_) => Some(Problem::Error),
        None => Some(Problem::Skipped),
    };
    Case {
        path: &file.path,
        name: "grammar".to_owned(),
        line: 1,
        problem,
        report: file_headline(file),
    }
}

fn problem(item: &Item<'_>) -> Option<Problem> {
    match item.part.verdict {
        Verdict::Same => None,
        _ if item.part.allowed.is_some() => Some(Problem::Skipped),
        Verdict::Different => Some(Problem::Failure),
        _ => Some(Problem::Error),
    }
}

/// An item's text, and then that of the edited rules that it changed through.
fn with_causes(diff: &Diff, item: &Item<'_>) -> String {
    let through = &item.part.through;
    let causes = diff
        .rules
        .iter()
        .filter(|rule| through.contains(&rule.name));
    let mut text = item.plain_text();
    for cause in causes.take(MAX_CAUSES) {
        text += "\n\n";
        text += &Item::of_rule(cause).plain_text();
    }
    text
}
