//! JUnit XML, with a case for each edited pattern. One that is undecided is an error, as it fails
//! the run too.

use super::item::{Item, items};
use crate::diff::Report;
use crate::question::Verdict;
use crate::report::grammar;
use crate::report::junit::{Case, Problem};

pub(super) fn cases(report: &Report) -> Vec<Case<'_>> {
    let mut cases = Vec::new();
    for file in &report.sources {
        if let Some(error) = &file.error {
            cases.push(Case {
                path: &file.path,
                name: "the file".to_owned(),
                line: 1,
                problem: Some(Problem::Error),
                report: error.to_string(),
            });
        }
        cases.extend(items(file).iter().map(|item| case(report, item)));
    }
    cases.extend(grammar::junit::cases(&report.grammars));
    if report.comment_only {
        for case in &mut cases {
            case.problem = case.problem.and(Some(Problem::Skipped));
        }
    }
    cases
}

fn case<'a>(report: &Report, item: &Item<'a>) -> Case<'a> {
    let problem = match item.verdict {
        Verdict::Same => None,
        _ if item.is_allowed => Some(Problem::Skipped),
        Verdict::Different => Some(Problem::Failure),
        _ => Some(Problem::Error),
    };
    let mut lines = vec![item.title()];
    lines.extend(item.explanation(report.offers_lines));
    Case {
        path: item.path,
        // Cases of one name would be taken for retries of one test.
        name: format!("{} ({}:{})", item.subject(), item.line, item.column),
        line: item.line,
        problem,
        report: lines.join("\n"),
    }
}
