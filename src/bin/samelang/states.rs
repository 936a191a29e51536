//! `states`.

use std::path::PathBuf;

use samelang::report::printable;

use crate::args::{Asking, Global, Reading};
use crate::output::{Failure, Status, print, print_json, print_result};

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
        return Err(Failure::Message(
            "states are compared in pairs, but an odd number was given".to_owned(),
        ));
    };
    let automaton = args.reading.automaton(&args.file, global)?;
    let options = args.asking.options(&args.reading, global);
    if pairs.is_empty() {
        return print_result(&automaton.state_classes(&options)?, global.json)
            .map(|()| Status::Same);
    }
    let pairs: Vec<(&str, &str)> = pairs
        .iter()
        .map(|[left, right]| (left.as_str(), right.as_str()))
        .collect();
    let results = automaton.compare_states(&pairs, &options)?;
    match results.as_slice() {
        [only] => print_result(only, global.json)?,
        _ if global.json => print_json(&std::collections::BTreeMap::from([("pairs", &results)]))?,
        _ => {
            let reports = pairs
                .iter()
                .zip(&results)
                .map(|((p, q), result)| format!("[{} {}] {result}", printable(p), printable(q)));
            print(&reports.collect::<Vec<_>>().join("\n"))?;
        }
    }
    Ok(Status::worst(
        results.iter().map(|result| result.verdict.into()),
    ))
}
