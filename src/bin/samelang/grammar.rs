//! `grammar`.

use std::env;
use std::path::PathBuf;

use samelang::grammar::{Accept, Check, Notation, Parser};
use samelang::report::grammar::{Style, render};

use crate::args::{Global, one_of};
use crate::output::{Failure, Status, note, print, print_result, save, warn};

#[derive(clap::Args)]
#[command(
    override_usage = "samelang grammar [OPTIONS] OLD NEW\n       samelang grammar [OPTIONS] --base REV [PATH]..."
)]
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
    #[arg(long, value_name = "KIND", value_parser = one_of!(Style), conflicts_with = "json", help_heading = "Reports")]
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
    match (
        env::var("PRE_COMMIT_FROM_REF"),
        env::var("PRE_COMMIT_TO_REF"),
    ) {
        (Ok(from), Ok(to)) if base == "HEAD" && !from.is_empty() => format!("{from}...{to}"),
        _ => base.to_owned(),
    }
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let mut check = Check::default();
    (check.notation, check.config) = (args.from, args.config);
    (check.options.rules, check.options.limits) = (args.rules, global.limits());
    (check.options.allow_widening, check.options.allow_undecided) =
        (args.allow_widening, args.allow_undecided);
    check.options.trust_code = args.trust_code;
    check.options.parser = args.parser;
    check.options.accept = args.accept.into_iter().map(Accept::new).collect();
    let report = match (&args.base, &args.paths[..]) {
        (Some(base), paths) => check.against(".", &under_pre_commit(base), paths)?,
        (None, [old, new]) => check.files(old, new)?,
        _ => {
            return Err(Failure::Message(
                "give the old and the new file, or --base REV".to_owned(),
            ));
        }
    };
    warn(report.all_warnings());
    for (path, style) in [(args.markdown, Style::Markdown), (args.junit, Style::Junit)] {
        path.map_or(Ok(()), |path| save(&path, render(&report, style)))?;
    }
    match args.report.unwrap_or_default() {
        Style::Text if !global.json => print_result(&report, false)?,
        style => {
            report
                .errors()
                .for_each(|error| note(&format!("error: {error}\n")));
            if global.json {
                print_result(&report, true)
            } else {
                print(&render(&report, style))
            }?;
        }
    }
    Ok(if report.errors().next().is_some() {
        Status::Error
    } else {
        report.outcome().into()
    })
}
