//! `grade`.

use std::io;
use std::path::PathBuf;

use samelang::grade::{Assignment, Credit, Form, Gradebook, Question, Reference, Submissions};
use samelang::report::printable;
use samelang::{Dialect, Format, Labels, Symbol};

use crate::args::{Global, one_of};
use crate::output::{Failure, Status, print, save, warn};

#[derive(clap::Args)]
#[command(
    override_usage = "samelang grade [OPTIONS] REFERENCE SUBMISSIONS...\n       \
                            samelang grade [OPTIONS] --assignment FILE.toml SUBMISSIONS..."
)]
#[command(after_help = "The exit status is 0 whenever grading ran, whatever the marks.")]
pub struct Args {
    /// The reference (a file, or re:PATTERN), then files, folders or zips; with --assignment, only
    /// those
    #[arg(required = true, value_name = "PATHS")]
    paths: Vec<PathBuf>,
    /// Grade the questions that this file lists
    #[arg(long, value_name = "FILE.toml", conflicts_with = "Single")]
    assignment: Option<PathBuf>,
    /// What a wrong answer earns: nothing, or its similarity [default: exact]
    #[arg(long, value_parser = one_of!(Credit))]
    credit: Option<Credit>,
    /// How many wrongly accepted and wrongly rejected words to list [default: 3]
    #[arg(long, value_name = "N")]
    words: Option<usize>,
    #[command(flatten)]
    single: Single,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The question, if there is no --assignment")]
struct Single {
    /// What a right answer earns [default: 1]
    #[arg(long)]
    points: Option<f64>,
    /// Require one start state, one symbol on each transition and no choice
    #[arg(long)]
    deterministic: bool,
    /// Require a transition from every state on every symbol
    #[arg(long)]
    complete: bool,
    /// Require a DFA with no unreachable or equivalent states
    #[arg(long)]
    minimal: bool,
    /// Require no more states than this
    #[arg(long, value_name = "N")]
    at_most_states: Option<usize>,
    /// Require that only these symbols are read: abc, or SYN,ACK
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// Require an automaton, or an expression
    #[arg(long, value_parser = one_of!(Form), hide_possible_values = true)]
    form: Option<Form>,
}

#[derive(clap::Args)]
#[group(id = "GradeReading")]
#[command(next_help_heading = "Reading")]
struct Reading {
    /// Take all the files for this one student's
    #[arg(long, value_name = "NAME")]
    student: Option<String>,
    /// Whether a JFLAP label such as 0,1 is one word or a list [default: word]
    #[arg(long, value_parser = one_of!(Labels))]
    labels: Option<Labels>,
    /// The syntax of patterns [default: textbook]
    #[arg(long, value_parser = one_of!(Dialect))]
    dialect: Option<Dialect>,
    /// Flags for patterns, in the dialect's own letters
    #[arg(long)]
    flags: Option<String>,
    /// The files' format, if it is not to be detected
    #[arg(long, value_name = "FORMAT", value_parser = one_of!(Format))]
    from: Option<Format>,
    /// The largest answer to read, in MiB [default: 4]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(1..=1024))]
    max_file_size: Option<u64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
struct Outputs {
    /// Write a report with each group's diagram
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a spreadsheet with a row for each answer
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write a spreadsheet with a row for each student
    #[arg(long, value_name = "FILE")]
    totals: Option<PathBuf>,
    /// Write a file for each student, which does not reveal the reference
    #[arg(long, value_name = "FOLDER")]
    feedback: Option<PathBuf>,
    /// Write one student's results.json for Gradescope
    #[arg(long, value_name = "FILE")]
    gradescope: Option<PathBuf>,
}

impl Single {
    fn question(&self, reference: Reference) -> Question {
        let mut question = Question::new(reference);
        question.points = self.points.unwrap_or(question.points);
        let wanted = &mut question.requirements;
        (wanted.deterministic, wanted.complete, wanted.minimal) =
            (self.deterministic, self.complete, self.minimal);
        (wanted.at_most_states, wanted.form) = (self.at_most_states, self.form);
        wanted.alphabet = self.alphabet.as_deref().map(Symbol::list);
        question
    }
}

impl Outputs {
    /// Refuses to write over an input, or to put feedback files among the answers that they are
    /// named after.
    fn spare<'a>(&self, inputs: impl Iterator<Item = &'a PathBuf>) -> Result<(), Failure> {
        let outputs = [
            &self.html,
            &self.csv,
            &self.totals,
            &self.feedback,
            &self.gradescope,
        ];
        let outputs: Vec<PathBuf> = outputs
            .into_iter()
            .flatten()
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        let is_output = |input: &&PathBuf| {
            let is_among = |output: &PathBuf, input: &PathBuf| {
                output == input
                    || (input.parent() == Some(output)
                        && input.extension().is_some_and(|end| end == "txt"))
            };
            input
                .canonicalize()
                .is_ok_and(|input| outputs.iter().any(|output| is_among(output, &input)))
        };
        match inputs.take_while(|_| !outputs.is_empty()).find(is_output) {
            Some(input) => Err(Failure::Message(format!(
                "{} is an input, and a report could overwrite it; write the report elsewhere",
                printable(&input.to_string_lossy())
            ))),
            None => Ok(()),
        }
    }

