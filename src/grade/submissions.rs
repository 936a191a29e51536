//! The files that a class handed in, under the paths by which they were given.

use std::fs;
use std::path::Path;

use super::assignment::Reference;
use super::files::{Content, File};
use super::walk::Walk;
use crate::error::{Error, Result};
use crate::text::{origin, read_bytes};

/// One path that was given, or one answer that was added, with all that it holds.
#[derive(Clone, Debug)]
pub(super) struct Argument {
    /// Its own name.
    pub(super) name: String,
    /// The name of the folder that it is in.
    pub(super) parent: String,
    /// Set if it is known whose it is.
    pub(super) student: Option<String>,
    pub(super) files: Vec<File>,
}

impl Argument {
    /// Whether it is a plain file, and no folder or zip.
    pub(super) fn is_one_file(&self) -> bool {
        let [file] = &self.files[..] else {
            return false;
        };
        file.relative().is_empty() && !file.is_folder() && !file.is_broken_zip()
    }
}

/// The files that a class handed in.
#[derive(Clone, Debug, Default)]
pub struct Submissions {
    pub(super) arguments: Vec<Argument>,
    pub(super) warnings: Vec<String>,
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
            name: name.to_owned(),
            parent: String::new(),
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
    // Only the file system knows the names of `.` and `..`.
    let absolute = match path.file_name() {
        Some(_) => std::path::absolute(path),
        None => fs::canonicalize(path),
    };
    let absolute = absolute.unwrap_or_else(|_| path.to_owned());
    Ok(Argument {
        name: file_name(&absolute),
        parent: absolute.parent().map(file_name).unwrap_or_default(),
        student,
        files: walk.into_files(),
    })
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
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
