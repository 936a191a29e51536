//! The result of checking files, and its JSON.

use serde::{Serialize, Serializer};

use crate::error::{Error, Result};
use crate::grammar::diff::{Diff, Edit, worst};
use crate::question::{Verdict, Witness};

/// The result of a [`Check`](crate::grammar::Check).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The revision that the files were compared with, if they were.
    pub base: Option<String>,
    /// Each grammar, by path.
    pub files: Vec<FileDiff>,
    /// What concerns no one file.
    pub warnings: Vec<String>,
    /// The section of `samelang.toml` that would make a failing comparison with a revision pass.
    pub(crate) acceptance: Option<String>,
}

/// What happened to one file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileDiff {
    /// Its path: as it was given, or in a repository from the top.
    pub path: String,
    /// The path of the old version, if that is another.
    pub old_path: Option<String>,
    /// Whether it was added, removed or edited.
    pub edit: Edit,
    /// The comparison, or why there could be none. A file that was added or removed has nothing to
    /// compare.
    pub diff: Option<Result<Diff>>,
}

impl Report {
    /// For two files that are no grammars.
    #[cfg(feature = "source")]
    pub(super) fn empty() -> Self {
        Self {
            base: None,
            files: Vec::new(),
            warnings: Vec::new(),
            acceptance: None,
        }
    }

    pub(crate) fn diffs(&self) -> impl Iterator<Item = &Diff> {
        self.files
            .iter()
            .filter_map(|file| file.diff.as_ref()?.as_ref().ok())
    }

    /// The most serious verdict of the files that could be compared.
    pub fn verdict(&self) -> Verdict {
        worst(self.diffs().map(|diff| diff.verdict))
    }

    /// The same after the policy.
    pub fn outcome(&self) -> Verdict {
        worst(self.diffs().map(|diff| diff.outcome))
    }

    /// Why some files could not be compared.
    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        self.files
            .iter()
            .filter_map(|file| file.diff.as_ref()?.as_ref().err())
    }

    /// The warnings about the whole and about each file.
    pub fn all_warnings(&self) -> impl Iterator<Item = &String> {
        self.warnings
            .iter()
            .chain(self.diffs().flat_map(|diff| &diff.warnings))
    }
}

/// The first fields in the JSON of a report or of a source file.
#[derive(Serialize)]
pub(super) struct Summary<'a> {
    verdict: &'a str,
    outcome: &'a str,
    witness: Option<&'a Witness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl<'a> Summary<'a> {
    /// An error takes the place of the verdict and the outcome.
    pub(super) fn new(
        verdict: Verdict,
        outcome: Verdict,
        witness: Option<&'a Witness>,
        error: Option<&Error>,
    ) -> Self {
        let name = |verdict: Verdict| match error {
            Some(_) => "error",
            None => verdict.name(),
        };
        Self {
            verdict: name(verdict),
            outcome: name(outcome),
            witness,
            error: error.map(ToString::to_string),
        }
    }
}

/// For two files, their [`Diff`]. For a revision, the overall result and the list of `files`.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            summary: Summary<'a>,
            base: &'a Option<String>,
            files: &'a [FileDiff],
            warnings: &'a [String],
        }
        if self.base.is_none()
            && let Some(diff) = self.diffs().next()
        {
            return diff.serialize(serializer);
        }
        let witness = self.diffs().find_map(|diff| diff.witness.as_ref());
        let error = self.errors().next();
        let whole = Whole {
            summary: Summary::new(self.verdict(), self.outcome(), witness, error),
            base: &self.base,
            files: &self.files,
            warnings: &self.warnings,
        };
        whole.serialize(serializer)
    }
}

impl Serialize for FileDiff {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Whole<'a> {
            path: &'a str,
            old_path: &'a Option<String>,
            edit: Edit,
            #[serde(flatten)]
            diff: Option<&'a Diff>,
            #[serde(flatten)]
            error: Option<serde_json::Value>,
        }
        let mut whole = Whole {
            path: &self.path,
            old_path: &self.old_path,
            edit: self.edit,
            diff: None,
            error: None,
        };
        match &self.diff {
            Some(Ok(diff)) => whole.diff = Some(diff),
            Some(Err(error)) => {
                let error = error.to_string();
                whole.error = Some(serde_json::json!({"verdict": "error", "error": error}));
            }
            None => {}
        }
        whole.serialize(serializer)
    }
}
