//! The students of a class, and whose each file is. This gathers what each path [claims](Claim).

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::claim::{ARGUMENT, Claim, PARENT, folder_level, is_metadata};
use super::exports::Person;
use super::files::{File, MIB};
use super::gradescope::Gradescope;
use super::matching::{Matched, Matcher};
use super::submissions::{Argument, Submissions};
use crate::error::Result;
use crate::text::decode;

/// The largest list of Gradescope's submitters that is read. It holds every autograder's output
/// too.
const METADATA_BYTES: u64 = 256 * MIB;

/// A file with what its path says about it. A team's file is listed once for each member.
#[derive(Clone)]
pub(super) struct OwnedFile<'a> {
    pub(super) file: &'a File,
    /// A position in [`Owners::students`]. Nothing for a loose file that answers no question.
    pub(super) student: Option<usize>,
    pub(super) matched: Matched,
    /// The part of a typed file that answers its question, if it has answers to several.
    pub(super) excerpt: Option<String>,
    pub(super) is_late: bool,
    /// Greater for a later upload.
    pub(super) upload: u64,
}

/// What makes two mentions one student: the same name, and the same id or else the same class.
#[derive(PartialEq, Eq, Hash)]
struct Identity<'a> {
    person: Person,
    /// See [`Claim::class`]. Empty for a person with an id.
    class: &'a str,
}

#[derive(Default)]
pub(super) struct Owners<'a> {
    /// No two have the same name.
    pub(super) students: Vec<Person>,
    pub(super) files: Vec<OwnedFile<'a>>,
    pub(super) warnings: Vec<String>,
    /// Each student's position in `students`.
    numbers: HashMap<Identity<'a>, usize>,
}

/// A file with the argument that it was found in, and that argument's level.
struct Located<'a> {
    file: &'a File,
    argument: &'a Argument,
    level: usize,
}

impl<'a> Owners<'a> {
    pub(super) fn find(submissions: &'a Submissions, matcher: &Matcher) -> Self {
        let mut owners = Self::default();
        let gradescope = owners.read_metadata(&submissions.arguments);
        let claims: Vec<Option<Claim<'_>>> = locate(&submissions.arguments, matcher)
            .into_par_iter()
            .map(|found| {
                Claim::of(
                    found.file,
                    found.argument,
                    found.level,
                    &gradescope,
                    matcher,
                )
            })
            .collect();
        owners.numbers.reserve(claims.len());
        for claim in claims.into_iter().flatten() {
            owners.add(claim);
        }
        // Those who handed in nothing get a mark too.
        for person in gradescope.roster {
            owners.enrol(person, "");
        }
        owners.tell_namesakes_apart();
        owners
    }

    fn read_metadata(&mut self, arguments: &[Argument]) -> Gradescope {
        let mut gradescope = Gradescope::default();
        for argument in arguments {
            for file in &argument.files {
                if is_metadata(argument, file)
                    && let Err(error) = read_submitters(file, &mut gradescope)
                {
                    self.warnings.push(format!(
                        "{} cannot be read, so some students go by number: {}",
                        file.path,
                        error.message()
                    ));
                }
            }
        }
        gradescope
    }

    fn add(&mut self, claim: Claim<'a>) {
        let unowned = OwnedFile {
            file: claim.file,
            student: None,
            matched: claim.matched,
            excerpt: None,
            is_late: claim.is_late,
            upload: claim.upload,
        };
        if claim.people.is_empty() {
            self.files.push(unowned);
            return;
        }
        for person in claim.people {
            let student = self.enrol(person, claim.class);
            // A folder only shows that its student exists.
            if !claim.file.is_folder() {
                self.files.push(OwnedFile {
                    student: Some(student),
                    ..unowned.clone()
                });
            }
        }
    }

    /// A student's position. They are added if they are new.
    fn enrol(&mut self, person: Person, class: &'a str) -> usize {
        let class = if person.id.is_some() { "" } else { class };
        let entry = self.numbers.entry(Identity { person, class });
        *entry.or_insert_with_key(|identity| {
            self.students.push(identity.person.clone());
            self.students.len() - 1
        })
    }

    /// Adds an id or a class, in brackets, to each name that several students have.
    fn tell_namesakes_apart(&mut self) {
        let mut bearers: HashMap<&str, usize> = HashMap::with_capacity(self.students.len());
        for identity in self.numbers.keys() {
            *bearers.entry(&identity.person.name).or_default() += 1;
        }
        for (Identity { person, class }, &number) in &self.numbers {
            let distinction = person.id.as_deref().unwrap_or(class);
            if bearers[person.name.as_str()] > 1 && !distinction.is_empty() {
                self.students[number].name = format!("{} ({distinction})", person.name);
            }
        }
    }
}

fn read_submitters(file: &File, gradescope: &mut Gradescope) -> Result<()> {
    let bytes = file.read(METADATA_BYTES)?;
    gradescope.read(file.name(), &decode(&bytes)?.text)
}

/// Every file, once, though several arguments may hold it.
fn locate<'a>(arguments: &'a [Argument], matcher: &Matcher) -> Vec<Located<'a>> {
    let file_level = file_level(arguments);
    let mut seen = HashSet::new();
    let mut located = Vec::new();
    for argument in arguments {
        let level = if argument.is_one_file() {
            file_level
        } else {
            folder_level(argument, arguments.len(), matcher)
        };
        for file in &argument.files {
            // A class is mostly one argument, whose paths need no hashing.
            if arguments.len() == 1 || seen.insert((&argument.student, &file.path)) {
                located.push(Located {
                    file,
                    argument,
                    level,
                });
            }
        }
    }
    located
}

/// The level of the arguments that are plain files. If files in different folders have one name,
/// the folders must be what tells students apart.
fn file_level(arguments: &[Argument]) -> usize {
    let mut first_parents: HashMap<&str, &str> = HashMap::new();
    for file in arguments.iter().filter(|argument| argument.is_one_file()) {
        let first_parent = *first_parents.entry(&file.name).or_insert(&file.parent);
        if first_parent != file.parent {
            return PARENT;
        }
    }
    ARGUMENT
}
