//! The files that a class handed in, under the paths by which they were given.

use std::fs;
use std::path::{Component, Path};
use std::sync::Arc;

use super::assignment::Reference;
use super::files::{Argument, Content};
use super::layout::Pattern;
use super::roster::Roster;
use super::walk::Walk;
use crate::error::{Error, Result};
use crate::text::{origin, read_bytes};

/// The files that a class handed in.
#[derive(Clone, Debug, Default)]
pub struct Submissions {
    pub(super) arguments: Vec<Argument>,
    pub(super) warnings: Vec<String>,
    pub(super) patterns: Vec<Pattern>,
    pub(super) roster: Option<Arc<Roster>>,
}

impl Submissions {
    /// Finds the files in these files, folders and zips. As on the command line, `-` is standard
    /// input and `re:PATTERN` is an answer itself.
    ///
    /// It fails only if one of these paths cannot be opened. Trouble with anything inside becomes
    /// that student's mark.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let paths: Vec<_> = paths.into_iter().collect();
        let mut submissions = Self::default();
        for path in paths.iter().map(AsRef::as_ref) {
            let argument = open_argument(path, &mut submissions.warnings)
                .map_err(|error| error.within(origin(path)))?;
            // Among several paths, a broken zip is one student's. Alone, it is the whole class.
            if paths.len() == 1
                && let Some(error) = failure_of_whole(&argument)
            {
                return Err(error.clone().within(origin(path)));
            }
            submissions.arguments.push(argument);
        }
        Ok(submissions)
    }

    /// Adds a student's file, or zip, from memory. Its name is matched against the questions.
    pub fn add(&mut self, student: &str, name: &str, content: impl AsRef<[u8]>) -> &mut Self {
        let mut walk = Walk::new(name, &mut self.warnings);
        walk.file(name.to_owned(), Content::Bytes(content.as_ref().into()));
        self.arguments.push(Argument {
            place: vec![name.to_owned()],
            student: Some(student.to_owned()),
            files: walk.into_files(),
        });
        self
    }

    /// Takes all the files so far for one student's, whatever their names suggest.
    pub fn set_student(&mut self, student: &str) -> &mut Self {
        for argument in &mut self.arguments {
            argument.student = Some(student.to_owned());
        }
        self
    }

    /// Says where the students' names are, in place of a guess. A pattern is a path with
    /// `{student}`, and perhaps `{question}`, `{section}`, `*` for any text and `**` for any folders.
    /// It has to fit the beginning of a file's path, and the first that was added and fits counts.
    pub fn add_layout(&mut self, pattern: &str) -> Result<&mut Self> {
        self.patterns.push(Pattern::parse(pattern)?);
        Ok(self)
    }

    /// Gives the class list. It settles the students' names, and all who are on it get a mark.
    pub fn set_roster(&mut self, roster: Roster) -> &mut Self {
        self.roster = Some(Arc::new(roster));
        self
    }
}

fn open_argument(path: &Path, warnings: &mut Vec<String>) -> Result<Argument> {
    let separators = ['/', std::path::MAIN_SEPARATOR];
    let shown = origin(path).trim_end_matches(separators).to_owned();
    let mut walk = Walk::new(&shown, warnings);
    let mut student = None;
    if let Reference::Pattern(pattern) = Reference::operand(path) {
        student = Some(origin(path));
        walk.push(origin(path), Content::Pattern(pattern));
    } else if path == Path::new("-") {
        walk.push(shown, Content::Bytes(read_bytes(path)?.into()));
    } else {
        let metadata = fs::metadata(path).map_err(|cause| Error::io("open it", cause))?;
        if metadata.is_dir() {
            walk.folder(path, shown, 0);
        } else {
            walk.file(shown, Content::Disk(path.to_owned()));
        }
    }
    Ok(Argument {
        place: place(path),
        student,
        files: walk.into_files(),
    })
}

fn place(path: &Path) -> Vec<String> {
    // Only the file system knows what `..` is.
    let absolute = if path.components().any(|part| part == Component::ParentDir) {
        fs::canonicalize(path)
    } else {
        std::path::absolute(path)
    };
    let absolute = absolute.unwrap_or_else(|_| path.to_owned());
    let names = absolute.iter().map(|name| name.display().to_string());
    names.collect()
}

/// Why the folder or zip itself would not open, as opposed to something in it.
fn failure_of_whole(argument: &Argument) -> Option<&Error> {
    if let [file] = &argument.files[..]
        && file.path.len() < file.relative_start
        && let Content::Failed(error) = &file.content
    {
        return Some(error);
    }
    None
}
