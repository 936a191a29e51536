//! The result of grading. Serialised, these types are the JSON that the command prints.

use std::sync::Arc;

use serde::Serialize;

use super::assignment::Credit;
use super::picture::Picture;
use super::roster::Roster;
use crate::alphabet::Word;
use crate::question::Witness;
use crate::text::keywords;

keywords! {
    /// What became of one answer.
    pub enum Verdict as "verdict" {
        /// It has the reference's language.
        Same = "same",
        /// It does not, and there is a witness.
        Different = "different",
        /// A limit was reached.
        Undecided = "undecided",
        /// It cannot be read, or is not the right kind of thing.
        Error = "error",
        /// There is none.
        Missing = "missing",
    }
}

keywords! {
    /// Why a file's name needs a look.
    pub enum Problem as "problem" {
        /// It fits no question, so the file was not graded.
        NoQuestion = "no-question",
        /// It fits several, and the file was graded for each.
        SeveralQuestions = "several-questions",
        /// The student has another answer to the same question, and that one counts.
        NotCounted = "not-counted",
        /// The file is prose, and the student has another that counts.
        Note = "note",
        /// It has no student where the layout has one, so the file was not graded.
        NoStudent = "no-student",
    }
}

/// The marks of a class.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Gradebook {
    /// The assignment's title.
    pub title: Option<String>,
    /// What a wrong answer earned.
    pub credit: Credit,
    /// How the students were found: each kind of export or pattern of paths, the commonest first.
    pub layout: Vec<String>,
    /// The questions, in order.
    pub questions: Vec<QuestionSummary>,
    /// Every student, by name.
    pub students: Vec<Student>,
    /// At least one mark for each student and question, in that order.
    pub submissions: Vec<Mark>,
    /// The answers with one language, by question and then largest first.
    pub groups: Vec<Group>,
    /// The files that matched no question, or matched twice.
    pub mismatches: Vec<Mismatch>,
    /// What the instructor should know before trusting the marks.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) roster: Option<Arc<Roster>>,
}

impl Gradebook {
    /// What right answers to all the questions earn.
    pub fn points(&self) -> f64 {
        total(self.questions.iter().map(|question| question.points))
    }

    /// Each student with their marks.
    pub fn by_student(&self) -> impl Iterator<Item = (&Student, &[Mark])> {
        self.students
            .iter()
            .zip(split_by_student(&self.submissions))
    }

    /// The mark that stands for a group in reports.
    pub(crate) fn leader(&self, group: &Group) -> &Mark {
        &self.submissions[group.members[0]]
    }

    /// The marks of a group, with its leader first.
    pub(crate) fn members(&self, group: &Group) -> impl Iterator<Item = &Mark> {
        group
            .members
            .iter()
            .map(|&member| &self.submissions[member])
    }
}

/// Each student's marks, out of those of a class in the order of [`Gradebook::submissions`].
pub(super) fn split_by_student(marks: &[Mark]) -> impl Iterator<Item = &[Mark]> {
    marks.chunk_by(|a, b| a.place.student == b.place.student)
}

/// The marks that count. A student has one for each question.
pub(crate) fn counted(marks: &[Mark]) -> impl Iterator<Item = &Mark> {
    marks.iter().filter(|mark| mark.counted)
}

/// A sum of marks, without the noise of binary fractions.
pub(super) fn total(scores: impl Iterator<Item = f64>) -> f64 {
    // `sum` starts from a negative zero, which would be printed.
    let sum = scores.fold(0.0, |sum, score| sum + score);
    (sum * 1e6).round() / 1e6
}

/// One question of a [`Gradebook`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct QuestionSummary {
    /// The name, which marks and groups refer to.
    pub name: Option<String>,
    /// What a right answer earns.
    pub points: f64,
    /// The reference, to be drawn.
    #[serde(skip)]
    pub(crate) picture: Option<Picture>,
}

