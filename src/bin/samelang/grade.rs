//! `grade`.

use crate::args::Global;
use crate::output::{Failure, Status};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _global: &Global) -> Result<Status, Failure> {
    Err(Failure::Message("grade is not supported".to_owned()))
}
