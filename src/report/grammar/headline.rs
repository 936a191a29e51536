//! The first line of a report, and of each file in it: a verdict, a colon, and what that means.

use crate::grammar::{Diff, FileDiff, Report, RuleDiff};
use crate::question::{Relation, Verdict};
use crate::text::{count, printable};

/// What a result rests on, if any code was passed over.
pub(in crate::report) const IF_TRUSTED: &str = ", if the changed code behaves as it did";

pub(in crate::report) const ALLOWED: &str = ", which the policy allows";

/// More entry rules than this are counted, and not named.
const MAX_NAMED: usize = 3;

/// For many files, compared with a revision.
pub(super) fn report_headline(report: &Report) -> String {
    let base = printable(report.base.as_deref().unwrap_or_default());
    let errors = report.errors().count();
    if errors > 0 {
        let grammars = count(errors, "grammar");
        return format!("error: {grammars} could not be compared with {base}");
    }
    let diffs = || report.files.iter().filter_map(compared);
    let verdict = report.verdict();
    if verdict == Verdict::Same {
        if report.files.is_empty() {
            return format!("same: no grammar was edited since {base}");
        }
        let trusts_code = diffs().any(|diff| !diff.trusted.is_empty());
        let proviso = if trusts_code { IF_TRUSTED } else { "" };
        return format!("same: no entry rule changed since {base}{proviso}");
    }
    let with_verdict = diffs().filter(|diff| diff.verdict == verdict).count();
    let grammars = count(with_verdict, "grammar");
    let mut headline = match verdict {
        Verdict::Undecided => format!("undecided: {grammars} may have changed since {base}"),
        _ => format!("different: {grammars} changed since {base}"),
    };
    if report.outcome() == Verdict::Holds {
        headline += ALLOWED;
    }
    headline
}

/// The result for a file whose two versions could be compared.
fn compared(file: &FileDiff) -> Option<&Diff> {
    file.diff.as_ref()?.as_ref().ok()
}

pub(super) fn file_headline(file: &FileDiff) -> String {
    match &file.diff {
        Some(Ok(diff)) => diff_headline(diff),
        Some(Err(error)) => format!("error: {error}"),
        None => format!("{}: there is nothing to compare it with", file.edit),
    }
}

pub(super) fn diff_headline(diff: &Diff) -> String {
    let mut headline = format!("{}: {}", diff.verdict, meaning(diff));
    if diff.outcome.is_proven() && !diff.trusted.is_empty() {
        headline += IF_TRUSTED;
    }
    if diff.outcome == Verdict::Holds {
        headline += ALLOWED;
    }
    headline
}

/// What the verdict means for this grammar.
fn meaning(diff: &Diff) -> String {
    if diff.verdict == Verdict::Same {
        return meaning_of_same(diff).to_owned();
    }
    let Subject { text, is_plural } = Subject::of(diff);
    if diff.verdict == Verdict::Undecided {
        if text.is_empty() {
            return printable(diff.reason.as_deref().unwrap_or_default()).into_owned();
        }
        return format!("{text} may have changed");
    }
    let accepts = if is_plural { "accept" } else { "accepts" };
    match diff.relation {
        Some(Relation::Subset) => format!("{text} {accepts} more"),
        Some(Relation::Superset) => format!("{text} {accepts} less"),
        _ => format!("{text} changed"),
    }
}

fn meaning_of_same(diff: &Diff) -> &'static str {
    if diff.parts().all(|part| part.verdict == Verdict::Same) {
        "no rule changed its language"
    } else if diff.rules.iter().any(|rule| rule.entry) {
        "some rules changed, but no entry rule did"
    } else {
        "some rules changed, but the tokens did not"
    }
}

/// The parts that gave a grammar its verdict, such as "the lexer, expr and query".
struct Subject {
    /// Empty if there are none.
    text: String,
    is_plural: bool,
}

impl Subject {
    fn of(diff: &Diff) -> Self {
        let decides = |part: &RuleDiff| part.entry && part.verdict == diff.verdict;
        let mut names = Vec::new();
        if diff.modes.iter().any(decides) {
            names.push("the lexer".to_owned());
        }
        let parts = diff.rules.iter().chain(&diff.settings);
        let rules: Vec<&RuleDiff> = parts.filter(|part| decides(part)).collect();
        let is_plural = names.len() + rules.len() > 1;
        if rules.len() > MAX_NAMED {
            names.push(count(rules.len(), "entry rule"));
        } else {
            names.extend(rules.iter().map(|rule| printable(&rule.name).into_owned()));
        }
        let text = match &names[..] {
            [] => String::new(),
            [only] => only.clone(),
            [others @ .., last] => format!("{} and {last}", others.join(", ")),
        };
        Self { text, is_plural }
    }
}
