//! What one path says about whose file it is, and which questions it answers.
//!
//! A path is cut into *parts*: the folder that the argument is in, the argument, and then each name
//! inside it. An export's name in any part settles whose the file is. Otherwise one part names the
//! student, and its position is the argument's *level*. The work is to find that level: people wrap
//! a class's folder in others, and pass it whole or as a list of its contents.

use hashbrown::HashMap;

use super::exports::{Person, Upload, canvas, moodle};
use super::files::File;
use super::gradescope::Gradescope;
use super::matching::{Matched, Matcher};
use super::names::{is_zip, stem};
use super::submissions::Argument;
use crate::format::Format;

/// The position of the folder that the argument is in.
pub(super) const PARENT: usize = 0;
/// The position of the argument itself.
pub(super) const ARGUMENT: usize = 1;
/// The position of the first name inside the argument.
const INSIDE: usize = 2;

/// What one path says, before students are numbered.
pub(super) struct Claim<'a> {
    pub(super) file: &'a File,
    /// Nobody for a loose file that answers no question.
    pub(super) people: Vec<Person>,
    /// The argument in which a student without an id was found, if that is a class.
    pub(super) class: &'a str,
    pub(super) matched: Matched,
    pub(super) is_late: bool,
    /// Greater for a later upload.
    pub(super) upload: u64,
}

impl<'a> Claim<'a> {
    /// Nothing for a file or folder that is part of the packaging.
    pub(super) fn of(
        file: &'a File,
        argument: &Argument,
        level: usize,
        gradescope: &Gradescope,
        matcher: &Matcher,
    ) -> Option<Self> {
        if is_metadata(argument, file) {
            return None;
        }
        let path = SplitPath::new(file, argument, level);
        if let Some(student) = &argument.student {
            let own_path = path.parts[INSIDE.min(path.last())..].join("/");
            let upload = Upload::by(vec![Person::without_id(student.clone())]);
            return Some(Self::new(file, upload, &own_path, matcher));
        }
        if let Some((index, upload)) = path.find_export(gradescope) {
            let mut own_parts = vec![upload.original];
            own_parts.extend(&path.parts[index + 1..]);
            own_parts.retain(|part| !part.is_empty());
            return Some(Self::new(file, upload, &own_parts.join("/"), matcher));
        }

        let (index, name) = path.find_name(matcher);
        if file.is_folder() && index < level {
            return None;
        }
        let own_path = path.parts[level.min(index)..].join("/");
        let upload = Upload::by(vec![Person::without_id(name)]);
        let mut claim = Self::new(file, upload, &own_path, matcher);
        if level >= INSIDE {
            claim.class = file.root();
        }
        // A loose file that answers nothing, such as `notes.txt`, does not make a student.
        if path.is_plain_file(index) && claim.matched.questions.is_empty() {
            claim.people.clear();
        }
        Some(claim)
    }

    /// `own_path` is the part of the path that the student chose, and so may name a question.
    fn new(file: &'a File, upload: Upload<'_>, own_path: &str, matcher: &Matcher) -> Self {
        let matched = if file.is_folder() {
            Matched::default()
        } else {
            matcher.find(own_path)
        };
        Self {
            file,
            people: upload.people,
            class: "",
            matched,
            is_late: upload.is_late,
            upload: upload.number,
        }
    }
}

struct SplitPath<'a> {
    parts: Vec<&'a str>,
    /// It may be past the last part, for a file that lies above the students' folders.
    level: usize,
    is_folder: bool,
}

impl<'a> SplitPath<'a> {
    fn new(file: &'a File, argument: &'a Argument, level: usize) -> Self {
        let outer = [argument.parent.as_str(), argument.name.as_str()];
        let inner = file.relative().split('/').filter(|part| !part.is_empty());
        Self {
            parts: outer.into_iter().chain(inner).collect(),
            level,
            is_folder: file.is_folder(),
        }
    }

    fn last(&self) -> usize {
        self.parts.len() - 1
    }

    /// Whether a part names a file that is no zip.
    fn is_plain_file(&self, index: usize) -> bool {
        index == self.last() && !self.is_folder && !is_zip(self.parts[index])
    }

