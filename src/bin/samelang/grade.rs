//! `grade`.

use std::io;
use std::path::{Path, PathBuf};

use samelang::grade::{
    Assignment, Credit, Form, Gradebook, Question, Reference, Roster, Submissions,
};
use samelang::report::{UploadOptions, printable};
use samelang::{Dialect, Format, Labels, Symbol};

use crate::args::{Global, one_of};
use crate::output::{print, save, warn};
use crate::status::{Failure, Status};

#[derive(clap::Args)]
#[command(
    override_usage = "samelang grade [OPTIONS] REFERENCE SUBMISSIONS...\n       \
                            samelang grade [OPTIONS] --assignment FILE.toml SUBMISSIONS..."
)]
#[command(after_help = "The exit status is 0 whenever grading ran, whatever the marks.")]
pub struct Args {
    /// The reference (a file, re:PATTERN, or a folder with one for each question), then files,
    /// folders or zips; with --assignment, only those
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
    class: Class,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Each question, if there is no --assignment")]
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
#[command(next_help_heading = "Students")]
struct Class {
    /// The class list: Canvas's gradebook export, Moodle's grading worksheet, or names and ids
    #[arg(long, value_name = "FILE.csv")]
    roster: Option<PathBuf>,
    /// Where the names are in the paths, such as {section}/{student}/{question}; may be repeated
    #[arg(long, value_name = "PATTERN", conflicts_with = "student")]
    layout: Vec<String>,
    /// Take all the files for this one student's
    #[arg(long, value_name = "NAME")]
    student: Option<String>,
}

#[derive(clap::Args)]
#[group(id = "GradeReading")]
#[command(next_help_heading = "Reading")]
struct Reading {
    /// Whether a JFLAP label such as 0,1 is one word or a list [default: word]
    #[arg(long, value_parser = one_of!(Labels))]
    labels: Option<Labels>,
    /// Read U or a comma as union, and e, !, Λ or eps as the empty word, unless they are symbols
    #[arg(long)]
    accept_readings: bool,
    /// The syntax of patterns [default: textbook]
    #[arg(long, value_parser = crate::args::DialectParser)]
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
    /// Write the roster with the marks filled in, for Canvas or Moodle to import
    #[arg(long, value_name = "FILE.csv", requires = "roster")]
    upload: Option<PathBuf>,
    /// The roster's column for the marks
    #[arg(long, value_name = "NAME", requires = "upload")]
    column: Option<String>,
    /// Scale the uploaded marks to the most that the roster allows
    #[arg(long, requires = "upload")]
    scale: bool,
}

impl Class {
    fn submissions(&self, paths: &[PathBuf]) -> Result<Submissions, Failure> {
        let mut submissions = Submissions::open(paths)?;
        if let Some(path) = &self.roster {
            submissions.set_roster(Roster::read(path)?);
        }
        for pattern in &self.layout {
            submissions.add_layout(pattern)?;
        }
        if let Some(student) = &self.student {
            submissions.set_student(student);
        }
        Ok(submissions)
    }
}

impl Single {
    fn apply_to(&self, question: &mut Question) {
        question.points = self.points.unwrap_or(question.points);
        let wanted = &mut question.requirements;
        wanted.deterministic = self.deterministic;
        wanted.complete = self.complete;
        wanted.minimal = self.minimal;
        wanted.at_most_states = self.at_most_states;
        wanted.form = self.form;
        wanted.alphabet = self.alphabet.as_deref().map(Symbol::list);
    }
}

impl Outputs {
    /// Refuses to write over an input, or to put feedback files among the answers that they are
    /// named after.
    fn refuse_to_overwrite<'a>(
        &self,
        inputs: impl Iterator<Item = &'a PathBuf>,
    ) -> Result<(), Failure> {
        let outputs = [
            &self.html,
            &self.csv,
            &self.totals,
            &self.feedback,
            &self.gradescope,
            &self.upload,
        ];
        let existing: Vec<PathBuf> = outputs
            .into_iter()
            .flatten()
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        if existing.is_empty() {
            return Ok(());
        }
        for input in inputs {
            if let Ok(real) = input.canonicalize()
                && existing.iter().any(|output| could_overwrite(output, &real))
            {
                return Err(Failure::message(format!(
                    "{} is an input, and a report could overwrite it; write the report elsewhere",
                    printable(&input.to_string_lossy())
                )));
            }
        }
        Ok(())
    }

