//! How a command ends: with an exit status, or with a failure.

use std::io;

use samelang::Verdict;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Also that of a command that compares nothing and succeeds.
    Same = 0,
    Different = 1,
    Error = 2,
    Undecided = 3,
}

impl Status {
    /// The most serious of many.
    pub fn worst(all: impl IntoIterator<Item = Self>) -> Self {
        let worst = all.into_iter().max_by_key(|status| status.severity());
        worst.unwrap_or(Self::Same)
    }

    fn severity(self) -> u8 {
        match self {
            Self::Same => 0,
            Self::Undecided => 1,
            Self::Different => 2,
            Self::Error => 3,
        }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        if verdict.is_proven() {
            Self::Same
        } else if verdict.is_refuted() {
            Self::Different
        } else {
            Self::Undecided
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

impl Failure {
    pub fn message(text: impl Into<String>) -> Self {
        Self::Message(text.into())
    }

    /// Judges a write to standard output. It is no failure if the reader has gone, as `head` does,
    /// so that the exit status still gives the verdict.
    pub fn unless_written(written: io::Result<()>) -> Result<(), Self> {
        match written {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(Self::Message(format!("cannot write the results: {cause}")))
            }
            _ => Ok(()),
        }
    }
}

impl From<samelang::Error> for Failure {
    fn from(error: samelang::Error) -> Self {
        Self::Library(error)
    }
}