    fn write(&self, gradebook: &Gradebook) -> Result<(), Failure> {
        self.gradescope
            .iter()
            .try_for_each(|path| save(path, gradebook.to_gradescope()?))?;
        self.csv
            .iter()
            .try_for_each(|path| save(path, gradebook.to_csv()))?;
        self.totals
            .iter()
            .try_for_each(|path| save(path, gradebook.to_totals_csv()))?;
        self.html
            .iter()
            .try_for_each(|path| save(path, gradebook.to_html()))?;
        let Some(folder) = &self.feedback else {
            return Ok(());
        };
        std::fs::create_dir_all(folder).map_err(|cause| {
            Failure::Message(format!(
                "{}: cannot make the folder: {cause}",
                printable(&folder.to_string_lossy())
            ))
        })?;
        gradebook
            .feedback()
            .into_iter()
            .try_for_each(|(name, text)| save(&folder.join(name), text))
    }
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let Args {
        paths,
        reading,
        outputs,
        ..
    } = &args;
    outputs.spare(paths.iter().chain(&args.assignment))?;
    let (mut assignment, paths) = match (&args.assignment, &paths[..]) {
        (Some(file), paths) => (Assignment::read(file)?, paths),
        (None, [file, ..]) if file.extension().is_some_and(|end| end == "toml") => {
            return Err(Failure::Message(
                "give an assignment's file as --assignment FILE.toml".to_owned(),
            ));
        }
        (None, [reference, paths @ ..]) if !paths.is_empty() => (
            Assignment::new(vec![args.single.question(Reference::operand(reference))]),
            paths,
        ),
        _ => {
            return Err(Failure::Message(
                "give the submissions after the reference".to_owned(),
            ));
        }
    };
    let (limits, read) = (&mut assignment.limits, &mut assignment.read);
    limits.timeout = global.limits().timeout.or(limits.timeout);
    limits.max_states = global.limits().max_states.or(limits.max_states);
    (read.labels, read.dialect) = (
        reading.labels.unwrap_or(read.labels),
        reading.dialect.unwrap_or(read.dialect),
    );
    (read.format, read.flags) = (reading.from, reading.flags.clone().unwrap_or_default());
    assignment.credit = args.credit.unwrap_or(assignment.credit);
    assignment.words = args.words.unwrap_or(assignment.words);
    assignment.max_file_size = reading
        .max_file_size
        .map_or(assignment.max_file_size, |mebibytes| mebibytes << 20);

    let mut submissions = Submissions::open(paths)?;
    reading
        .student
        .iter()
        .for_each(|student| _ = submissions.set_student(student));
    let gradebook = assignment.grade(&submissions)?;
    warn(&gradebook.warnings);
    outputs.write(&gradebook)?;
    if !global.json {
        print(&gradebook.to_string())?;
    } else if let Err(cause) = gradebook.write_json(io::stdout().lock())
        && cause.kind() != io::ErrorKind::BrokenPipe
    {
        return Err(Failure::Message(format!(
            "cannot write the results: {cause}"
        )));
    }
    // The process is about to end, and freeing a large class piece by piece would only delay that.
    std::mem::forget((gradebook, submissions));
    Ok(Status::Same)
}
