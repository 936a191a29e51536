//! The `samelang` command. It parses arguments, calls the library and prints.

mod args;
mod batch;
mod check;
mod colour;
mod diff;
mod explain;
mod gate;
mod grade;
mod grammar;
mod inspect;
mod manual;
mod output;
mod states;
mod status;
mod transform;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use args::Global;
use clap::{CommandFactory, Parser, Subcommand};
use status::{Failure, Status};

/// Batches and classes are many small comparisons, in which the system allocator takes a quarter of
/// the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Do two regexes, automata or grammars describe the same language? If not, the shortest string
/// that shows it.
#[derive(Parser)]
#[command(
    name = "samelang",
    version,
    max_term_width = 110,
    disable_help_subcommand = true
)]
#[command(after_help = "Exit status: 0 same, 1 different, 2 bad input, 3 undecided.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

#[derive(Subcommand)]
enum Command {
    /// Find the regexes and grammars that a commit changed, and check them
    Diff(diff::Args),
    /// Check that a rewritten regex behaves like the old one
    Regex(check::RegexArgs),
    /// Grade a class's automata against a reference
    Grade(grade::Args),
    /// Say which rules a change to a grammar really changed
    Grammar(grammar::Args),
    /// Compare any two automata or patterns
    Check(check::Args),
    /// Compare many pairs in parallel
    Batch(batch::Args),
    /// Compare states of one automaton
    States(states::Args),
    /// Describe an automaton and its language
    Info(inspect::InfoArgs),
    /// Run an automaton on some words
    Run(inspect::RunArgs),
    /// Show a textbook method step by step
    Explain(explain::Args),
    /// Check a proof from `check --proof`
    Verify(verify::Args),
    /// Write the minimal automaton
    Minimize(transform::MinimizeArgs),
    /// Write another format, a regex or a diagram
    Convert(transform::ConvertArgs),
    /// Write a union, intersection, complement and so on
    Combine(transform::CombineArgs),
    /// Print shell completions
    Completions(manual::CompletionsArgs),
    /// Print the manual page
    Man,
}

fn run(Cli { command, global }: Cli) -> Result<Status, Failure> {
    global.start_threads()?;
    match command {
        Command::Diff(args) => diff::run(args, &global),
        Command::Regex(args) => check::regex(args, &global),
        Command::Grade(args) => grade::run(args, &global),
        Command::Grammar(args) => grammar::run(args, &global),
        Command::Check(args) => check::run(args, &global),
        Command::Batch(args) => batch::run(args, &global),
        Command::States(args) => states::run(args, &global),
        Command::Info(args) => inspect::info(args, &global),
        Command::Run(args) => inspect::run(args, &global),
        Command::Explain(args) => explain::run(args, &global),
        Command::Verify(args) => verify::run(args, &global),
        Command::Minimize(args) => transform::minimize(args, &global),
        Command::Convert(args) => transform::convert(args, &global),
        Command::Combine(args) => transform::combine(args, &global),
        Command::Completions(args) => manual::completions(args, Cli::command()),
        Command::Man => manual::man(Cli::command()),
    }
}

/// The arguments, with `-j4` spelled `--jobs=4`. Since a pattern may begin with `-`, `clap` would
/// take it for one.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    for position in 1..arguments.len() {
        let Some(argument) = arguments[position].to_str() else {
            continue;
        };
        if argument == "--" {
            break;
        }
        // The symbols of an alphabet may begin with `-` too.
        if let Some(count) = jobs_in(argument)
            && arguments[position - 1] != "--alphabet"
        {
            arguments[position] = format!("--jobs={count}").into();
        }
    }
    arguments
}

/// The number in `-j4` or `-j=4`.
fn jobs_in(argument: &str) -> Option<&str> {
    let rest = argument.strip_prefix("-j")?;
    let count = rest.strip_prefix('=').unwrap_or(rest);
    count.parse::<usize>().is_ok().then_some(count)
}

fn main() -> ExitCode {
    let status = match Cli::try_parse_from(arguments()) {
        Ok(cli) => {
            let json = cli.global.json;
            run(cli).unwrap_or_else(|failure| output::report_failure(failure, json))
        }
        Err(error) => output::report_usage(&error),
    };
    ExitCode::from(status as u8)
}
