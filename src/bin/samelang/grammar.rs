//! `grammar`.

use std::env;
use std::path::PathBuf;

use samelang::grammar::{Accept, Check, Notation, Parser};
use samelang::report::grammar::{Style, render};

use crate::args::{Global, one_of};
use crate::output::{note, print, print_json, print_report, save, warn};
use crate::status::{Failure, Status};

#[derive(clap::Args)]
#[command(override_usage = "samelang grammar [OPTIONS] OLD NEW\n       \
                      samelang grammar [OPTIONS] --base REV [PATH]...")]
pub struct Args {
    /// The old and the new file; with --base, files or folders [default: every changed grammar]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Compare the working tree with this git revision; REV... is where this branch left REV
    #[arg(long, value_name = "REV")]
    base: Option<String>,
    /// An entry rule or lexer mode; may be repeated [default: the start rule, unused rules, the
    /// lexer]
    #[arg(long = "rule", value_name = "NAME")]
    rules: Vec<String>,
    /// The notation, if it is not to be detected
    #[arg(long, value_name = "NOTATION", value_parser = one_of!(Notation))]
    from: Option<Notation>,
    /// Which of Lark's parsers is meant [default: "same" and "wider" must hold for both]
    #[arg(long, value_name = "PARSER", value_parser = one_of!(Parser))]
    parser: Option<Parser>,
    /// Take changed actions, predicates and scanners to behave as they did
    #[arg(long, help_heading = "Policy")]
    trust_code: bool,
    /// Pass if the entry rules only accept more
    #[arg(long, help_heading = "Policy")]
    allow_widening: bool,
    /// Pass if a change cannot be decided
    #[arg(long, help_heading = "Policy")]
    allow_undecided: bool,
    /// Pass the edit of this rule, and all that follows from it; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Policy")]
    accept: Vec<String>,
    /// Paths, entry rules and policy [default with --base: samelang.toml]
    #[arg(long, value_name = "FILE", help_heading = "Policy")]
    config: Option<PathBuf>,
    /// The kind of report to print [default: text]
    #[arg(long, value_name = "KIND", value_parser = one_of!(Style), help_heading = "Reports")]
    #[arg(conflicts_with = "json")]
    report: Option<Style>,
    /// Also write the Markdown report to this file
    #[arg(long, value_name = "FILE", help_heading = "Reports")]
    markdown: Option<PathBuf>,
    /// Also write the JUnit report to this file
    #[arg(long, value_name = "FILE", help_heading = "Reports")]
    junit: Option<PathBuf>,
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

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let mut check = Check::default();
    check.notation = args.from;
    check.config = args.config;
    check.options.rules = args.rules;
    check.options.limits = global.limits();
    check.options.allow_widening = args.allow_widening;
    check.options.allow_undecided = args.allow_undecided;
    check.options.trust_code = args.trust_code;
    check.options.parser = args.parser;
    check.options.accept = args.accept.into_iter().map(Accept::new).collect();
    let report = match (&args.base, args.paths.as_slice()) {
        (Some(base), paths) => check.against(".", &under_pre_commit(base), paths)?,
        (None, [old, new]) => check.files(old, new)?,
        _ => {
            return Err(Failure::message(
                "give the old and the new file, or --base REV",
            ));
        }
    };

    warn(report.all_warnings());
    if let Some(path) = &args.markdown {
        save(path, render(&report, Style::Markdown))?;
    }
    if let Some(path) = &args.junit {
        save(path, render(&report, Style::Junit))?;
    }
    let style = args.report.unwrap_or_default();
    if style == Style::Text && !global.json {
        print_report(&report)?;
    } else {
        // Standard output goes to a program, so the user is told of errors apart from it.
        for error in report.errors() {
            note(&format!("error: {error}\n"));
        }
        if global.json {
            print_json(&report)?;
        } else {
            print(&render(&report, style))?;
        }
    }
    if report.errors().next().is_some() {
        return Ok(Status::Error);
    }
    Ok(report.outcome().into())
}
