//! Whose each file is, and which questions it answers.
//!
//! An export says whose it is in a name. Otherwise each file or folder in the class's folder is a student's, and the
//! work is to find that folder: people wrap it in others, and pass it whole or as a list of its contents.

use hashbrown::{HashMap, HashSet};

use super::exports::{Gradescope, Person, Upload, canvas, moodle};
use super::files::{Argument, Content, File, Submissions, is_zip};
use super::matching::{Matched, Matcher, stem};
use crate::format::Format;
use crate::text::decode;

/// The largest list of Gradescope's submitters that is read. It holds every autograder's output too.
const METADATA_BYTES: u64 = 256 << 20;

/// A file with what its path says about it.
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
    numbers: HashMap<(String, String), usize>,
    /// What tells each student from another of the same name.
    marks: Vec<String>,
}

impl<'a> Owners<'a> {
    pub(super) fn find(submissions: &'a Submissions, matcher: &Matcher) -> Self {
        let (arguments, mut owners) = (&submissions.arguments, Self::default());
        let gradescope = owners.read_metadata(arguments);
        // If files in different folders have one name, the folders must be what tells students apart.
        let (mut folders, mut files) = (HashMap::new(), arguments.iter().filter(|argument| is_one_file(argument)));
        let repeats = files.any(|file| **folders.entry(&file.name).or_insert(&file.parent) != file.parent);
        let mut seen = HashSet::new();
        for argument in arguments {
            // Parts are the argument's folder, the argument, and what lies below it.
            let level = match is_one_file(argument) {
                true => usize::from(!repeats),
                false => class_level(argument, arguments.len(), matcher),
            };
            let is_new = |file: &&File| arguments.len() == 1 || seen.insert((&argument.student, file.path.clone()));
            for file in argument.files.iter().filter(is_new).filter(|file| !is_metadata(argument, file)) {
                let below = file.relative().split('/').filter(|part| !part.is_empty());
                let parts: Vec<&str> = [&*argument.parent, &argument.name].into_iter().chain(below).collect();
                owners.place(file, &parts, (argument, level), &gradescope, matcher);
            }
        }
        gradescope.roster.iter().for_each(|person| _ = owners.number(person, ""));
        owners.tell_namesakes_apart();
        owners
    }

    fn read_metadata(&mut self, arguments: &[Argument]) -> Gradescope {
        let mut gradescope = Gradescope::default();
        for file in arguments.iter().flat_map(|one| one.files.iter().filter(|file| is_metadata(one, file))) {
            let read = file.read(METADATA_BYTES).and_then(|bytes| gradescope.read(file.name(), &decode(&bytes)?.text));
            if let Err(error) = read {
                let cause = error.message();
                self.warnings.push(format!("{} cannot be read, so some students go by number: {cause}", file.path));
            }
        }
        gradescope
    }

    /// `level` is the part that names the student, unless an export's name does.
    fn place(
        &mut self,
        file: &'a File,
        parts: &[&str],
        (argument, level): (&Argument, usize),
        gradescope: &Gradescope,
        matcher: &Matcher,
    ) {
        let last = parts.len() - 1;
        let is_plain_file = !file.is_folder() && !is_zip(parts[last]);
        let exported = |index: usize| {
            // Canvas's names are the least distinctive, and it gives them to no folder that holds a class.
            let is_wrapper = index < level && !(index > 1 && is_zip(parts[index]));
            let by_canvas = || canvas(parts[index]).filter(|_| !is_wrapper || index == last && is_plain_file);
            Some((index, moodle(parts[index]).or_else(|| gradescope.upload(parts[index])).or_else(by_canvas)?))
        };
        let by =
            |name: String| Upload { people: vec![Person { name, id: None }], is_late: false, number: 0, original: "" };
        let export = (level..=last).chain((0..level.min(last + 1)).rev()).find_map(exported);
        let (mut folder, mut is_loose) = (String::new(), false);
        let (own, upload) = if let Some(student) = &argument.student {
            (parts[2.min(last)..].join("/"), by(student.clone()))
        } else if let Some((index, upload)) = export {
            let own = [upload.original].into_iter().chain(parts[index + 1..].iter().copied());
            (own.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("/"), upload)
        } else {
            // A name that is only a question's is no student's, as when a class is sorted by question.
            let name = |index: usize| (index, matcher.remainder(parts[index], index == last && is_plain_file));
            let named =
                (level..=last).chain((0..level.min(last + 1)).rev()).map(name).find(|(_, name)| !name.is_empty());
            let (index, name) = named.unwrap_or_else(|| (0, stem(parts[last]).to_owned()));
            if file.is_folder() && index < level {
                return;
            }
            is_loose = index == last && is_plain_file;
            folder = if level > 1 { file.path[..argument.files[0].below - 1].to_owned() } else { String::new() };
            (parts[level.min(index).min(last)..].join("/"), by(name))
        };
        let matched = if file.is_folder() { Matched::default() } else { matcher.find(&own) };
        for person in &upload.people {
            let student = (!is_loose || !matched.questions.is_empty()).then(|| self.number(person, &folder));
            if !file.is_folder() {
                let (matched, is_late, upload) = (matched.clone(), upload.is_late, upload.number);
                self.files.push(Owned { file, student, matched, is_late, upload });
            }
        }
    }

