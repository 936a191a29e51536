//! The report for a terminal.

use std::fmt;

use super::summary::Summary;
use crate::diff::Report;
use crate::report::grammar::text::{write_acceptance, write_file};

/// The most entries that a list shows.
const MAX_LISTED: usize = 10;

/// The report for people. Its first line is the verdict, a colon, and what that means. Warnings are
/// not part of it.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_about_one_grammar() {
            return self.grammars.fmt(f);
        }
        let summary = Summary::new(self);
        writeln!(f, "{}", summary.headline)?;
        for error in self.sources.iter().filter_map(|file| file.error.as_ref()) {
            writeln!(f, "\nerror: {error}")?;
        }
        for item in &summary.items {
            writeln!(f, "\n{}: {}", item.place(), item.title())?;
            for line in item.details() {
                writeln!(f, "  {line}")?;
            }
        }
        if !summary.lists.is_empty() {
            writeln!(f)?;
        }
        for (heading, entries) in &summary.lists {
            write_list(heading, entries, f)?;
        }
        for file in &self.grammars.files {
            write_file(file, f)?;
        }
        write_acceptance(summary.acceptance.as_deref(), f)
    }
}

fn write_list(heading: &str, entries: &[String], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if let [only] = entries {
        return writeln!(f, "{heading}: {only}");
    }
    writeln!(f, "{heading}:")?;
    for entry in entries.iter().take(MAX_LISTED) {
        writeln!(f, "  {entry}")?;
    }
    if entries.len() > MAX_LISTED {
        let rest = entries.len() - MAX_LISTED;
        writeln!(f, "  and {rest} more, which --json lists")?;
    }
    Ok(())
}
