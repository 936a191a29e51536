//! JUnit XML, which most CI systems show as test results.

use crate::text::{markup, printable};

/// How a case ended, if it did not pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    Failure,
    Error,
    Skipped,
}

/// The start of a document with one suite. The counts are of all cases, failures, errors and
/// skipped cases.
pub(crate) fn opening(suite: &str, [tests, failures, errors, skipped]: [usize; 4]) -> String {
    let counts =
        format!(r#"tests="{tests}" failures="{failures}" errors="{errors}" skipped="{skipped}""#);
    let declaration = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
    format!(
        "{declaration}\n<testsuites {counts}>\n  <testsuite name=\"{}\" {counts}>\n",
        markup(&printable(suite))
    )
}

pub(crate) const CLOSING: &str = "  </testsuite>\n</testsuites>\n";

/// One case. A problem comes with its report, whose first line is the message.
pub(crate) fn case(
    class: &str,
    name: &str,
    place: (&str, usize),
    problem: Option<(Problem, &str)>,
) -> String {
    let head = case_tag(class, name, place);
    let Some((problem, report)) = problem else {
        return head + "/>\n";
    };
    let tag = match problem {
        Problem::Failure => "failure",
        Problem::Error => "error",
        Problem::Skipped => "skipped",
    };
    let lines: Vec<String> = report.lines().map(markup).collect();
    let message = lines.first().map_or("", String::as_str);
    format!(
        "{head}>\n      <{tag} message=\"{message}\">{}</{tag}>\n    </testcase>\n",
        lines.join("\n")
    )
}

/// A case that passed with warnings. JUnit has no such outcome, so they stand as what the case
/// printed.
pub(crate) fn warned_case(class: &str, name: &str, place: (&str, usize), warnings: &str) -> String {
    let lines: Vec<String> = warnings.lines().map(markup).collect();
    format!(
        "{}>\n      <system-out>{}</system-out>\n    </testcase>\n",
        case_tag(class, name, place),
        lines.join("\n")
    )
}

/// The opening tag of a case, without its `>`.
fn case_tag(class: &str, name: &str, place: (&str, usize)) -> String {
    let [class, name, file] = [class, name, place.0].map(|text| markup(&printable(text)));
    format!(
        r#"    <testcase classname="{class}" name="{name}" file="{file}" line="{}""#,
        place.1
    )
}
