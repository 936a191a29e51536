//! `diff`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use samelang::diff::Check;
use samelang::grammar::Notation;
use samelang::report::diff::render;
use samelang::source::Language;
use samelang::{Groups, View};

use crate::args::{Global, one_of};
use crate::gate::{Grammars, Policy, Reports, Target};
use crate::output::warn;
use crate::status::{Failure, Status};

#[derive(clap::Args)]
#[command(
    override_usage = "samelang diff [OPTIONS] --base REV [PATH]...\n       \
                      samelang diff [OPTIONS] OLD NEW"
)]
pub struct Args {
    /// The old and the new file; with --base, files or folders [default: all that changed]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Compare the working tree with this git revision; REV... is where this branch left REV
    #[arg(long, value_name = "REV")]
    base: Option<String>,
    /// The language or notation of the named files, if their names do not tell it
    #[arg(long, value_name = "LANGUAGE", value_parser = kinds())]
    from: Option<Kind>,
    /// What each old and new pattern must agree on [default: what its calls can see]
    #[arg(long = "match", value_name = "VIEWS", value_delimiter = ',')]
    #[arg(value_parser = one_of!(View), help_heading = "Patterns")]
    views: Vec<View>,
    /// Compare capture groups too, paired by number or by name, even if no call reads them
    #[arg(long, value_name = "PAIRING", value_parser = one_of!(Groups))]
    #[arg(help_heading = "Patterns")]
    groups: Option<Groups>,
    #[command(flatten)]
    grammars: Grammars,
    #[command(flatten)]
    policy: Policy,
    /// Report the changes, but exit with 0 unless the command itself cannot run
    #[arg(long, help_heading = "Policy")]
    comment_only: bool,
    #[command(flatten)]
    reports: Reports,
}

#[derive(Clone, Copy)]
enum Kind {
    Source(Language),
    Grammar(Notation),
}

fn kinds() -> impl TypedValueParser<Value = Kind> {
    let languages = Language::ALL.iter().map(|language| language.name());
    let notations = Notation::ALL.iter().map(|notation| notation.name());
    PossibleValuesParser::new(languages.chain(notations)).try_map(|word| match word.parse() {
        Ok(language) => Ok(Kind::Source(language)),
        Err(_) => word.parse().map(Kind::Grammar),
    })
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let mut check = Check::default();
    check.grammars = args.policy.check(args.grammars, global);
    check.patterns.views = args.views;
    check.patterns.groups = args.groups;
    check.patterns.limits = global.limits();
    check.comment_only = args.comment_only;
    match args.from {
        Some(Kind::Source(language)) => check.language = Some(language),
        Some(Kind::Grammar(notation)) => check.grammars.notation = Some(notation),
        None => {}
    }
    let report = match Target::new(args.base.as_deref(), &args.paths)? {
        Target::Files(old, new) => check.files(old, new)?,
        Target::Revision(base) => check.against(".", &base, &args.paths)?,
    };
    warn(report.all_warnings());
    args.reports
        .write(&report, render, report.errors(), global)?;
    if args.comment_only {
        Ok(Status::Same)
    } else if report.errors().next().is_some() {
        Ok(Status::Error)
    } else {
        Ok(report.outcome().into())
    }
}
