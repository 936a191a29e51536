//! The report for a terminal.

use std::fmt;

use super::{Item, Story, file_headline, headline, summary};
use crate::grammar::{Diff, Report};
use crate::text::{aligned, listed, printable};

/// How many rules are told in full under one heading.
pub(super) const TOLD: usize = 25;

/// The report for people. Its first line is the verdict, a colon, and what that means. Warnings are
/// not part of it.
impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.verdict, headline(self))?;
        details(self, f)
    }
}

/// For two files, the report of their [`Diff`]. For a revision, one verdict and then each file.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (None, Some(Some(Ok(diff)))) =
            (&self.base, self.files.first().map(|file| &file.diff))
        {
            return diff.fmt(f);
        }
        writeln!(f, "{}", summary(self))?;
        for file in &self.files {
            let moved = file
                .old_path
                .as_ref()
                .map(|old| format!(" (was {})", printable(old)))
                .unwrap_or_default();
            writeln!(
                f,
                "\n== {}{moved}\n{}",
                printable(&file.path),
                file_headline(file)
            )?;
            if let Some(Ok(diff)) = &file.diff {
                details(diff, f)?;
            }
        }
        if let Some(section) = &self.acceptance {
            write!(
                f,
                "\nIf this is intended, add to the end of samelang.toml:\n\n{section}"
            )?;
        }
        Ok(())
    }
}

fn details(diff: &Diff, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let story = Story::new(diff);
    for (heading, items) in [("Edited", &story.causes), ("As a result", &story.effects)] {
        if !items.is_empty() {
            writeln!(
                f,
                "\n{}",
                if story.causes.is_empty() {
                    "Changed"
                } else {
                    heading
                }
            )?;
        }
        items.iter().take(TOLD).try_for_each(|item| tell(item, f))?;
        if let Some(rest @ [_, ..]) = items.get(TOLD..) {
            writeln!(
                f,
                "  and {}",
                listed(&rest.iter().map(|item| &item.title).collect::<Vec<_>>())
            )?;
        }
    }
    if !story.lists.is_empty() {
        writeln!(f)?;
    }
    story
        .lists
        .iter()
        .try_for_each(|(heading, names)| writeln!(f, "{heading}: {}", printable(&listed(names))))
}

fn tell(item: &Item, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let line = item
        .part
        .line
        .map(|line| format!(" (line {line})"))
        .unwrap_or_default();
    writeln!(f, "  {}{line}: {}", item.title, item.change)?;
    f.write_str(&aligned(&item.examples, "    "))?;
    item.remarks()
        .iter()
        .try_for_each(|remark| writeln!(f, "    {remark}"))
}
