//! What the layout says about each file, before the students are numbered.

use super::exports::Upload;
use crate::grade::files::File;
use crate::grade::matching::{Matched, Matcher};
use crate::grade::names::{stem, without_copy_mark};
use crate::grade::person::Person;

#[derive(Default)]
pub(in crate::grade) struct Layout<'a> {
    pub(in crate::grade) claims: Vec<Claim<'a>>,
    /// The kinds of export and the patterns that the files follow, the commonest first.
    pub(in crate::grade) shapes: Vec<String>,
    /// Those whom an export lists, whether or not they handed anything in.
    pub(in crate::grade) listed: Vec<Person>,
    pub(in crate::grade) warnings: Vec<String>,
}

pub(in crate::grade) struct Claim<'a> {
    /// A folder only shows that its student exists.
    pub(in crate::grade) file: &'a File,
    /// Several for a team's file, and nobody for a stray one.
    pub(in crate::grade) people: Vec<Person>,
    /// What tells namesakes without ids apart. Empty in a class of one section.
    pub(in crate::grade) section: String,
    pub(in crate::grade) matched: Matched,
    /// Whether it is nobody's because its path has no student where the layout has one.
    pub(in crate::grade) is_misplaced: bool,
    pub(in crate::grade) is_late: bool,
    /// Greater for a later upload, and then for a later copy.
    pub(in crate::grade) order: (u64, u8),
    /// The id of the question in a Canvas quiz.
    pub(super) quiz_question: Option<u64>,
}

impl<'a> Claim<'a> {
    /// `own_path` has the parts of the path that may name a question.
    pub(super) fn new(file: &'a File, upload: &Upload, own_path: &str, matcher: &Matcher) -> Self {
        let mut claim = Self::by_nobody(file);
        if !file.is_folder() {
            claim.matched = matcher.find(own_path);
        }
        // The mark of a copy may be on the file, or on the zip that it is in.
        let copies = file.relative().split('/').chain([file.name()]);
        let copy = copies.map(|name| without_copy_mark(stem(name)).1).max();
        claim.order = (upload.number, copy.unwrap_or(0));
        claim.people = upload.people.clone();
        claim.is_late = upload.is_late;
        claim.quiz_question = upload.quiz_question;
        claim
    }

    pub(super) fn misplaced(file: &'a File) -> Self {
        Self {
            is_misplaced: true,
            ..Self::by_nobody(file)
        }
    }

    pub(super) fn by_nobody(file: &'a File) -> Self {
        Self {
            file,
            people: Vec::new(),
            section: String::new(),
            matched: Matched::default(),
            is_misplaced: false,
            is_late: false,
            order: (0, 0),
            quiz_question: None,
        }
    }
}
