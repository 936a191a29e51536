//! The students of a class, and whose each file is.

use hashbrown::HashSet;

use super::files::File;
use super::layout::{self, Claim, Inspect};
use super::matching::{Matched, Matcher};
use super::students::{Member, Students};
use super::submissions::Submissions;
use super::typed;
use crate::error::Result;
use crate::text::{count, listed};

/// A file with what its path says about it. A team's file is listed once for each member.
#[derive(Clone)]
pub(super) struct OwnedFile<'a> {
    pub(super) file: &'a File,
    /// A position in [`Owners::students`]. Nothing for a stray file.
    pub(super) student: Option<usize>,
    pub(super) matched: Matched,
    /// The part of a typed file that answers its question, if it has answers to several.
    pub(super) excerpt: Option<String>,
    /// Whether it is a stray because it does not fit the layout.
    pub(super) is_misplaced: bool,
    pub(super) is_late: bool,
    /// Greater for a later upload, and then for a later copy.
    pub(super) order: (u64, u8),
}

pub(super) struct Owners<'a> {
    /// No two have the same name.
    pub(super) students: Vec<Member>,
    pub(super) files: Vec<OwnedFile<'a>>,
    /// See [`Gradebook::layout`](super::Gradebook::layout).
    pub(super) layout: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl<'a> Owners<'a> {
    pub(super) fn find(
        submissions: &'a Submissions,
        matcher: &Matcher,
        inspect: Inspect,
    ) -> Result<Self> {
        let roster = submissions.roster.as_deref();
        let (arguments, patterns) = (&submissions.arguments, &submissions.patterns);
        let mut layout = layout::find(arguments, patterns, roster, matcher, inspect)?;

        let mut students = Students::default();
        let mut files = Vec::with_capacity(layout.claims.len());
        for is_late in [false, true] {
            for claim in layout.claims.iter().filter(|own| own.is_late == is_late) {
                if claim.people.is_empty() {
                    add_files(claim, None, matcher, &mut files);
                }
                for person in &claim.people {
                    let student = students.enrol(person, &claim.section, is_late);
                    add_files(claim, Some(student), matcher, &mut files);
                }
            }
        }
        // Those who handed in nothing get a mark too.
        for person in &layout.listed {
            students.enrol(person, "", false);
        }
        if let Some(roster) = roster {
            let positions = students.follow(roster, &mut layout.warnings);
            for file in &mut files {
                file.student = file.student.map(|student| positions[student]);
            }
            layout.warnings.extend(absence_warning(&students, &files));
        }
        Ok(Self {
            students: students.with_distinct_names(),
            files,
            layout: layout.shapes,
            warnings: layout.warnings,
        })
    }
}

/// Names those on the roster who have no file at all.
fn absence_warning(students: &Students, files: &[OwnedFile]) -> Option<String> {
    let present: HashSet<usize> = files.iter().filter_map(|file| file.student).collect();
    let mut absent = Vec::new();
    for (position, member) in students.members.iter().enumerate() {
        if member.on_roster.is_some() && !present.contains(&position) {
            absent.push(&member.person.name);
        }
    }
    let (number, names) = (count(absent.len(), "student"), listed(&absent));
    (!absent.is_empty()).then(|| format!("{number} on the roster handed in nothing: {names}"))
}

/// Adds a claim's file, or each answer in it if they are under their questions' names.
fn add_files<'a>(
    claim: &Claim<'a>,
    student: Option<usize>,
    matcher: &Matcher,
    files: &mut Vec<OwnedFile<'a>>,
) {
    if claim.file.is_folder() {
        return;
    }
    let whole = OwnedFile {
        file: claim.file,
        student,
        matched: claim.matched.clone(),
        excerpt: None,
        is_misplaced: claim.is_misplaced,
        is_late: claim.is_late,
        order: claim.order,
    };
    let mut answers = Vec::new();
    if student.is_some() && claim.matched.questions.len() != 1 {
        answers = typed::answers_by_question(claim.file, matcher);
    }
    if answers.is_empty() {
        files.push(whole);
        return;
    }
    for (question, answer) in answers {
        let mut part = whole.clone();
        part.matched.questions = vec![question];
        // A file that is named after the question is closer.
        part.matched.distance = usize::MAX;
        part.excerpt = Some(answer);
        files.push(part);
    }
}
