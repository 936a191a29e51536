//! `info` and `run`.

use std::path::PathBuf;

use samelang::Operand;

use crate::args::{Global, Reading};
use crate::output::{Failure, Status, print, print_json, print_result, warn};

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

#[derive(clap::Args)]
pub struct RunArgs {
    /// A file, - for standard input, or re:PATTERN
    file: PathBuf,
    /// Words; '' is the empty one, and named symbols go between spaces or commas
    #[arg(required = true, allow_negative_numbers = true)]
    words: Vec<String>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: RunArgs, global: &Global) -> Result<Status, Failure> {
    let operand = Operand::open(&args.file, &args.reading.options())?;
    warn(operand.warnings());
    let runs = args
        .words
        .iter()
        .map(|word| operand.run(word, &global.limits()))
        .collect::<Result<Vec<_>, _>>()?;
    match global.json {
        true => print_json(&std::collections::BTreeMap::from([("results", &runs)]))?,
        false => print(&runs.iter().map(ToString::to_string).collect::<String>())?,
    }
    Ok(Status::Same)
}
