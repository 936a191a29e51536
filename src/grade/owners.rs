//! Whose each file is, and which questions it answers.
//!
//! An export says whose it is in a name. Otherwise each file or folder in the class's folder is a
//! student's, and the work is to find that folder: people wrap it in others, and pass it whole or
//! as a list of its contents.

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::exports::{Gradescope, Person, Upload, canvas, moodle};
use super::files::{Argument, Content, File, Submissions, is_zip};
use super::matching::{Matched, Matcher, stem};
use crate::format::Format;
use crate::text::decode;

/// The largest list of Gradescope's submitters that is read. It holds every autograder's output
/// too.
const METADATA_BYTES: u64 = 256 << 20;

/// A file with what its path says about it.
#[derive(Clone)]
pub(super) struct Owned<'a> {
    pub(super) file: &'a File,
    /// A position in [`Owners::students`]. Nothing for a loose file that answers no question.
    pub(super) student: Option<usize>,
    pub(super) matched: Matched,
    pub(super) is_late: bool,
    /// Greater for a later upload.
    pub(super) upload: u64,
}

#[derive(Default)]
pub(super) struct Owners<'a> {
    /// No two have the same name.
    pub(super) students: Vec<Person>,
    pub(super) files: Vec<Owned<'a>>,
    pub(super) warnings: Vec<String>,
    /// Each student by an id, or else by name and by the folder that they were found in.
    numbers: HashMap<(Person, &'a str), usize>,
}

impl<'a> Owners<'a> {
    pub(super) fn find(submissions: &'a Submissions, matcher: &Matcher) -> Self {
        let (arguments, mut owners) = (&submissions.arguments, Self::default());
        let gradescope = owners.read_metadata(arguments);
        // If files in different folders have one name, the folders must be what tells students
        // apart.
        let (mut folders, mut files) = (
            HashMap::new(),
            arguments.iter().filter(|argument| is_one_file(argument)),
        );
        let repeats =
            files.any(|file| **folders.entry(&file.name).or_insert(&file.parent) != file.parent);
        let (mut seen, mut files) = (HashSet::new(), Vec::new());
        for argument in arguments {
            let level = match is_one_file(argument) {
                true => usize::from(!repeats),
                false => class_level(argument, arguments.len(), matcher),
            };
            let is_new = |file: &&'a File| {
                arguments.len() == 1 || seen.insert((&argument.student, &file.path))
            };
            files.extend(
                argument
                    .files
                    .iter()
                    .filter(is_new)
                    .map(|file| (file, argument, level)),
            );
        }
        let claim =
            |(file, argument, level)| Claim::of(file, argument, level, &gradescope, matcher);
        let claims: Vec<Option<Claim<'_>>> = files.into_par_iter().map(claim).collect();
        owners.numbers.reserve(claims.len());
        claims
            .into_iter()
            .flatten()
            .for_each(|claim| owners.add(claim));
        gradescope
            .roster
            .iter()
            .for_each(|person| _ = owners.number(person.clone(), ""));
        owners.tell_namesakes_apart();
        owners
    }

    fn read_metadata(&mut self, arguments: &[Argument]) -> Gradescope {
        let mut gradescope = Gradescope::default();
        for file in arguments
            .iter()
            .flat_map(|one| one.files.iter().filter(|file| is_metadata(one, file)))
        {
            let read = file
                .read(METADATA_BYTES)
                .and_then(|bytes| gradescope.read(file.name(), &decode(&bytes)?.text));
            if let Err(error) = read {
                let cause = error.message();
                self.warnings.push(format!(
                    "{} cannot be read, so some students go by number: {cause}",
                    file.path
                ));
            }
        }
        gradescope
    }

    fn add(
        &mut self,
        Claim {
            owned,
            people,
            folder,
        }: Claim<'a>,
    ) {
        let is_anonymous = people.is_empty();
        for person in people {
            let student = Some(self.number(person, folder));
            self.files.extend((!owned.file.is_folder()).then(|| Owned {
                student,
                ..owned.clone()
            }));
        }
        self.files.extend(is_anonymous.then_some(owned));
    }

    fn number(&mut self, person: Person, folder: &'a str) -> usize {
        let folder = if person.id.is_some() { "" } else { folder };
        *self
            .numbers
            .entry((person, folder))
            .or_insert_with_key(|(person, _)| {
                self.students.push(person.clone());
                self.students.len() - 1
            })
    }

    fn tell_namesakes_apart(&mut self) {
        let mut counts: HashMap<&str, usize> = HashMap::with_capacity(self.students.len());
        self.numbers
            .keys()
            .for_each(|(person, _)| *counts.entry(&person.name).or_default() += 1);
        for ((person, folder), &number) in self
            .numbers
            .iter()
            .filter(|((person, _), _)| counts[&*person.name] > 1)
        {
            if let Some(mark) = person
                .id
                .as_deref()
                .or(Some(folder))
                .filter(|mark| !mark.is_empty())
            {
                self.students[number].name = format!("{} ({mark})", person.name);
            }
        }
    }
}

/// What one path says, before students are numbered.
struct Claim<'a> {
    owned: Owned<'a>,
    people: Vec<Person>,
    /// The argument in which a student without an id was found, if that is a class.
    folder: &'a str,
}

