//! `explain`.

use std::fmt::Display;
use std::path::PathBuf;

use samelang::report::Markdown;
use samelang::{Automaton, Options, explain};

use crate::args::{Global, Reading};
use crate::output::{print, print_result};
use crate::status::{Failure, Status};

#[derive(clap::Args)]
pub struct Args {
    /// The method to show
    method: Method,
    /// A file, - for standard input, or re:PATTERN
    file: PathBuf,
    /// A second automaton; or two states for closure, or two words for nerode
    #[arg(value_name = "OTHER | P Q", num_args = 0..=2)]
    rest: Vec<String>,
    /// Print Markdown
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// The forward closure, on two automata or two states
    Closure,
    /// The table of distinguishable pairs, on one automaton or two
    Table,
    /// The partitions P0, P1, ... on one automaton or two
    Partitions,
    /// The Myhill-Nerode classes, or a suffix that tells two words apart
    Nerode,
    /// The classes of the syntactic congruence
    Syntactic,
}

fn show(
    result: impl Display + Markdown + serde::Serialize,
    args: &Args,
    global: &Global,
) -> Result<Status, Failure> {
    if args.markdown {
        print(&result.to_markdown())?;
    } else {
        print_result(&result, global.json)?;
    }
    Ok(Status::Same)
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let options = Options::default().with_limits(global.limits());
    let first = args.reading.automaton(&args.file, global)?;
    // One further argument is a second automaton. Two are states or words.
    let second = match args.rest.as_slice() {
        [other] => Some(args.reading.automaton(other.as_ref(), global)?),
        _ => None,
    };
    let mut automata: Vec<&Automaton> = vec![&first];
    automata.extend(&second);

    let usage = |message: &str| Err(Failure::message(message));
    match (args.method, args.rest.as_slice()) {
        (Method::Closure, [_]) => {
            let trace = explain::closure(automata[0], automata[1], &options)?;
            show(trace, &args, global)
        }
        (Method::Closure, [p, q]) => {
            let trace = explain::closure_of_states(&first, p, q, &options)?;
            show(trace, &args, global)
        }
        (Method::Closure, _) => usage("closure takes two automata, or one and two of its states"),
        (Method::Table, [] | [_]) => show(explain::table(&automata, &options)?, &args, global),
        (Method::Partitions, [] | [_]) => {
            show(explain::partitions(&automata, &options)?, &args, global)
        }
        (Method::Table | Method::Partitions, _) => usage("this method takes one automaton or two"),
        (Method::Nerode, []) => show(explain::nerode(&first, &options)?, &args, global),
        (Method::Nerode, [u, v]) => {
            let separation = explain::separate(&first, &first.word(u), &first.word(v), &options)?;
            show(separation, &args, global)
        }
        (Method::Nerode, _) => usage("nerode takes one automaton, and either two words or none"),
        (Method::Syntactic, []) => show(explain::syntactic(&first, &options)?, &args, global),
        (Method::Syntactic, _) => usage("syntactic takes one automaton"),
    }
}
