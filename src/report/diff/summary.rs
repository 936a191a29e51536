//! What the text and the Markdown have in common: the headline, the edits that are shown, what is
//! only listed, and the lines that accept.

use super::item::{Item, items, shown_name};
use crate::diff::Report;
use crate::question::Verdict;
use crate::report::grammar::headline::{ALLOWED, IF_TRUSTED};
use crate::source::Site;
use crate::text::{count, printable};

pub(super) struct Summary<'a> {
    /// A verdict, a colon, and what that means.
    pub(super) headline: String,
    /// The edits that are not the same. Those that fail come first.
    pub(super) items: Vec<Item<'a>>,
    /// Places alone, each list after its heading. None is empty.
    pub(super) lists: Vec<(&'static str, Vec<String>)>,
    /// What makes the run pass when it is added to the configuration.
    pub(super) acceptance: Option<String>,
}

impl<'a> Summary<'a> {
    pub(super) fn new(report: &'a Report) -> Self {
        let all: Vec<Item<'a>> = report.sources.iter().flat_map(items).collect();
        let headline = headline(report, &all);
        let acceptance = acceptance(report, &all);

        let mut shown = Vec::new();
        let mut rewritten = Vec::new();
        let mut skipped = Vec::new();
        for item in all {
            if item.verdict == Verdict::Same {
                rewritten.push(entry(report, item.path, item.line, item.name));
            } else if item.is_whole_file && item.is_allowed {
                skipped.push(format!("{} ({})", item.place(), item.remarks[0]));
            } else {
                shown.push(item);
            }
        }
        shown.sort_by_key(|item| item.is_allowed);
        let mut added = Vec::new();
        let mut removed = Vec::new();
        for file in &report.sources {
            let entry = |path: &str, site: &Site| {
                entry(
                    report,
                    path,
                    site.line,
                    site.name.as_deref().map(shown_name),
                )
            };
            added.extend(file.added.iter().map(|site| entry(&file.path, site)));
            let old_path = file.old_path.as_ref().unwrap_or(&file.path);
            removed.extend(file.removed.iter().map(|site| entry(old_path, site)));
        }
        let mut lists = vec![
            ("Edited, but the same", rewritten),
            ("Added", added),
            ("Removed", removed),
            ("Not checked", skipped),
        ];
        lists.retain(|(_, entries)| !entries.is_empty());
        Self {
            headline,
            items: shown,
            lists,
            acceptance,
        }
    }
}

/// A pattern in a list.
fn entry(report: &Report, path: &str, line: usize, name: Option<String>) -> String {
    let place = match report.base {
        Some(_) => format!("{}:{line}", printable(path)),
        None => format!("line {line}"),
    };
    match name {
        Some(name) => format!("{name} ({place})"),
        None => place,
    }
}

fn acceptance(report: &Report, items: &[Item<'_>]) -> Option<String> {
    let mut text = String::new();
    // One edit may be made twice in a file, and TOML takes each table once.
    let mut ids = std::collections::BTreeSet::new();
    for item in items.iter().filter(|item| item.fails()) {
        if report.offers_lines && ids.insert(item.id) {
            text += &(item.accepting_line() + "\n");
        }
    }
    if let Some(section) = &report.grammars.acceptance {
        if !text.is_empty() {
            text += "\n";
        }
        text += section;
    }
    (!text.is_empty()).then_some(text)
}

fn headline(report: &Report, items: &[Item<'_>]) -> String {
    let base = report.base.as_deref().map(printable);
    let errors = report.errors().count();
    if errors > 0 {
        let base = base.unwrap_or_default();
        let files = count(errors, "file");
        return format!("error: {files} could not be compared with {base}");
    }
    let since = base.map_or(String::new(), |base| format!(" since {base}"));
    // As in "2 patterns and 1 grammar". It is empty if there are none.
    let subject = |verdict| {
        let patterns = items.iter().filter(|item| !item.is_whole_file);
        let patterns = patterns.filter(|item| item.verdict == verdict).count();
        let grammars = report.grammars.diffs();
        let grammars = grammars.filter(|diff| diff.verdict == verdict).count();
        let counts = [(patterns, "pattern"), (grammars, "grammar")].into_iter();
        let counts = counts.filter(|&(number, _)| number > 0);
        Vec::from_iter(counts.map(|(number, noun)| count(number, noun))).join(" and ")
    };
    let [changed, undecided] = [Verdict::Different, Verdict::Undecided].map(subject);

    let mut clauses = Vec::new();
    if !changed.is_empty() {
        clauses.push(format!("{changed} changed"));
    }
    if !undecided.is_empty() {
        clauses.push(format!("{undecided} may have changed"));
    }
    if clauses.is_empty() && (report.base.is_some() || report.verdict() == Verdict::Same) {
        clauses.push(nothing_changed(report, items).to_owned());
    }
    if let Some(first) = clauses.first_mut() {
        *first += &since;
    }
    match items.iter().filter(|item| item.is_whole_file).count() {
        0 => {}
        1 => clauses.push("1 file was not checked".to_owned()),
        files => clauses.push(format!("{files} files were not checked")),
    }
    let mut headline = format!("{}: {}", report.verdict(), clauses.join("; "));
    let trusts_code = report.grammars.diffs().any(|diff| !diff.trusted.is_empty());
    if report.outcome().is_proven() && trusts_code {
        headline += IF_TRUSTED;
    }
    if report.outcome() == Verdict::Holds {
        headline += ALLOWED;
    }
    headline
}

fn nothing_changed(report: &Report, items: &[Item<'_>]) -> &'static str {
    if items.iter().any(|item| item.is_whole_file) {
        "nothing that was checked changed"
    } else if report.grammars.files.is_empty() {
        "no pattern changed what it matches"
    } else {
        "no pattern or entry rule changed what it matches"
    }
}