    fn number(&mut self, person: &Person, folder: &str) -> usize {
        let mark = person.id.as_deref().unwrap_or(folder);
        *self.numbers.entry((person.name.clone(), mark.to_owned())).or_insert_with(|| {
            self.students.push(person.clone());
            self.marks.push(mark.to_owned());
            self.students.len() - 1
        })
    }

    fn tell_namesakes_apart(&mut self) {
        let mut counts: HashMap<&str, usize> = HashMap::with_capacity(self.students.len());
        self.students.iter().for_each(|student| *counts.entry(&student.name).or_default() += 1);
        let shared: Vec<bool> = self.students.iter().map(|student| counts[&*student.name] > 1).collect();
        drop(counts);
        for ((student, mark), is_shared) in self.students.iter_mut().zip(&self.marks).zip(shared) {
            if is_shared && !mark.is_empty() {
                student.name = format!("{} ({mark})", student.name);
            }
        }
    }
}

fn is_one_file(argument: &Argument) -> bool {
    let is_whole_zip = |file: &File| matches!(file.content, Content::Failed(_)) && is_zip(&file.path);
    matches!(&argument.files[..], [file] if file.relative().is_empty() && !file.is_folder() && !is_whole_zip(file))
}

/// Whether this is Gradescope's list of submitters, and not a file of that name that a student handed in.
fn is_metadata(argument: &Argument, file: &File) -> bool {
    let is_students = |part: &str| Gradescope::default().upload(part).or(moodle(part)).or(canvas(part)).is_some();
    Gradescope::is_metadata(file.name()) && argument.student.is_none() && !file.relative().split('/').any(is_students)
}

/// Which part of the paths in a folder or zip names the students.
///
/// Among several arguments it is one student's, unless it has more answers to a question than there are arguments.
/// A folder inside it that holds all of several answers to a question is only a wrapper.
fn class_level(argument: &Argument, arguments: usize, matcher: &Matcher) -> usize {
    let is_answer = |file: &&File| {
        let is_known = Format::from_extension(file.name()).is_some() || file.name().ends_with(".txt");
        let is_aside = || stem(file.name()).eq_ignore_ascii_case("readme") || Gradescope::is_metadata(file.name());
        !file.is_folder() && (is_zip(&file.path) || is_known && !is_aside())
    };
    let mut answers: Vec<&File> = argument.files.iter().filter(is_answer).collect();
    if answers.is_empty() {
        answers.extend(argument.files.iter().filter(|file| !file.is_folder()));
    }
    let mut counts: HashMap<usize, usize> = HashMap::new();
    let mut questions = answers.iter().flat_map(|file| matcher.find(file.relative()).questions);
    let is_class = questions.any(|question| *counts.entry(question).and_modify(|n| *n += 1).or_insert(1) > arguments);
    if !is_class {
        return if arguments == 1 { 2 } else { 1 };
    }
    fn folders(file: &File) -> impl Iterator<Item = &str> {
        file.relative().rsplit_once('/').into_iter().flat_map(|(folders, _)| folders.split('/'))
    }
    let shared = |file: &&File| folders(file).zip(folders(answers[0])).take_while(|(a, b)| a == b).count();
    2 + answers.iter().map(shared).min().unwrap_or(0)
}