    fn write(&self, gradebook: &Gradebook) -> Result<(), Failure> {
        if let Some(path) = &self.upload {
            let mut options = UploadOptions::default();
            options.column = self.column.clone();
            options.scale = self.scale;
            let upload = gradebook.to_upload(&options)?;
            warn(&upload.warnings);
            save(path, upload.csv)?;
        }
        if let Some(path) = &self.gradescope {
            save(path, gradebook.to_gradescope()?)?;
        }
        if let Some(path) = &self.csv {
            save(path, gradebook.to_csv())?;
        }
        if let Some(path) = &self.totals {
            save(path, gradebook.to_totals_csv())?;
        }
        if let Some(path) = &self.html {
            save(path, gradebook.to_html())?;
        }
        if let Some(folder) = &self.feedback {
            write_feedback(folder, gradebook)?;
        }
        Ok(())
    }
}

/// Whether an output is the input itself, or a folder in which feedback could take its name.
fn could_overwrite(output: &Path, input: &Path) -> bool {
    output == input || (input.parent() == Some(output) && has_extension(input, "txt"))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own == extension)
}

fn write_feedback(folder: &Path, gradebook: &Gradebook) -> Result<(), Failure> {
    if let Err(cause) = std::fs::create_dir_all(folder) {
        return Err(Failure::message(format!(
            "{}: cannot make the folder: {cause}",
            printable(&folder.to_string_lossy())
        )));
    }
    for (name, text) in gradebook.feedback() {
        save(&folder.join(name), text)?;
    }
    Ok(())
}

impl Args {
    /// The questions, and the paths that are left for submissions.
    fn assignment(&self) -> Result<(Assignment, &[PathBuf]), Failure> {
        if let Some(file) = &self.assignment {
            return Ok((Assignment::read(file)?, &self.paths));
        }
        match self.paths.as_slice() {
            [file, ..] if has_extension(file, "toml") => Err(Failure::message(
                "give an assignment's file as --assignment FILE.toml",
            )),
            [] | [_] => Err(Failure::message("give the submissions after the reference")),
            [reference, submissions @ ..] => {
                let mut assignment = if reference.is_dir() {
                    Assignment::from_folder(reference)?
                } else {
                    Assignment::new(vec![Question::new(Reference::operand(reference))])
                };
                for question in &mut assignment.questions {
                    self.single.apply_to(question);
                }
                Ok((assignment, submissions))
            }
        }
    }

    /// Lets the options take the place of what the assignment says.
    fn override_settings(&self, assignment: &mut Assignment, global: &Global) {
        let given = global.limits();
        let limits = &mut assignment.limits;
        limits.timeout = given.timeout.or(limits.timeout);
        limits.max_states = given.max_states.or(limits.max_states);

        let read = &mut assignment.read;
        read.labels = self.reading.labels.unwrap_or(read.labels);
        read.dialect = self.reading.dialect.unwrap_or(read.dialect);
        read.format = self.reading.from;
        read.flags = self.reading.flags.clone().unwrap_or_default();

        assignment.accept_readings |= self.reading.accept_readings;
        assignment.credit = self.credit.unwrap_or(assignment.credit);
        assignment.words = self.words.unwrap_or(assignment.words);
        if let Some(mebibytes) = self.reading.max_file_size {
            assignment.max_file_size = mebibytes << 20;
        }
    }
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let (mut assignment, paths) = args.assignment()?;
    let references = assignment.questions.iter();
    let references = references.filter_map(|question| match &question.reference {
        Reference::File(path) => Some(path),
        _ => None,
    });
    let inputs = args.paths.iter().chain(&args.assignment);
    let inputs = inputs.chain(&args.class.roster).chain(references);
    args.outputs.refuse_to_overwrite(inputs)?;
    args.override_settings(&mut assignment, global);

    let submissions = args.class.submissions(paths)?;
    let gradebook = assignment.grade(&submissions)?;
    warn(&gradebook.warnings);
    args.outputs.write(&gradebook)?;
    if global.json {
        Failure::unless_written(gradebook.write_json(io::stdout().lock()))?;
    } else {
        print(&gradebook.to_string())?;
    }
    // The process is about to end, and freeing a large class piece by piece would only delay that.
    std::mem::forget((gradebook, submissions));
    Ok(Status::Same)
}
