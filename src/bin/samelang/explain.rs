//! `explain`.

use std::fmt::Display;
use std::path::PathBuf;

use samelang::report::Markdown;
use samelang::{Automaton, Options, explain};

use crate::args::{Global, Reading};
use crate::output::{Failure, Status, print, print_result};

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
}

fn show(
    result: impl Display + Markdown + serde::Serialize,
    args: &Args,
    global: &Global,
) -> Result<Status, Failure> {
    if args.markdown {
        print(&result.to_markdown())
    } else {
        print_result(&result, global.json)
    }
    .map(|()| Status::Same)
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let mut options = Options::default();
    options.limits = global.limits();
    let mut automata = vec![args.reading.automaton(&args.file, global)?];
    if let [other] = args.rest.as_slice() {
        automata.push(args.reading.automaton(other.as_ref(), global)?);
    }
    let (all, first): (Vec<&Automaton>, _) = (automata.iter().collect(), &automata[0]);
    let usage = |message: &str| Err(Failure::Message(message.to_owned()));
    match (args.method, args.rest.as_slice()) {
        (Method::Closure, [_]) => show(explain::closure(first, all[1], &options)?, &args, global),
        (Method::Closure, [p, q]) => show(
            explain::closure_of_states(first, p, q, &options)?,
            &args,
            global,
        ),
        (Method::Closure, _) => usage("closure takes two automata, or one and two of its states"),
        (Method::Table, [] | [_]) => show(explain::table(&all, &options)?, &args, global),
        (Method::Partitions, [] | [_]) => show(explain::partitions(&all, &options)?, &args, global),
        (Method::Table | Method::Partitions, _) => usage("this method takes one automaton or two"),
        (Method::Nerode, []) => show(explain::nerode(first, &options)?, &args, global),
        (Method::Nerode, [u, v]) => show(
            explain::separate(first, &first.word(u), &first.word(v), &options)?,
            &args,
            global,
        ),
        (Method::Nerode, _) => usage("nerode takes one automaton, and either two words or none"),
    }
}
