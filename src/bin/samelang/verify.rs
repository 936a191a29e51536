//! `verify`.

use std::path::PathBuf;

use samelang::{Options, proof};

use crate::args::{Global, Sides};
use crate::output::{print_result, warn};
use crate::status::{Failure, Status};

#[derive(clap::Args)]
pub struct Args {
    /// A file, - for standard input, or re:PATTERN
    left: PathBuf,
    /// The same, for the other side
    right: PathBuf,
    /// The file that `check --proof` wrote
    proof: PathBuf,
    /// Check only on the symbols that both automata have
    #[arg(long)]
    shared_alphabet: bool,
    #[command(flatten)]
    sides: Sides,
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let [left, right] = args.sides.open([&args.left, &args.right])?;
    warn(left.warnings().chain(right.warnings()));
    let mut options = Options::default();
    options.alphabet = args.sides.both.alphabet();
    options.shared_alphabet = args.shared_alphabet;
    options.limits = global.limits();
    let verification = proof::verify_file(&left, &right, &args.proof, &options)?;
    print_result(&verification, global.json)?;
    Ok(if verification.valid {
        Status::Same
    } else {
        Status::Different
    })
}
