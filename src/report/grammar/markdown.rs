//! The report for a pull request.

use super::text::TOLD;
use super::{Item, Story, file_headline, summary};
use crate::grammar::{Diff, Report};
use crate::text::{listed, printable};

pub(super) fn render(report: &Report) -> String {
    let mut out = String::from("## Grammar changes\n");
    if report.base.is_some() {
        out += &format!("\n{}\n", verdict_line(&summary(report)));
    }
    for file in &report.files {
        let moved = file
            .old_path
            .as_ref()
            .map(|old| format!(" (was {})", code(old)))
            .unwrap_or_default();
        let headline = file_headline(file);
        out += &format!(
            "\n### {}{moved}\n\n{}\n",
            code(&file.path),
            verdict_line(headline.lines().next().unwrap_or_default())
        );
        if let Some(Ok(diff)) = &file.diff {
            out += &details(diff);
        }
    }
    if let Some(section) = &report.acceptance {
        let lines: String = section
            .lines()
            .map(|line| format!("    {line}\n"))
            .collect();
        out += &format!("\nIf this is intended, add to the end of `samelang.toml`:\n\n{lines}");
    }
    report.all_warnings().fold(out, |out, warning| {
        format!("{out}\n> Warning: {}\n", prose(warning))
    })
}

fn verdict_line(line: &str) -> String {
    let (verdict, rest) = line.split_once(':').unwrap_or_default();
    format!("**{verdict}**:{}", prose(rest))
}

fn details(diff: &Diff) -> String {
    let (story, mut out) = (Story::new(diff), String::new());
    for (heading, items) in [("Edited", &story.causes), ("As a result", &story.effects)]
        .into_iter()
        .filter(|part| !part.1.is_empty())
    {
        out += &format!("\n| {heading} | Line | Change | Shown by |\n|---|---|---|---|\n");
        out.extend(items.iter().take(TOLD).map(row));
        if items.len() > TOLD {
            out += &format!("| and {} more | | | |\n", items.len() - TOLD);
        }
    }
    out.extend((!story.lists.is_empty()).then_some("\n"));
    for (heading, names) in &story.lists {
        out += &format!(
            "- {heading}: {}\n",
            listed(&names.iter().map(|name| code(name)).collect::<Vec<_>>())
        );
    }
    out
}

fn row(item: &Item) -> String {
    let examples = item
        .examples
        .iter()
        .map(|[word, what]| format!("{} {}", code(word), prose(what)));
    let shown: Vec<String> = examples
        .chain(item.remarks().iter().map(|remark| prose(remark)))
        .collect();
    let line = item
        .part
        .line
        .map(|line| line.to_string())
        .unwrap_or_default();
    format!(
        "| {} | {line} | {} | {} |\n",
        code(&item.title),
        item.change,
        shown.join("<br>")
    )
}

/// Text in a fixed-width font. Unlike backticks, the tag can hold any text, even inside a table.
fn code(text: &str) -> String {
    format!("<code>{}</code>", prose(text))
}

/// Text in which nothing is markup, a link, or a mention of a person or an issue.
fn prose(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).chars() {
        match c {
            '@' | '#' => out.extend([&format!("&#{};", u32::from(c)), "&#8203;"]),
            '&' | '<' | '>' | '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | ':' => {
                out += &format!("&#{};", u32::from(c))
            }
            _ => out.push(c),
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
