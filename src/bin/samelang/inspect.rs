//! `info` and `run`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use samelang::Operand;

use crate::args::{Global, Reading};
use crate::output::{print, print_json, print_result, warn};
use crate::status::{Failure, Status};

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
    // The automaton's own warnings come first, and were printed when it was read.
    warn(&info.warnings[automaton.warnings().len()..]);
    print_result(&info, global.json)?;
    Ok(Status::Same)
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
    let mut runs = Vec::new();
    for word in &args.words {
        runs.push(operand.run(word, &global.limits())?);
    }
    if global.json {
        print_json(&BTreeMap::from([("results", &runs)]))?;
    } else {
        let reports: String = runs.iter().map(ToString::to_string).collect();
        print(&reports)?;
    }
    Ok(Status::Same)
}
