//! The rows of a gradebook, before they are judged: at least one for each student and question.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::gradebook::Place;
use super::owners::{OwnedFile, Owners};
use crate::format::Format;

pub(super) struct Slot<'a> {
    pub(super) place: Place,
    /// Nothing if the student did not answer the question.
    pub(super) answer: Option<&'a OwnedFile<'a>>,
}

/// The rows for each student and each of so many `questions`. `order` has the students' positions
/// in `owners`, in the order of the gradebook. Several answers to one question come by
/// [`Preference`].
pub(super) fn slots<'a>(
    owners: &'a Owners<'a>,
    order: &[usize],
    questions: usize,
) -> Vec<Slot<'a>> {
    let has_student = |owned: &&OwnedFile<'_>| owned.student.is_some();
    let mut files: Vec<&OwnedFile<'_>> = owners.files.iter().filter(has_student).collect();
    files.par_sort_by(|a, b| {
        let by_student = a.student.cmp(&b.student);
        by_student.then_with(|| Preference::of(a).cmp(&Preference::of(b)))
    });
    let mut slots = Vec::with_capacity(order.len() * questions);
    for (student, &owner) in order.iter().enumerate() {
        let own_files = files_of(owner, &files);
        for question in 0..questions {
            let place = Place { student, question };
            let mut is_answered = false;
            for &owned in own_files {
                if owned.matched.questions.contains(&question) {
                    let answer = Some(owned);
                    slots.push(Slot { place, answer });
                    is_answered = true;
                }
            }
            if !is_answered {
                let answer = own_files
                    .iter()
                    .copied()
                    .find(|owned| may_hide_answer(owned));
                slots.push(Slot { place, answer });
            }
        }
    }
    slots
}

/// One student's files, out of a list that is sorted by student.
fn files_of<'s, 'a>(student: usize, files: &'s [&'a OwnedFile<'a>]) -> &'s [&'a OwnedFile<'a>] {
    let start = files.partition_point(|owned| owned.student < Some(student));
    let rest = &files[start..];
    let own = rest
        .iter()
        .take_while(|owned| owned.student == Some(student));
    &rest[..own.count()]
}

/// An answer may be in a zip that would not open, so it is not called missing.
fn may_hide_answer(owned: &OwnedFile<'_>) -> bool {
    owned.file.is_broken_zip() && owned.matched.questions.is_empty()
}

/// Orders a student's files by how likely each is to be the answer that they meant. The fields are
/// compared in turn, and less is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Preference<'a> {
    /// Whether it is not named as an automaton is. Text beside one is mostly a remark on it.
    may_be_note: bool,
    /// By lateness, upload and copy.
    recency: Reverse<(bool, (u64, u8))>,
    questions_matched: usize,
    distance: usize,
    path_length: usize,
    path: &'a str,
}

impl<'a> Preference<'a> {
    fn of(owned: &OwnedFile<'a>) -> Self {
        let path = &owned.file.path;
        Self {
            may_be_note: Format::from_extension(path).is_none(),
            recency: Reverse((owned.is_late, owned.order)),
            questions_matched: owned.matched.questions.len(),
            distance: owned.matched.distance,
            path_length: path.len(),
            path,
        }
    }
}
