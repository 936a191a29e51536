//! The result of checking source files and grammars, and its JSON.

use serde::{Serialize, Serializer};

use crate::change::git::Change;
use crate::change::report::Summary;
use crate::error::Error;
use crate::grammar::diff::worst;
use crate::grammar::{self, Edit, FileDiff};
use crate::question::{Verdict, Witness};
use crate::source::{Language, PatternChange, Site, Unresolved};

/// The result of a [`Check`](super::Check).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The revision that the files were compared with, if they were.
    pub base: Option<String>,
    /// The source files in which a pattern was edited, added or removed, by path.
    pub sources: Vec<SourceFile>,
    /// The grammars, as [`grammar::Check`] reports them.
    pub grammars: grammar::Report,
    /// What concerns no grammar and no one source file.
    pub warnings: Vec<String>,
    /// Whether a `samelang.toml` is read, so that a line can be offered for it.
    pub(crate) offers_lines: bool,
    /// Whether the reports are only to comment, and mark nothing as failing.
    pub(crate) comment_only: bool,
}

/// What became of the patterns of one file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceFile {
    /// Its path: as it was given, or in a repository from the top.
    pub path: String,
    /// The path of the old version, if that is another.
    pub old_path: Option<String>,
    /// Whether it was added, removed or edited.
    pub edit: Edit,
    /// The language that it was read as, unless it could not be read.
    pub language: Option<Language>,
    /// False if it is generated, too large or no text. The one entry of `unresolved` then says so.
    pub checked: bool,
    /// The patterns that were edited, by line. Some may be proven the same.
    pub changes: Vec<Judged<PatternChange>>,
    /// The edits that could not be compared.
    pub unresolved: Vec<Judged<Unresolved>>,
    /// The patterns that only the new version has, and that came from no other file.
    pub added: Vec<Site>,
    /// The patterns that only the old version has, and that went to no other file.
    pub removed: Vec<Site>,
    /// What was left out of the comparison. Each begins with the path.
    pub warnings: Vec<String>,
    /// Why it could not be read.
    pub error: Option<Error>,
}

/// An edit, with what the policy says of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Judged<T> {
    /// The edit.
    #[serde(flatten)]
    pub finding: T,
    /// The file that the old pattern was in, if it moved from another.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moved_from: Option<String>,
    /// A name for exactly this edit in this file, by which the policy can accept it.
    pub id: String,
    /// Why the policy allows it, if it is not the same and is allowed.
    pub allowed: Option<String>,
}

impl SourceFile {
    /// A result that has nothing to report yet.
    pub(super) fn new(paths: &Change, language: Option<Language>) -> Self {
        let edit = match (&paths.old, &paths.new) {
            (None, _) => Edit::Added,
            (_, None) => Edit::Removed,
            _ => Edit::Edited,
        };
        Self {
            path: paths.path().to_owned(),
            old_path: paths.old.clone().filter(|old| old != paths.path()),
            edit,
            language,
            checked: language.is_some(),
            changes: Vec::new(),
            unresolved: Vec::new(),
            added: Vec::new(),
            removed: Vec::new(),
            warnings: Vec::new(),
            error: None,
        }
    }

    /// Whether there is nothing to say of it.
    pub(super) fn is_quiet(&self) -> bool {
        self.verdicts().next().is_none()
            && self.added.is_empty()
            && self.removed.is_empty()
            && self.warnings.is_empty()
            && self.error.is_none()
    }

    /// The verdict on each edit, and whether the policy allows that.
    fn verdicts(&self) -> impl Iterator<Item = (Verdict, bool)> {
        let changes = self.changes.iter();
        let unresolved = self.unresolved.iter();
        changes
            .map(|own| (own.finding.comparison.verdict, own.allowed.is_some()))
            .chain(unresolved.map(|own| (Verdict::Undecided, own.allowed.is_some())))
    }

    /// The most serious verdict of its edits.
    pub fn verdict(&self) -> Verdict {
        worst(self.verdicts().map(|(verdict, _)| verdict))
    }

    /// The same after the policy: `holds` if the policy allows all that is not the same.
    pub fn outcome(&self) -> Verdict {
        let outcome = |(verdict, is_allowed)| if is_allowed { Verdict::Holds } else { verdict };
        worst(self.verdicts().map(outcome))
    }

    fn witness(&self) -> Option<&Witness> {
        let mut changes = self.changes.iter();
        changes.find_map(|own| own.finding.comparison.witness.as_ref())
    }
}

impl Report {
    /// The most serious verdict of the files that could be read.
    pub fn verdict(&self) -> Verdict {
        let sources = self.sources.iter().map(SourceFile::verdict);
        worst(sources.chain([self.grammars.verdict()]))
    }

    /// The same after the policy.
    pub fn outcome(&self) -> Verdict {
        let sources = self.sources.iter().map(SourceFile::outcome);
        worst(sources.chain([self.grammars.outcome()]))
    }

    /// Why some files could not be read.
    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        let sources = self.sources.iter().filter_map(|file| file.error.as_ref());
        sources.chain(self.grammars.errors())
    }

    /// The warnings about the whole and about each file.
    pub fn all_warnings(&self) -> impl Iterator<Item = &String> {
        let sources = self.sources.iter().flat_map(|file| &file.warnings);
        let own = self.warnings.iter().chain(sources);
        own.chain(self.grammars.all_warnings())
    }

    /// Whether it is about two named grammars, and so reads as it does for `samelang grammar`.
    pub(crate) fn is_about_one_grammar(&self) -> bool {
        self.base.is_none() && self.sources.is_empty()
    }
}

/// For two files, their own result. For a revision, the overall result and the list of `files`.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum File<'a> {
            Source(&'a SourceFile),
            Grammar(&'a FileDiff),
        }
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            summary: Summary<'a>,
            base: &'a Option<String>,
            files: Vec<File<'a>>,
            warnings: Vec<&'a String>,
        }
        if self.base.is_none() {
            return match self.sources.first() {
                Some(file) => file.serialize(serializer),
                None => self.grammars.serialize(serializer),
            };
        }
        let error = self.errors().next();
        let sources = self.sources.iter().map(File::Source);
        let grammars = self.grammars.files.iter().map(File::Grammar);
        let witness = self.sources.iter().find_map(SourceFile::witness);
        let mut diffs = self.grammars.diffs();
        let witness = witness.or_else(|| diffs.find_map(|diff| diff.witness.as_ref()));
        let whole = Whole {
            summary: Summary::new(self.verdict(), self.outcome(), witness, error),
            base: &self.base,
            files: sources.chain(grammars).collect(),
            warnings: Vec::from_iter(self.warnings.iter().chain(&self.grammars.warnings)),
        };
        whole.serialize(serializer)
    }
}

impl Serialize for SourceFile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            summary: Summary<'a>,
            path: &'a str,
            old_path: &'a Option<String>,
            edit: Edit,
            language: Option<Language>,
            checked: bool,
            changes: &'a [Judged<PatternChange>],
            added: &'a [Site],
            removed: &'a [Site],
            unresolved: &'a [Judged<Unresolved>],
            warnings: &'a [String],
        }
        let error = self.error.as_ref();
        let whole = Whole {
            summary: Summary::new(self.verdict(), self.outcome(), self.witness(), error),
            path: &self.path,
            old_path: &self.old_path,
            edit: self.edit,
            language: self.language,
            checked: self.checked,
            changes: &self.changes,
            added: &self.added,
            removed: &self.removed,
            unresolved: &self.unresolved,
            warnings: &self.warnings,
        };
        whole.serialize(serializer)
    }
}
