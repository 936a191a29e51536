//! Reports on a change to a grammar. Each puts causes first: the edited rules, then what changed
//! only through them.

pub(super) mod annotations;
pub(super) mod junit;
pub(super) mod markdown;
pub(super) mod text;

// What the reports share.
mod breakdown;
pub(super) mod headline;
mod item;

use super::{github, sarif};
use crate::grammar::Report;
use crate::text::keywords;

keywords! {
    /// A kind of report on changes. The JSON is the serialised [`Report`].
    #[derive(Default)]
    pub enum Style as "report" {
        /// For a terminal or a log.
        #[default]
        Text = "text",
        /// For a comment on a pull request, or the summary of a job.
        Markdown = "markdown",
        /// JUnit XML, with a case for each entry rule and each changed pattern.
        Junit = "junit",
        /// Annotations for GitHub Actions, on the line of each edited rule or pattern.
        Github = "github",
        /// SARIF 2.1.0, for code scanning.
        Sarif = "sarif",
    }
}

/// The report in one style.
pub fn render(report: &Report, style: Style) -> String {
    match style {
        Style::Text => report.to_string(),
        Style::Markdown => markdown::render(report),
        Style::Junit => super::junit::document("grammar", &junit::cases(report)),
        Style::Github => github::render(&annotations::annotations(report)),
        Style::Sarif => sarif::render(&annotations::annotations(report), report.all_warnings()),
    }
}