/// One student of a [`Gradebook`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Student {
    /// The name. If two students share one, an id or a folder is added in brackets.
    pub name: String,
    /// The id that the roster or the export gives, if any.
    pub id: Option<String>,
    /// The sum of the scores that count.
    pub score: f64,
    /// How many of those are [left to the instructor](Mark::is_unmarked), and so are not in the sum.
    /// JSON has it only if there are any.
    #[serde(skip_serializing_if = "is_zero")]
    pub undecided: usize,
    /// A position among the roster's students.
    #[serde(skip)]
    pub(crate) on_roster: Option<usize>,
}

fn is_zero(number: &usize) -> bool {
    *number == 0
}

/// The judgement of one answer to one question.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mark {
    /// The student's name.
    pub student: String,
    /// The question's name.
    pub question: Option<String>,
    /// The file's path, in which a zip counts as a folder. Nothing if the answer is missing.
    pub file: Option<String>,
    /// What was found.
    pub verdict: Verdict,
    /// The points earned.
    pub score: f64,
    /// False if another of the student's answers to this question counts instead.
    pub counted: bool,
    /// Whether the export marks it as late.
    pub late: bool,
    /// One minus the mean share of words that it gets wrong, over short lengths. It is 1 only for a
    /// right answer.
    pub similarity: Option<f64>,
    /// The least word that it gets wrong. The left side is the reference.
    pub witness: Option<Witness>,
    /// The student's own states at the start and after each symbol of the witness. Empty for an
    /// expression.
    pub path: Vec<Vec<String>>,
    /// The least words that it accepts and should reject.
    pub wrongly_accepted: Vec<Word>,
    /// The least words that it rejects and should accept.
    pub wrongly_rejected: Vec<Word>,
    /// A sentence for each requirement that it fails.
    pub unmet: Vec<String>,
    /// The number of its [`Group`].
    pub group: Option<usize>,
    /// What would make it right, for the instructor.
    pub hint: Option<String>,
    /// The same for the student: it says where to look, but not what the repair is.
    pub student_hint: Option<String>,
    /// What the student may not have meant, and what could not be worked out.
    pub warnings: Vec<String>,
    /// Why the verdict is undecided.
    pub reason: Option<String>,
    /// Why the verdict is an error.
    pub error: Option<String>,
    #[serde(skip)]
    pub(crate) place: Place,
}

/// Where a mark belongs: positions in [`Gradebook::students`] and [`Gradebook::questions`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) student: usize,
    pub(crate) question: usize,
}

impl Mark {
    /// A mark of nobody's, for no points.
    pub(super) fn new(verdict: Verdict) -> Self {
        Self {
            student: String::new(),
            question: None,
            file: None,
            verdict,
            score: 0.0,
            counted: true,
            late: false,
            similarity: None,
            witness: None,
            path: Vec::new(),
            wrongly_accepted: Vec::new(),
            wrongly_rejected: Vec::new(),
            unmet: Vec::new(),
            group: None,
            hint: None,
            student_hint: None,
            warnings: Vec::new(),
            reason: None,
            error: None,
            place: Place::default(),
        }
    }

    /// Whether it has the reference's language and meets every requirement.
    pub fn is_right(&self) -> bool {
        self.verdict == Verdict::Same && self.unmet.is_empty()
    }

    /// Whether its score of zero is no judgement: it is undecided, and meets every requirement.
    pub fn is_unmarked(&self) -> bool {
        self.verdict == Verdict::Undecided && self.unmet.is_empty()
    }
}

/// The answers to one question that have one language.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Group {
    /// Its number, counted from 1 through all the questions.
    pub group: usize,
    /// The question's name.
    pub question: Option<String>,
    /// Whether the language is the reference's.
    pub verdict: Verdict,
    /// The positions of its marks in [`Gradebook::submissions`]. The first stands for the group in
    /// reports.
    pub members: Vec<usize>,
    /// The first member's automaton, to be drawn.
    #[serde(skip)]
    pub(crate) picture: Option<Picture>,
}

/// A file that matched no question, or matched twice.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// The file's path.
    pub file: String,
    /// Whose it is, if that is known.
    pub student: Option<String>,
    /// What is the matter.
    pub problem: Problem,
    /// The questions concerned.
    pub questions: Vec<String>,
}
