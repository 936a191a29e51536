//! Reports on a change to a grammar. Each puts causes first: the edited rules, then what changed
//! only through them.

mod github;
mod junit;
mod markdown;
mod text;

// What the reports share.
mod breakdown;
mod headline;
mod item;

use crate::grammar::Report;
use crate::text::keywords;

keywords! {
    /// A kind of report on grammar changes. The JSON is the serialised [`Report`].
    #[derive(Default)]
    pub enum Style as "report" {
        /// For a terminal or a log.
        #[default]
        Text = "text",
        /// For a comment on a pull request, or the summary of a job.
        Markdown = "markdown",
        /// JUnit XML, with a case for each entry rule.
        Junit = "junit",
        /// Annotations for GitHub Actions, on the line of each edited rule.
        Github = "github",
    }
}

/// The report in one style.
pub fn render(report: &Report, style: Style) -> String {
    match style {
        Style::Text => report.to_string(),
        Style::Markdown => markdown::render(report),
        Style::Junit => junit::render(report),
        Style::Github => github::render(report),
    }
}
