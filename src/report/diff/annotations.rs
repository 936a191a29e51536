//! What to say on the line of each edited pattern, for GitHub Actions and for SARIF.

use super::item::{Item, items};
use crate::diff::Report;
use crate::question::Verdict;
use crate::report::annotation::{Annotation, Level, Topic};
use crate::report::grammar;

pub(super) fn annotations(report: &Report) -> Vec<Annotation<'_>> {
    let mut out = Vec::new();
    for file in &report.sources {
        if let Some(error) = &file.error {
            let (place, title) = ((file.path.as_str(), 1), "cannot read the file");
            let message = error.message();
            out.push(Annotation::new(
                Level::Error,
                Topic::Unreadable,
                place,
                title,
                message,
            ));
        }
        for item in items(file) {
            if item.verdict != Verdict::Same {
                out.push(annotation(report, &item));
            }
        }
    }
    out.extend(grammar::annotations::annotations(&report.grammars));
    if report.comment_only {
        for annotation in &mut out {
            annotation.level = annotation.level.min(Level::Warning);
        }
    }
    out
}

fn annotation<'a>(report: &Report, item: &Item<'a>) -> Annotation<'a> {
    let (level, topic) = match item.verdict {
        Verdict::Undecided => (Level::Warning, Topic::PatternUndecided),
        _ => (Level::Error, Topic::PatternChanged),
    };
    Annotation {
        level: if item.fails() { level } else { Level::Notice },
        topic,
        path: item.path,
        line: item.line,
        column: Some(item.column),
        title: item.title(),
        message: item.explanation(report.offers_lines).join("\n"),
        id: Some(item.id),
    }
}