    /// The positions that may name the student: from the level inwards, and then outwards.
    fn likeliest_first(&self) -> impl Iterator<Item = usize> {
        let inwards = self.level..self.parts.len();
        let outwards = (0..self.level.min(self.parts.len())).rev();
        inwards.chain(outwards)
    }

    /// The part that an export named, and what it says.
    fn find_export(&self, gradescope: &Gradescope) -> Option<(usize, Upload<'a>)> {
        for index in self.likeliest_first() {
            let part = self.parts[index];
            if let Some(upload) = moodle(part).or_else(|| gradescope.upload(part)) {
                return Some((index, upload));
            }
            // Canvas's names are the least distinctive, and it gives them to no folder that holds a
            // class.
            let could_be_canvas = index >= self.level
                || self.is_plain_file(index)
                || (index >= INSIDE && is_zip(part));
            let is_expected = index == self.level;
            if could_be_canvas && let Some(upload) = canvas(part, is_expected) {
                return Some((index, upload));
            }
        }
        None
    }

    /// The part that names the student, and the name. A name that is only a question's is no
    /// student's, as when a class is sorted by question.
    fn find_name(&self, matcher: &Matcher) -> (usize, String) {
        for index in self.likeliest_first() {
            let is_file = self.is_plain_file(index);
            let name = matcher.remainder(self.parts[index], is_file);
            if !name.is_empty() {
                return (index, name);
            }
        }
        (PARENT, stem(self.parts[self.last()]).to_owned())
    }
}

/// Whether this is Gradescope's list of submitters, and not a file of that name that a student
/// handed in.
pub(super) fn is_metadata(argument: &Argument, file: &File) -> bool {
    let names_a_student = |part: &str| {
        Gradescope::default().upload(part).is_some()
            || moodle(part).is_some()
            || canvas(part, false).is_some()
    };
    Gradescope::is_metadata(file.name())
        && argument.student.is_none()
        && !file.relative().split('/').any(names_a_student)
}

/// The level of a folder or zip, which is one of so many `arguments`.
///
/// Among several arguments it is one student's, unless it has more answers to a question than there
/// are arguments. A folder inside it that holds all of several answers to a question is only a
/// wrapper.
pub(super) fn folder_level(argument: &Argument, arguments: usize, matcher: &Matcher) -> usize {
    let files = || argument.files.iter().filter(|file| !file.is_folder());
    let mut answers: Vec<&File> = files().filter(|file| looks_like_answer(file)).collect();
    if answers.is_empty() {
        answers.extend(files());
    }
    if has_more_to_one_question(&answers, arguments, matcher) {
        INSIDE + shared_folders(&answers)
    } else if arguments == 1 {
        INSIDE
    } else {
        ARGUMENT
    }
}

fn looks_like_answer(file: &File) -> bool {
    let name = file.name();
    if is_zip(name) {
        return true;
    }
    let is_readable = Format::from_extension(name).is_some() || name.ends_with(".txt");
    is_readable && !stem(name).eq_ignore_ascii_case("readme") && !Gradescope::is_metadata(name)
}

/// Whether any question has more than `most` of these answers. In a class, the first few show it.
fn has_more_to_one_question(answers: &[&File], most: usize, matcher: &Matcher) -> bool {
    let mut counts: HashMap<usize, usize> = HashMap::new();
    for answer in answers {
        for question in matcher.find(answer.relative()).questions {
            let count = counts.entry(question).or_default();
            *count += 1;
            if *count > most {
                return true;
            }
        }
    }
    false
}

/// How many folders, one inside another, hold all of these files.
fn shared_folders(files: &[&File]) -> usize {
    let shared_with_first = |file: &&File| {
        let pairs = folders(file).zip(folders(files[0]));
        pairs.take_while(|(own, first)| own == first).count()
    };
    files.iter().map(shared_with_first).min().unwrap_or(0)
}

/// The folders between a file and its argument, outermost first.
fn folders(file: &File) -> impl Iterator<Item = &str> {
    let mut parts = file.relative().split('/');
    parts.next_back();
    parts
}
