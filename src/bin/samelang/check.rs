//! `check` and `regex`.

use std::path::{Path, PathBuf};

use crate::args::{Asking, Global, Sides};
use crate::output::{Failure, Status, print_result, warn};

#[derive(clap::Args)]
pub struct Args {
    /// A file, - for standard input, or re:PATTERN
    left: PathBuf,
    /// The same, for the other side
    right: PathBuf,
    #[command(flatten)]
    settings: Settings,
}

#[derive(clap::Args)]
pub struct RegexArgs {
    /// The old pattern
    #[arg(allow_hyphen_values = true)]
    left: String,
    /// The new pattern
    #[arg(allow_hyphen_values = true)]
    right: String,
    #[command(flatten)]
    settings: Settings,
}

#[derive(clap::Args)]
struct Settings {
    #[command(flatten)]
    asking: Asking,
    #[command(flatten)]
    sides: Sides,
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    check([&args.left, &args.right], &args.settings, global)
}

pub fn regex(args: RegexArgs, global: &Global) -> Result<Status, Failure> {
    let [left, right] = [args.left, args.right].map(|pattern| PathBuf::from(format!("re:{pattern}")));
    check([&left, &right], &args.settings, global)
}

fn check(arguments: [&Path; 2], settings: &Settings, global: &Global) -> Result<Status, Failure> {
    let [left, right] = settings.sides.open(arguments)?;
    let options = settings.asking.options(&settings.sides.both, global);
    let result = samelang::compare(&left, &right, &options)?;
    warn(&result.warnings);
    print_result(&result, global.json)?;
    Ok(result.verdict.into())
}
