//! What `diff` and `grammar` share: the files or the revision, the policy, and the reports.

use std::env;
use std::fmt::Display;
use std::path::PathBuf;

use samelang::Error;
use samelang::grammar::{Accept, Check, Parser};
use samelang::report::grammar::Style;
use serde::Serialize;

use crate::args::{Global, one_of};
use crate::output::{note, print, print_json, print_report, save};
use crate::status::Failure;

/// Two files, or a revision and some paths.
pub enum Target<'a> {
    Files(&'a PathBuf, &'a PathBuf),
    Revision(String),
}

impl<'a> Target<'a> {
    pub fn new(base: Option<&str>, paths: &'a [PathBuf]) -> Result<Self, Failure> {
        match (base, paths) {
            (Some(base), _) => Ok(Self::Revision(under_pre_commit(base))),
            (None, [old, new]) => Ok(Self::Files(old, new)),
            _ => Err(Failure::message(
                "give the old and the new file, or --base REV",
            )),
        }
    }
}

/// `pre-commit run --from-ref`, and its pre-push hook, check a range of commits. Nothing differs
/// from HEAD then.
fn under_pre_commit(base: &str) -> String {
    if base == "HEAD"
        && let Ok(from) = env::var("PRE_COMMIT_FROM_REF")
        && let Ok(to) = env::var("PRE_COMMIT_TO_REF")
        && !from.is_empty()
    {
        return format!("{from}...{to}");
    }
    base.to_owned()
}

#[derive(clap::Args)]
#[command(next_help_heading = "Grammars")]
pub struct Grammars {
    /// An entry rule or lexer mode; may be repeated [default: the start rule, unused rules, the
    /// lexer]
    #[arg(long = "rule", value_name = "NAME")]
    rules: Vec<String>,
    /// Which of Lark's parsers is meant [default: "same" and "wider" must hold for both]
    #[arg(long, value_name = "PARSER", value_parser = one_of!(Parser))]
    parser: Option<Parser>,
    /// Take changed actions, predicates and scanners to behave as they did
    #[arg(long)]
    trust_code: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Policy")]
pub struct Policy {
    /// Pass what is proven only to match more
    #[arg(long)]
    allow_widening: bool,
    /// Pass if a change cannot be decided
    #[arg(long)]
    allow_undecided: bool,
    /// Pass the edit of what has this name, and all that follows from it; may be repeated
    #[arg(long, value_name = "NAME")]
    accept: Vec<String>,
    /// Paths, settings and policy [default with --base: samelang.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl Policy {
    pub fn check(self, grammars: Grammars, global: &Global) -> Check {
        let mut check = Check::default();
        check.config = self.config;
        check.options.rules = grammars.rules;
        check.options.parser = grammars.parser;
        check.options.trust_code = grammars.trust_code;
        check.options.limits = global.limits();
        check.options.allow_widening = self.allow_widening;
        check.options.allow_undecided = self.allow_undecided;
        check.options.accept = self.accept.into_iter().map(Accept::new).collect();
        check
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub struct Reports {
    /// The kind of report to print [default: text]
    #[arg(long, value_name = "KIND", value_parser = one_of!(Style), conflicts_with = "json")]
    report: Option<Style>,
    /// Also write the Markdown report to this file
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Also write the JUnit report to this file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Also write the SARIF report to this file
    #[arg(long, value_name = "FILE")]
    sarif: Option<PathBuf>,
}

impl Reports {
    /// Prints one report, and writes the others to their files.
    pub fn write<'a, R: Display + Serialize>(
        &self,
        report: &R,
        render: fn(&R, Style) -> String,
        errors: impl Iterator<Item = &'a Error>,
        global: &Global,
    ) -> Result<(), Failure> {
        for (path, style) in [
            (&self.markdown, Style::Markdown),
            (&self.junit, Style::Junit),
            (&self.sarif, Style::Sarif),
        ] {
            if let Some(path) = path {
                save(path, render(report, style))?;
            }
        }
        let style = self.report.unwrap_or_default();
        if style == Style::Text && !global.json {
            return print_report(report);
        }
        // Standard output goes to a program, so the user is told of errors apart from it.
        for error in errors {
            note(&format!("error: {error}\n"));
        }
        if global.json {
            print_json(report)
        } else {
            print(&render(report, style))
        }
    }
}
