//! Printing, writing files, and the exit status.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;

use samelang::report::printable;
use samelang::{ErrorKind, Verdict};
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Same = 0,
    Different = 1,
    Error = 2,
    Undecided = 3,
}

impl Status {
    /// The most serious of many.
    pub fn worst(all: impl IntoIterator<Item = Self>) -> Self {
        let order = [Self::Same, Self::Undecided, Self::Different, Self::Error];
        all.into_iter()
            .max_by_key(|status| order.iter().position(|other| other == status))
            .unwrap_or(Self::Same)
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            _ if verdict.is_proven() => Self::Same,
            _ if verdict.is_refuted() => Self::Different,
            _ => Self::Undecided,
        }
    }
}

/// Why a command stopped early.
pub enum Failure {
    Library(samelang::Error),
    /// A mistake in the arguments, or trouble with standard output.
    Message(String),
    /// Nobody is reading any more, so there is nothing to say.
    ClosedPipe,
}

impl From<samelang::Error> for Failure {
    fn from(error: samelang::Error) -> Self {
        Self::Library(error)
    }
}

impl Failure {
    pub fn report(self, json: bool) -> Status {
        let (status, message) = match self {
            Self::ClosedPipe => return Status::Error,
            Self::Library(error) if error.kind() == ErrorKind::Undecided => {
                (Status::Undecided, error.to_string())
            }
            Self::Library(error) => (Status::Error, error.to_string()),
            Self::Message(message) => (Status::Error, message),
        };
        let (verdict, key) = if status == Status::Error {
            ("error", "error")
        } else {
            ("undecided", "reason")
        };
        note(&format!(
            "{}\n",
            coloured(&format!("{verdict}: {message}"), &io::stderr())
        ));
        if json {
            let _ = print(&format!(
                "{{\"verdict\":\"{verdict}\",\"{key}\":{}}}\n",
                serde_json::Value::from(message)
            ));
        }
        status
    }
}

/// Reports what `clap` has to say: help, the version, or a mistake.
pub fn usage(error: &clap::Error) -> Status {
    let _ = error.print();
    if !error.use_stderr() {
        return Status::Same;
    }
    if std::env::args_os()
        .take_while(|argument| argument != "--")
        .any(|argument| argument == "--json")
    {
        let message = error.to_string();
        let message = message
            .trim_start_matches("error: ")
            .split("\n\n")
            .next()
            .unwrap_or_default();
        let _ = print_json(&serde_json::json!({"verdict": "error", "error": message}));
    }
    Status::Error
}

/// Writes to standard output. If the reader has gone, as `head` does, the exit status still gives
/// the verdict.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Message(format!(
            "cannot write the results: {cause}"
        ))),
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(
        &(serde_json::to_string(value).map_err(|cause| Failure::Message(cause.to_string()))?
            + "\n"),
    )
}

/// Prints a result as JSON or as its report, whose verdict is coloured on a terminal.
pub fn print_result(
    result: &(impl Serialize + std::fmt::Display),
    json: bool,
) -> Result<(), Failure> {
    if json {
        print_json(result)
    } else {
        print(&coloured(&result.to_string(), &io::stdout()))
    }
}

/// Writes to standard error, where a failure cannot be reported.
pub fn note(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn warn<T: AsRef<str>>(warnings: impl IntoIterator<Item = T>) {
    for warning in warnings {
        note(&coloured(
            &format!("warning: {}\n", printable(warning.as_ref())),
            &io::stderr(),
        ));
    }
}

/// Colours the word before the first colon if it is a verdict, and if the stream is a terminal that
/// wants colour.
pub fn coloured(text: &str, stream: &impl IsTerminal) -> String {
    let is_wanted =
        stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let (word, rest) = text.split_at(text.find(':').unwrap_or(0));
    let colour = match word {
        _ if !is_wanted => return text.to_owned(),
        "same" | "holds" | "valid" => 32,
        "different" | "fails" | "error" | "invalid" => 31,
        "undecided" | "warning" => 33,
        _ => return text.to_owned(),
    };
    format!("\x1b[1;{colour}m{word}\x1b[0m{rest}")
}

/// Replaces a file all at once. Ctrl-C waits for it, so that no temporary file is left behind.
pub fn save(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Failure> {
    static WRITING: Mutex<()> = Mutex::new(());
    let _guard = WRITING.lock();
    // Only the first call sets the handler. Without one, the old file is still safe.
    let _ = ctrlc::set_handler(|| {
        let _guard = WRITING.lock();
        std::process::exit(130);
    });
    Ok(samelang::write_file(path, content)?)
}
