//! Printing results, warnings and failures, and writing files.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Mutex;

use samelang::ErrorKind;
use samelang::report::printable;
use serde::Serialize;
use serde_json::{Value, json};

use crate::colour::write_coloured;
use crate::status::{Failure, Status};

/// The exit status that shells give to a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// Writes to standard output, byte for byte.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(text.as_bytes());
    Failure::unless_written(written.and_then(|()| stdout.flush()))
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    match serde_json::to_string(value) {
        Ok(json) => print(&(json + "\n")),
        Err(cause) => Err(Failure::message(cause.to_string())),
    }
}

/// Prints a report, whose verdict is coloured on a terminal.
pub fn print_report(report: &impl Display) -> Result<(), Failure> {
    Failure::unless_written(write_coloured(io::stdout().lock(), &report.to_string()))
}

/// Prints a result as JSON or as its report.
pub fn print_result(result: &(impl Serialize + Display), json: bool) -> Result<(), Failure> {
    if json {
        print_json(result)
    } else {
        print_report(result)
    }
}

/// Writes to standard error, where a failure cannot be reported.
pub fn note(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

fn note_coloured(text: &str) {
    let _ = write_coloured(io::stderr().lock(), text);
}

pub fn warn<T: AsRef<str>>(warnings: impl IntoIterator<Item = T>) {
    for warning in warnings {
        note_coloured(&format!("warning: {}\n", printable(warning.as_ref())));
    }
}

/// Says why a command stopped, on standard error and with `json` on standard output too.
pub fn report_failure(failure: Failure, json: bool) -> Status {
    let (status, message) = match failure {
        Failure::ClosedPipe => return Status::Error,
        Failure::Library(error) if error.kind() == ErrorKind::Undecided => {
            (Status::Undecided, error.to_string())
        }
        Failure::Library(error) => (Status::Error, error.to_string()),
        Failure::Message(message) => (Status::Error, message),
    };
    let (verdict, key) = match status {
        Status::Undecided => ("undecided", "reason"),
        _ => ("error", "error"),
    };
    note_coloured(&format!("{verdict}: {message}\n"));
    if json {
        // Spelled out, since `json!` would sort the keys.
        let message = Value::from(message);
        let _ = print(&format!(
            "{{\"verdict\":\"{verdict}\",\"{key}\":{message}}}\n"
        ));
    }
    status
}

/// Reports what `clap` has to say: help, the version, or a mistake.
pub fn report_usage(error: &clap::Error) -> Status {
    let _ = error.print();
    if !error.use_stderr() {
        return Status::Same;
    }
    // The arguments could not be parsed, so `--json` is looked for among them as they are.
    let mut options = std::env::args_os().take_while(|argument| argument != "--");
    if options.any(|argument| argument == "--json") {
        let whole = error.to_string();
        let first_paragraph = whole.split("\n\n").next().unwrap_or_default();
        let message = first_paragraph.trim_start_matches("error: ");
        let _ = print_json(&json!({"verdict": "error", "error": message}));
    }
    Status::Error
}

/// Replaces a file all at once. Ctrl-C waits for it, so that no temporary file is left behind.
pub fn save(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Failure> {
    static WRITING: Mutex<()> = Mutex::new(());
    let _guard = WRITING.lock();
    // Only the first call sets the handler. Without one, the old file is still safe.
    let _ = ctrlc::set_handler(|| {
        let _guard = WRITING.lock();
        std::process::exit(INTERRUPTED);
    });
    Ok(samelang::write_file(path, content)?)
}
