//! `minimize`, `convert` and `combine`.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use samelang::{Automaton, Changes, Format, Homomorphism, Operation};

use crate::args::{Global, Reading, one_of};
use crate::output::{note, print, print_json, save};
use crate::status::{Failure, Status};

#[derive(clap::Args)]
pub struct MinimizeArgs {
    /// A file, - for standard input, or re:PATTERN
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
pub struct ConvertArgs {
    /// A file, - for standard input, or re:PATTERN
    file: PathBuf,
    /// Apply the subset construction first
    #[arg(long)]
    determinize: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
pub struct CombineArgs {
    /// What to make of the operands
    #[arg(value_parser = operations())]
    operation: String,
    /// Files, - for standard input, or re:PATTERN
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The homomorphism for image and preimage: a word for each symbol, such as a=01,b=ε
    #[arg(long, value_name = "MAP", allow_hyphen_values = true)]
    map: Option<String>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    reading: Reading,
}

/// The library's operations, and the two that take a homomorphism.
fn operations() -> PossibleValuesParser {
    let names = Operation::ALL.iter().map(|operation| operation.name());
    PossibleValuesParser::new(names.chain(["image", "preimage"]))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Writing")]
struct Destination {
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "PATH")]
    output: Option<PathBuf>,
    /// The format to write [default: that of the file's extension, else table]
    #[arg(long, value_name = "FORMAT", value_parser = one_of!(Format))]
    to: Option<Format>,
}

/// What `--json` prints.
#[derive(serde::Serialize)]
struct Written<'a, T> {
    states: usize,
    format: Format,
    /// The automaton, unless it went to a file.
    text: Option<&'a str>,
    #[serde(flatten)]
    facts: T,
}

impl Destination {
    /// The file to write, unless it is standard output.
    fn path(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|path| path.as_os_str() != "-")
    }

    fn format(&self) -> Format {
        let by_extension = self.path().and_then(Format::from_extension);
        self.to.or(by_extension).unwrap_or(Format::Table)
    }

    /// Writes the automaton. With `--json`, standard output gets one object, which holds `facts`
    /// too.
    fn write(
        &self,
        automaton: &Automaton,
        reading: &Reading,
        global: &Global,
        facts: impl serde::Serialize,
    ) -> Result<Status, Failure> {
        let path = self.path();
        let format = self.format();
        let text = reading.text(automaton, format)?;
        if let Some(path) = path {
            save(path, &text)?;
        }
        if global.json {
            print_json(&Written {
                states: automaton.states(),
                format,
                text: path.is_none().then_some(&text),
                facts,
            })?;
        } else if path.is_none() {
            print(&text)?;
        }
        Ok(Status::Same)
    }
}

/// Past this size the names would only scroll by, so they are listed in JSON alone.
const MOST_STATES_TO_LIST: usize = 10_000;

pub fn minimize(args: MinimizeArgs, global: &Global) -> Result<Status, Failure> {
    let automaton = args.reading.automaton(&args.file, global)?;
    let minimized = automaton.minimize(&global.limits())?;
    let changes = if global.json || automaton.states() <= MOST_STATES_TO_LIST {
        minimized.changes()
    } else {
        Changes::default()
    };
    if !global.json {
        note(&format!(
            "states: {} before, {} after\n{changes}",
            automaton.states(),
            minimized.automaton().states()
        ));
    }
    args.destination
        .write(minimized.automaton(), &args.reading, global, changes)
}

pub fn convert(args: ConvertArgs, global: &Global) -> Result<Status, Failure> {
    let mut automaton = args.reading.automaton(&args.file, global)?;
    if args.determinize {
        automaton = automaton.determinize(&global.limits())?;
    }
    args.destination
        .write(&automaton, &args.reading, global, ())
}

pub fn combine(args: CombineArgs, global: &Global) -> Result<Status, Failure> {
    let mut automata = Vec::new();
    for file in &args.files {
        automata.push(args.reading.automaton(file, global)?);
    }
    let operands: Vec<&Automaton> = automata.iter().collect();
    let limits = global.limits();
    let map: Option<Homomorphism> = args.map.as_deref().map(str::parse).transpose()?;
    let automaton = match (args.operation.as_str(), map, &operands[..]) {
        ("image", Some(map), [only]) => map.image(only, &limits)?,
        ("preimage", Some(map), [only]) => map.preimage(only, &limits)?,
        (name @ ("image" | "preimage"), ..) => {
            return Err(Failure::message(format!(
                "{name} takes one operand and --map"
            )));
        }
        (_, Some(_), _) => return Err(Failure::message("--map is for image and preimage")),
        (name, None, _) => samelang::combine(name.parse()?, &operands, &limits)?,
    };
    args.destination
        .write(&automaton, &args.reading, global, ())
}
