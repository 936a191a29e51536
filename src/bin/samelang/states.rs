//! `states`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use samelang::report::printable;

use crate::args::{Asking, Global, Reading};
use crate::output::{print, print_json, print_result, warn};
use crate::status::{Failure, Status};

#[derive(clap::Args)]
pub struct Args {
    /// A file, - for standard input, or re:PATTERN
    file: PathBuf,
    /// Pairs of states to compare; with none, list all classes of equivalent states
    #[arg(value_name = "P Q")]
    states: Vec<String>,
    #[command(flatten)]
    asking: Asking,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let (pairs, []) = args.states.as_chunks::<2>() else {
        return Err(Failure::message(
            "states are compared in pairs, but an odd number was given",
        ));
    };
    let automaton = args.reading.automaton(&args.file, global)?;
    let options = args.asking.options(&args.reading, global);
    if pairs.is_empty() {
        print_result(&automaton.state_classes(&options)?, global.json)?;
        return Ok(Status::Same);
    }
    let pairs: Vec<(&str, &str)> = pairs
        .iter()
        .map(|[left, right]| (left.as_str(), right.as_str()))
        .collect();
    let results = automaton.compare_states(&pairs, &options)?;
    for ((p, q), result) in pairs.iter().zip(&results) {
        warn(
            result
                .warnings
                .iter()
                .map(|text| format!("[{p} {q}] {text}")),
        );
    }
    if let [only] = results.as_slice() {
        print_result(only, global.json)?;
    } else if global.json {
        print_json(&BTreeMap::from([("pairs", &results)]))?;
    } else {
        let mut reports = Vec::new();
        for ((p, q), result) in pairs.iter().zip(&results) {
            reports.push(format!("[{} {}] {result}", printable(p), printable(q)));
        }
        print(&reports.join("\n"))?;
    }
    let statuses = results.iter().map(|result| result.verdict.into());
    Ok(Status::worst(statuses))
}
