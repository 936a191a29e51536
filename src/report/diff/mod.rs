//! Reports on the patterns and the grammars that a commit changed. Each has the patterns first, and
//! then the grammars as [`grammar`](super::grammar) reports them.

mod annotations;
mod junit;
mod markdown;
mod text;

// What the reports share.
mod evidence;
mod item;
mod summary;

pub use super::grammar::Style;
use super::{github, sarif};
use crate::diff::Report;

/// The report in one style.
pub fn render(report: &Report, style: Style) -> String {
    match style {
        Style::Text => report.to_string(),
        Style::Markdown => markdown::render(report),
        Style::Junit => super::junit::document("diff", &junit::cases(report)),
        Style::Github => github::render(&annotations::annotations(report)),
        Style::Sarif => sarif::render(&annotations::annotations(report), report.all_warnings()),
    }
}
