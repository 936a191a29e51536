//! `info` and `run`.

use std::path::PathBuf;

use crate::args::{Global, Reading};
use crate::output::{Failure, Status, print_result, warn};

#[derive(clap::Args)]
pub struct InfoArgs {
    /// A file, - for standard input, or re:PATTERN
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

pub fn info(args: InfoArgs, global: &Global) -> Result<Status, Failure> {
    let automaton = args.reading.automaton(&args.file, global)?;
    let info = automaton.info(&global.limits());
    warn(&info.warnings[automaton.warnings().len()..]);
    print_result(&info, global.json).map(|()| Status::Same)
}
