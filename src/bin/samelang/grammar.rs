//! `grammar`.

use std::path::PathBuf;

use samelang::grammar::Notation;
use samelang::report::grammar::render;

use crate::args::{Global, one_of};
use crate::gate::{Grammars, Policy, Reports, Target};
use crate::output::warn;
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
    /// The notation, if it is not to be detected
    #[arg(long, value_name = "NOTATION", value_parser = one_of!(Notation))]
    from: Option<Notation>,
    #[command(flatten)]
    grammars: Grammars,
    #[command(flatten)]
    policy: Policy,
    #[command(flatten)]
    reports: Reports,
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let mut check = args.policy.check(args.grammars, global);
    check.notation = args.from;
    let report = match Target::new(args.base.as_deref(), &args.paths)? {
        Target::Files(old, new) => check.files(old, new)?,
        Target::Revision(base) => check.against(".", &base, &args.paths)?,
    };
    warn(report.all_warnings());
    args.reports
        .write(&report, render, report.errors(), global)?;
    if report.errors().next().is_some() {
        return Ok(Status::Error);
    }
    Ok(report.outcome().into())
}
