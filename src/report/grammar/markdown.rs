//! The report for a pull request.

use super::breakdown::{Breakdown, MAX_IN_FULL};
use super::headline::{file_headline, report_headline};
use super::item::Item;
use crate::grammar::{Diff, FileDiff, Report};
use crate::text::{listed, printable};

/// Put after `@` or `#`, it keeps GitHub from making a mention of what follows.
const ZERO_WIDTH_SPACE: &str = "&#8203;";

/// The characters that may begin markup, a link or a mention.
const SPECIAL: &str = "@#&<>\\`*_[]|~$:";

pub(in crate::report) fn render(report: &Report) -> String {
    let mut out = String::from("## Grammar changes\n");
    if report.base.is_some() {
        out += &format!("\n{}\n", verdict_line(&report_headline(report)));
    }
    for file in &report.files {
        out += &file_section(file);
    }
    out + &ending(report.acceptance.as_deref(), report.all_warnings())
}

/// What to add to the configuration, and the warnings.
pub(in crate::report) fn ending<'a>(
    acceptance: Option<&str>,
    warnings: impl Iterator<Item = &'a String>,
) -> String {
    let mut out = String::new();
    if let Some(section) = acceptance {
        out += "\nIf this is intended, add to the end of `samelang.toml`:\n\n";
        for line in section.lines() {
            out += &format!("    {line}\n");
        }
    }
    for warning in warnings {
        out += &format!("\n> Warning: {}\n", prose(warning));
    }
    out
}

pub(in crate::report) fn file_section(file: &FileDiff) -> String {
    let mut out = format!("\n### {}", code(&file.path));
    if let Some(old_path) = &file.old_path {
        out += &format!(" (was {})", code(old_path));
    }
    // An error may go on to show the line that it is about.
    let headline = file_headline(file);
    let first_line = headline.lines().next().unwrap_or_default();
    out += &format!("\n\n{}\n", verdict_line(first_line));
    if let Some(Ok(diff)) = &file.diff {
        out += &details(diff);
    }
    out
}

/// A headline, with its verdict in bold.
pub(in crate::report) fn verdict_line(headline: &str) -> String {
    let (verdict, rest) = headline.split_once(':').unwrap_or_default();
    format!("**{verdict}**:{}", prose(rest))
}

fn details(diff: &Diff) -> String {
    let breakdown = Breakdown::new(diff);
    let mut out = table("Edited", &breakdown.causes);
    out += &table("As a result", &breakdown.effects);
    if !breakdown.lists.is_empty() {
        out += "\n";
    }
    for (heading, names) in &breakdown.lists {
        let names: Vec<String> = names.iter().map(|name| code(name)).collect();
        out += &format!("- {heading}: {}\n", listed(&names));
    }
    out
}

fn table(heading: &str, items: &[Item<'_>]) -> String {
    if items.is_empty() {
        return String::new();
    }
    let mut out = format!("\n| {heading} | Line | Change | Shown by |\n|---|---|---|---|\n");
    for item in items.iter().take(MAX_IN_FULL) {
        out += &row(item);
    }
    if items.len() > MAX_IN_FULL {
        out += &format!("| and {} more | | | |\n", items.len() - MAX_IN_FULL);
    }
    out
}

fn row(item: &Item<'_>) -> String {
    let mut evidence = Vec::new();
    for example in &item.examples {
        evidence.push(format!("{} {}", code(&example.word), prose(&example.fate)));
    }
    for remark in item.remarks() {
        evidence.push(prose(&remark));
    }
    let title = code(&item.title);
    let line = item
        .part
        .line
        .map(|line| line.to_string())
        .unwrap_or_default();
    let evidence = evidence.join("<br>");
    format!("| {title} | {line} | {} | {evidence} |\n", item.change)
}

/// Text in a fixed-width font. Unlike backticks, the tag can hold any text, even inside a table.
pub(in crate::report) fn code(text: &str) -> String {
    format!("<code>{}</code>", prose(text))
}

/// Text in which nothing is markup, a link, or a mention of a person or an issue.
pub(in crate::report) fn prose(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).chars() {
        if SPECIAL.contains(c) {
            out += &format!("&#{};", u32::from(c));
        } else {
            out.push(c);
        }
        if matches!(c, '@' | '#') {
            out += ZERO_WIDTH_SPACE;
        }
    }
    out
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_cannot_leave_its_cell_or_mention_anyone() {
        assert_eq!(
            super::code("a|`</code>\n@b"),
            "<code>a&#124;&#96;&#60;/code&#62;&#92;n&#64;&#8203;b</code>"
        );
    }
}
