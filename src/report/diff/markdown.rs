//! The report for a pull request.

use super::item::Item;
use super::summary::Summary;
use crate::diff::Report;
use crate::report::grammar::markdown::{self, code, ending, file_section, prose, verdict_line};
use crate::text::listed;

/// Past this many bytes, an edit gets only its title, as a comment on GitHub has room for 65,536.
const ROOM_FOR_DETAILS: usize = 40_000;

pub(super) fn render(report: &Report) -> String {
    if report.is_about_one_grammar() {
        return markdown::render(&report.grammars);
    }
    let summary = Summary::new(report);
    let heading = if report.grammars.files.is_empty() {
        "Regex changes"
    } else {
        "Regex and grammar changes"
    };
    let mut out = format!("## {heading}\n\n{}\n", verdict_line(&summary.headline));
    for error in report.sources.iter().filter_map(|file| file.error.as_ref()) {
        out += &format!("\n{}\n", verdict_line(&format!("error: {error}")));
    }
    for item in &summary.items {
        let subject = item.name.as_deref().map_or(item.subject().to_owned(), code);
        let title = format!("{}: {subject} {}", code(&item.place()), item.change);
        if out.len() < ROOM_FOR_DETAILS {
            out += &format!("\n### {title}\n{}", details(item));
        } else {
            out += &format!("\n{title}\n");
        }
    }
    if !summary.lists.is_empty() {
        out += "\n";
    }
    for (heading, entries) in &summary.lists {
        let entries: Vec<String> = entries.iter().map(|entry| code(entry)).collect();
        out += &format!("**{heading}**: {}\n\n", listed(&entries));
    }
    out.truncate(out.trim_end().len() + 1);
    for file in &report.grammars.files {
        out += &file_section(file);
    }
    out + &ending(summary.acceptance.as_deref(), report.all_warnings())
}

fn details(item: &Item<'_>) -> String {
    let mut out = String::new();
    // Nothing ends an indented block but a line that is not indented.
    for line in &item.patterns {
        out += &format!("\n    {line}");
    }
    if !out.is_empty() {
        out += "\n";
    }
    out += "\n";
    for example in &item.examples {
        out += &format!("- {} {}\n", code(&example.word), prose(&example.fate));
    }
    for remark in &item.remarks {
        out += &format!("- {}\n", prose(remark));
    }
    out
}
