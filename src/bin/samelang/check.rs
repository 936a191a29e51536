//! `check` and `regex`.

use std::path::{Path, PathBuf};

use samelang::explain::{self, Explanation};
use samelang::{Comparison, Format, Operand, Options, proof};

use crate::args::{Asking, Global, Sides};
use crate::output::{print, print_json, print_report, print_result, save, warn};
use crate::status::{Failure, Status};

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
    /// Show which states correspond, or how each side went through the witness
    #[arg(long, help_heading = "Evidence")]
    explain: bool,
    /// If they are the same, write a proof for `samelang verify`
    #[arg(long, value_name = "FILE", help_heading = "Evidence")]
    #[arg(conflicts_with_all = ["expect", "depth"])]
    proof: Option<PathBuf>,
    /// Write the automaton of all words on which they disagree
    #[arg(
        long,
        value_name = "FILE",
        help_heading = "Evidence",
        conflicts_with = "depth"
    )]
    difference: Option<PathBuf>,
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    check([&args.left, &args.right], &args.settings, global)
}

pub fn regex(args: RegexArgs, global: &Global) -> Result<Status, Failure> {
    let patterns = [args.left, args.right];
    if let Some(name) = patterns.iter().find(|name| Path::new(name).is_file()) {
        warn([format!(
            "\"{name}\" is read as a pattern, though a file has that name; `samelang check` \
             compares files"
        )]);
    }
    let [left, right] = patterns.map(|pattern| PathBuf::from(format!("re:{pattern}")));
    check([&left, &right], &args.settings, global)
}

fn check(arguments: [&Path; 2], settings: &Settings, global: &Global) -> Result<Status, Failure> {
    let [left, right] = settings.sides.open(arguments)?;
    let options = settings.asking.options(&settings.sides.both, global);
    let result = samelang::compare(&left, &right, &options)?;
    warn(&result.warnings);
    let mut explanation = None;
    if settings.explain {
        explanation = explain_result([&left, &right], &result, &options)?;
    }
    if let Some(path) = &settings.proof {
        save_proof(path, [&left, &right], &result, &options)?;
    }
    if let Some(path) = &settings.difference {
        let automaton = left.difference(&right, &options)?;
        warn(automaton.warnings());
        let format = Format::from_extension(path).unwrap_or(Format::Table);
        save(path, settings.sides.both.text(&automaton, format)?)?;
    }

    match &explanation {
        None => print_result(&result, global.json)?,
        Some(explanation) if global.json => print_json(&Explained {
            result: &result,
            explanation,
        })?,
        Some(explanation) => {
            print_report(&result)?;
            print(&format!("\n{explanation}"))?;
        }
    }
    Ok(result.verdict.into())
}

/// The JSON of a comparison under `--explain`.
#[derive(serde::Serialize)]
struct Explained<'a> {
    #[serde(flatten)]
    result: &'a Comparison,
    explanation: &'a Explanation,
}

fn save_proof(
    path: &Path,
    [left, right]: [&Operand; 2],
    result: &Comparison,
    options: &Options,
) -> Result<(), Failure> {
    if result.verdict.is_proven()
        && let Some(text) = proof::prove(left, right, options)?
    {
        return save(path, text);
    }
    warn(["no proof was written, since the two were not found to be the same"]);
    Ok(())
}

fn explain_result(
    [left, right]: [&Operand; 2],
    result: &Comparison,
    options: &Options,
) -> Result<Option<Explanation>, Failure> {
    let explanation = explain::operands(left, right, result, options)?;
    let why_not = match (left.automaton(), right.automaton()) {
        _ if explanation.is_some() => return Ok(explanation),
        (Some(_), Some(_)) => return Ok(None),
        (None, None) if result.witness.is_some() => "the witness takes too much work to trace",
        (None, None) => "it shows how two patterns match a witness, and there is none",
        _ => "it needs two automata or two patterns in an engine's dialect",
    };
    warn([format!("--explain has nothing to show: {why_not}")]);
    Ok(None)
}
