//! `batch`.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use samelang::batch::{Batch, Tally};
use samelang::report::{BatchStyle, printable, write_batch};

use crate::args::{Asking, Global, Sides, one_of};
use crate::output::note;
use crate::status::{Failure, Status};

/// Erases from the cursor to the end of the line.
const CLEAR_LINE: &str = "\x1b[K";

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
#[command(
    after_help = "A row is {\"id\": ..., \"left\": OPERAND, \"right\": OPERAND}, with any \
                  option as a further key."
)]
pub struct Args {
    /// One JSON object a line, or - for standard input
    file: PathBuf,
    /// The kind of report [default: text]
    #[arg(long, value_name = "KIND", value_parser = one_of!(BatchStyle), conflicts_with = "json")]
    report: Option<BatchStyle>,
    /// Show how each side went through the witness; in JSON, also which states correspond
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    asking: Asking,
    #[command(flatten)]
    sides: Sides,
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let name = args.file.display().to_string();
    let input = open(&args.file, &name)?;
    let mut batch = Batch::default();
    batch.options = args.asking.options(&args.sides.both, global);
    [batch.left, batch.right] = args.sides.options();
    batch.explain = args.explain;
    batch.folder = args.file.parent().unwrap_or(Path::new("")).to_owned();
    let style = match args.report {
        Some(style) => style,
        None if global.json => BatchStyle::Json,
        None => BatchStyle::Text,
    };

    let mut progress = Progress::new();
    let mut stdout = Stdout {
        shares_terminal: progress.is_shown && io::stdout().is_terminal(),
        is_closed: false,
    };
    let show_progress = |tally: &Tally| progress.show(tally);
    let outcome = write_batch(&batch, &name, input, style, &mut stdout, show_progress);
    progress.clear();
    match outcome {
        Ok(tally) => Ok(status(&tally)),
        Err(_) if stdout.is_closed => Err(Failure::ClosedPipe),
        Err(error) => Err(error.into()),
    }
}

fn open(path: &Path, name: &str) -> Result<Box<dyn Read + Send>, Failure> {
    if name == "-" {
        return Ok(Box::new(io::stdin()));
    }
    match File::open(path) {
        Ok(file) => Ok(Box::new(file)),
        Err(cause) => {
            let name = printable(name);
            Err(Failure::message(format!(
                "{name}: cannot read the file: {cause}"
            )))
        }
    }
}

/// That of the worst row.
fn status(tally: &Tally) -> Status {
    if tally.errors > 0 {
        Status::Error
    } else if tally.refuted > 0 {
        Status::Different
    } else if tally.undecided > 0 {
        Status::Undecided
    } else {
        Status::Same
    }
}

/// The tally so far, on one line of standard error if that is a terminal. The cursor is left at the
/// start of the line, so whatever prints next only has to clear it.
struct Progress {
    is_shown: bool,
    shown_at: Instant,
}

impl Progress {
    fn new() -> Self {
        Self {
            is_shown: io::stderr().is_terminal(),
            shown_at: Instant::now(),
        }
    }

    fn show(&mut self, tally: &Tally) {
        if self.is_shown && self.shown_at.elapsed() > PROGRESS_INTERVAL {
            note(&format!("{CLEAR_LINE}{tally}\r"));
            self.shown_at = Instant::now();
        }
    }

    fn clear(&self) {
        if self.is_shown {
            note(CLEAR_LINE);
        }
    }
}

/// Standard output, flushed at each write, which remembers whether its reader has gone.
struct Stdout {
    /// Whether the line of progress is in the way.
    shares_terminal: bool,
    is_closed: bool,
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.shares_terminal {
            note(CLEAR_LINE);
        }
        let mut stdout = io::stdout();
        if let Err(cause) = stdout.write_all(bytes).and_then(|()| stdout.flush()) {
            self.is_closed = cause.kind() == io::ErrorKind::BrokenPipe;
            return Err(cause);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
