//! `batch`.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use samelang::batch::{Batch, Tally};
use samelang::report::{BatchStyle, printable, write_batch};

use crate::args::{Asking, Global, Sides, one_of};
use crate::output::{Failure, Status, note};

#[derive(clap::Args)]
#[command(
    after_help = "A row is {\"id\": ..., \"left\": OPERAND, \"right\": OPERAND}, with any option as a further key."
)]
pub struct Args {
    /// One JSON object a line, or - for standard input
    file: PathBuf,
    /// The kind of report [default: text]
    #[arg(long, value_name = "KIND", value_parser = one_of!(BatchStyle), conflicts_with = "json")]
    report: Option<BatchStyle>,
    #[command(flatten)]
    asking: Asking,
    #[command(flatten)]
    sides: Sides,
}

/// Standard output, which remembers whether its reader has gone.
struct Stdout {
    shares_terminal: bool,
    is_closed: bool,
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.shares_terminal {
            note("\x1b[K");
        }
        let written = io::stdout()
            .write_all(bytes)
            .and_then(|()| io::stdout().flush());
        written
            .map(|()| bytes.len())
            .inspect_err(|cause| self.is_closed = cause.kind() == io::ErrorKind::BrokenPipe)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn run(args: Args, global: &Global) -> Result<Status, Failure> {
    let name = args.file.display().to_string();
    let unreadable = |cause: io::Error| {
        Failure::Message(format!(
            "{}: cannot read the file: {cause}",
            printable(&name)
        ))
    };
    let input: Box<dyn Read + Send> = match name.as_str() {
        "-" => Box::new(io::stdin()),
        _ => Box::new(File::open(&args.file).map_err(unreadable)?),
    };
    let mut batch = Batch::default();
    batch.options = args.asking.options(&args.sides.both, global);
    [batch.left, batch.right] = args.sides.options();
    batch.folder = args.file.parent().unwrap_or(Path::new("")).to_owned();
    let style = args.report.unwrap_or(if global.json {
        BatchStyle::Json
    } else {
        BatchStyle::Text
    });

    // The cursor goes back to the start of the line, and rows on the same terminal clear it before
    // they print.
    let (shows_progress, mut shown_at) = (io::stderr().is_terminal(), Instant::now());
    let progress = |tally: &Tally| {
        if shows_progress && shown_at.elapsed() > Duration::from_millis(100) {
            note(&format!("\x1b[K{tally}\r"));
            shown_at = Instant::now();
        }
    };
    let mut stdout = Stdout {
        shares_terminal: shows_progress && io::stdout().is_terminal(),
        is_closed: false,
    };
    let outcome = write_batch(&batch, &name, input, style, &mut stdout, progress);
    if shows_progress {
        note("\x1b[K");
    }
    let tally = outcome.map_err(|error| {
        if stdout.is_closed {
            Failure::ClosedPipe
        } else {
            error.into()
        }
    })?;
    let kinds = [
        (tally.errors, Status::Error),
        (tally.refuted, Status::Different),
        (tally.undecided, Status::Undecided),
    ];
    Ok(Status::worst(
        kinds
            .into_iter()
            .filter(|&(rows, _)| rows > 0)
            .map(|(_, status)| status),
    ))
}