impl<'a> Claim<'a> {
    /// A path's parts are the argument's folder, the argument, and what lies below it. `level` is
    /// the part that names the student, unless an export's name does. Nothing for a file or folder
    /// that is part of the packaging.
    fn of(
        file: &'a File,
        argument: &Argument,
        level: usize,
        gradescope: &Gradescope,
        matcher: &Matcher,
    ) -> Option<Self> {
        if is_metadata(argument, file) {
            return None;
        }
        let below = file.relative().split('/').filter(|part| !part.is_empty());
        let parts: Vec<&str> = [&*argument.parent, &argument.name]
            .into_iter()
            .chain(below)
            .collect();
        let last = parts.len() - 1;
        let is_plain_file =
            |index: usize| index == last && !file.is_folder() && !is_zip(parts[last]);
        let likeliest_first = || (level..=last).chain((0..level.min(last + 1)).rev());
        let exported = |index: usize| {
            // Canvas's names are the least distinctive, and it gives them to no folder that holds a
            // class.
            let could_be_canvas =
                index >= level || is_plain_file(index) || (index > 1 && is_zip(parts[index]));
            let by_canvas = || canvas(parts[index], index == level).filter(|_| could_be_canvas);
            Some((
                index,
                moodle(parts[index])
                    .or_else(|| gradescope.upload(parts[index]))
                    .or_else(by_canvas)?,
            ))
        };
        let by = |name| Upload {
            people: vec![Person { name, id: None }],
            is_late: false,
            number: 0,
            original: "",
        };
        let (mut folder, mut is_loose) = ("", false);
        let (own, mut upload) = if let Some(student) = &argument.student {
            (parts[2.min(last)..].join("/"), by(student.clone()))
        } else if let Some((index, upload)) = likeliest_first().find_map(exported) {
            let own = [upload.original]
                .into_iter()
                .chain(parts[index + 1..].iter().copied());
            (
                own.filter(|part| !part.is_empty())
                    .collect::<Vec<_>>()
                    .join("/"),
                upload,
            )
        } else {
            // A name that is only a question's is no student's, as when a class is sorted by
            // question.
            let mut names = likeliest_first()
                .map(|index| (index, matcher.remainder(parts[index], is_plain_file(index))));
            let (index, name) = names
                .find(|(_, name)| !name.is_empty())
                .unwrap_or((0, stem(parts[last]).to_owned()));
            if file.is_folder() && index < level {
                return None;
            }
            is_loose = is_plain_file(index);
            folder = if level > 1 {
                &file.path[..file.below - 1]
            } else {
                ""
            };
            (parts[level.min(index)..].join("/"), by(name))
        };
        let matched = if file.is_folder() {
            Matched::default()
        } else {
            matcher.find(&own)
        };
        if is_loose && matched.questions.is_empty() {
            upload.people.clear();
        }
        let owned = Owned {
            file,
            student: None,
            matched,
            is_late: upload.is_late,
            upload: upload.number,
        };
        Some(Self {
            owned,
            people: upload.people,
            folder,
        })
    }
}

fn is_one_file(argument: &Argument) -> bool {
    let is_whole_zip =
        |file: &File| matches!(file.content, Content::Failed(_)) && is_zip(&file.path);
    matches!(&argument.files[..], [file] if file.relative().is_empty() && !file.is_folder() && !is_whole_zip(file))
}

/// Whether this is Gradescope's list of submitters, and not a file of that name that a student
/// handed in.
fn is_metadata(argument: &Argument, file: &File) -> bool {
    let is_students = |part: &str| {
        Gradescope::default()
            .upload(part)
            .or(moodle(part))
            .or(canvas(part, false))
            .is_some()
    };
    Gradescope::is_metadata(file.name())
        && argument.student.is_none()
        && !file.relative().split('/').any(is_students)
}

/// Which part of the paths in a folder or zip names the students.
///
/// Among several arguments it is one student's, unless it has more answers to a question than there
/// are arguments. A folder inside it that holds all of several answers to a question is only a
/// wrapper.
fn class_level(argument: &Argument, arguments: usize, matcher: &Matcher) -> usize {
    let is_answer = |file: &&File| {
        let is_known =
            Format::from_extension(file.name()).is_some() || file.name().ends_with(".txt");
        let is_aside = || {
            stem(file.name()).eq_ignore_ascii_case("readme") || Gradescope::is_metadata(file.name())
        };
        !file.is_folder() && (is_zip(&file.path) || is_known && !is_aside())
    };
    let mut answers: Vec<&File> = argument.files.iter().filter(is_answer).collect();
    if answers.is_empty() {
        answers.extend(argument.files.iter().filter(|file| !file.is_folder()));
    }
    let mut counts: HashMap<usize, usize> = HashMap::new();
    let mut questions = answers
        .iter()
        .flat_map(|file| matcher.find(file.relative()).questions);
    let is_class = questions
        .any(|question| *counts.entry(question).and_modify(|n| *n += 1).or_insert(1) > arguments);
    if !is_class {
        return if arguments == 1 { 2 } else { 1 };
    }
    fn folders(file: &File) -> impl Iterator<Item = &str> {
        file.relative()
            .rsplit_once('/')
            .into_iter()
            .flat_map(|(folders, _)| folders.split('/'))
    }
    let shared = |file: &&File| {
        folders(file)
            .zip(folders(answers[0]))
            .take_while(|(a, b)| a == b)
            .count()
    };
    2 + answers.iter().map(shared).min().unwrap_or(0)
}
