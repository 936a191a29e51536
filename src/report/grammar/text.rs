//! The report for a terminal.

use std::fmt;

use super::breakdown::{Breakdown, MAX_IN_FULL};
use super::headline::{diff_headline, file_headline, report_headline};
use super::item::Item;
use crate::grammar::{Diff, FileDiff, Report};
use crate::text::{aligned, listed, printable};

/// The report for people. Its first line is the verdict, a colon, and what that means. Warnings are
/// not part of it.
impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", diff_headline(self))?;
        write_details(self, f)
    }
}

/// For two files, the report of their [`Diff`]. For a revision, one verdict and then each file.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.base.is_none()
            && let Some(file) = self.files.first()
            && let Some(Ok(diff)) = &file.diff
        {
            return diff.fmt(f);
        }
        writeln!(f, "{}", report_headline(self))?;
        for file in &self.files {
            write_file(file, f)?;
        }
        write_acceptance(self.acceptance.as_deref(), f)
    }
}

pub(in crate::report) fn write_acceptance(
    section: Option<&str>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    if let Some(section) = section {
        f.write_str("\nIf this is intended, add to the end of samelang.toml:\n\n")?;
        f.write_str(section)?;
    }
    Ok(())
}

pub(in crate::report) fn write_file(file: &FileDiff, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "\n== {}", printable(&file.path))?;
    if let Some(old_path) = &file.old_path {
        write!(f, " (was {})", printable(old_path))?;
    }
    writeln!(f, "\n{}", file_headline(file))?;
    if let Some(Ok(diff)) = &file.diff {
        write_details(diff, f)?;
    }
    Ok(())
}

fn write_details(diff: &Diff, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let breakdown = Breakdown::new(diff);
    if breakdown.causes.is_empty() {
        write_items("Changed", &breakdown.effects, f)?;
    } else {
        write_items("Edited", &breakdown.causes, f)?;
        write_items("As a result", &breakdown.effects, f)?;
    }
    if !breakdown.lists.is_empty() {
        writeln!(f)?;
    }
    for (heading, names) in &breakdown.lists {
        writeln!(f, "{heading}: {}", printable(&listed(names)))?;
    }
    Ok(())
}

fn write_items(heading: &str, items: &[Item<'_>], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if items.is_empty() {
        return Ok(());
    }
    writeln!(f, "\n{heading}")?;
    for item in items.iter().take(MAX_IN_FULL) {
        write_item(item, f)?;
    }
    if items.len() > MAX_IN_FULL {
        let rest: Vec<&String> = items[MAX_IN_FULL..]
            .iter()
            .map(|item| &item.title)
            .collect();
        writeln!(f, "  and {}", listed(&rest))?;
    }
    Ok(())
}

fn write_item(item: &Item<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "  {}", item.title)?;
    if let Some(line) = item.part.line {
        write!(f, " (line {line})")?;
    }
    writeln!(f, ": {}", item.change)?;
    let mut rows = Vec::new();
    for example in &item.examples {
        rows.push([example.word.clone(), example.fate.clone()]);
    }
    f.write_str(&aligned(&rows, "    "))?;
    for remark in item.remarks() {
        writeln!(f, "    {remark}")?;
    }
    Ok(())
}
