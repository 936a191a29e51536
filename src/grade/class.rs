//! Grading a whole class: every answer in parallel, and then what only the class as a whole shows.

use std::sync::Arc;

use rayon::prelude::*;

use super::answer_key::AnswerKey;
use super::assignment::{Assignment, Credit};
use super::files::File;
use super::gradebook::{
    Gradebook, Group, Mark, Mismatch, Problem, QuestionSummary, Student, Verdict, counted,
    split_by_student, total,
};
use super::groups::{GroupState, dissent, make_groups};
use super::judge::{Judge, Judged, Remark};
use super::layout::Holds;
use super::matching::Matcher;
use super::names::natural_order;
use super::owners::Owners;
use super::slots::{Slot, slots};
use super::submissions::Submissions;
use crate::error::{Error, Result};
use crate::text::count;

/// The most answers that a thread takes at once, so that a slow one holds up few others.
const ANSWERS_PER_TASK: usize = 64;

impl Assignment {
    /// Grades the submissions, on the threads of the current `rayon` pool. The result does not
    /// depend on their number.
    ///
    /// It fails if a reference cannot be read, or if there is no student. A bad answer only gets a
    /// bad mark.
    pub fn grade(&self, submissions: &Submissions) -> Result<Gradebook> {
        self.validate()?;
        let class = Class::new(self, submissions)?;
        let mut judged = class.judge_all();
        choose_counted(&mut judged);
        let groups = make_groups(&mut judged.marks, &judged.groups);

        let mut warnings = submissions.warnings.clone();
        warnings.extend_from_slice(&class.owners.warnings);
        warnings.extend(class.question_warnings(&judged.marks, &groups));
        warnings.extend(class.answer_warnings(&judged));
        Ok(Gradebook {
            title: self.title.clone(),
            credit: self.credit,
            layout: class.owners.layout.clone(),
            questions: class.judges.iter().map(question_summary).collect(),
            students: class.students(&judged.marks),
            mismatches: class.mismatches(&judged),
            submissions: judged.marks,
            groups,
            warnings,
            roster: submissions.roster.clone(),
        })
    }
}

/// An assignment with its references read and its students found.
struct Class<'a> {
    assignment: &'a Assignment,
    /// One for each question.
    judges: Vec<Judge<'a>>,
    owners: Owners<'a>,
    /// The students' positions in `owners`, sorted by name as the gradebook is.
    order: Vec<usize>,
}

/// Each field of [`Judged`], for every row of the gradebook.
struct JudgedClass {
    marks: Vec<Mark>,
    groups: Vec<Option<Arc<GroupState>>>,
    remarks: Vec<Option<Remark>>,
}

impl<'a> Class<'a> {
    fn new(assignment: &'a Assignment, submissions: &'a Submissions) -> Result<Self> {
        let mut judges = Vec::new();
        for question in &assignment.questions {
            judges.push(Judge::new(AnswerKey::new(assignment, question)?));
        }
        let inspect = |file: &File| inspect(file, &judges);
        let owners = Owners::find(submissions, &Matcher::new(&assignment.questions)?, &inspect)?;
        let students = &owners.students;
        if students.is_empty() {
            let Some(first) = owners.files.first() else {
                return Err(Error::usage("there are no submissions"));
            };
            return Err(Error::usage(format!(
                "no file's name matches a question; the first is {}",
                first.file.path
            )));
        }
        let mut order: Vec<usize> = (0..students.len()).collect();
        order.par_sort_by(|&a, &b| {
            natural_order(&students[a].person.name, &students[b].person.name)
        });
        Ok(Self {
            assignment,
            judges,
            owners,
            order,
        })
    }

    fn judge_all(&self) -> JudgedClass {
        // Marks are large, so the threads write them straight into the list that is returned.
        let (marks, (groups, remarks)) = slots(&self.owners, &self.order, self.judges.len())
            .par_iter()
            .enumerate()
            .with_max_len(ANSWERS_PER_TASK)
            .map(|(position, slot)| self.judge(slot, position))
            .map(|judged| (judged.mark, (judged.group, judged.remark)))
            .unzip();
        JudgedClass {
            marks,
            groups,
            remarks,
        }
    }

    /// Judges one row, and writes on its mark whose it is.
    fn judge(&self, slot: &Slot<'_>, position: usize) -> Judged {
        let judge = &self.judges[slot.place.question];
        let student = &self.owners.students[self.order[slot.place.student]];
        let mut judged = match slot.answer {
            Some(answer) => judge.judge(answer, position),
            None => Judged::from(Mark::new(Verdict::Missing)),
        };
        let mark = &mut judged.mark;
        mark.student = student.person.name.clone();
        mark.question = judge.key.question.name.clone();
        mark.place = slot.place;
        if let Some(answer) = slot.answer {
            mark.file = Some(answer.file.path.clone());
            mark.late = answer.is_late;
        }
        judged
    }

    fn students(&self, marks: &[Mark]) -> Vec<Student> {
        let mut students = Vec::with_capacity(self.order.len());
        for (&owner, own_marks) in self.order.iter().zip(split_by_student(marks)) {
            let member = &self.owners.students[owner];
            students.push(Student {
                name: member.person.name.clone(),
                id: member.person.id.clone(),
                score: total(counted(own_marks).map(|mark| mark.score)),
                undecided: counted(own_marks).filter(|mark| mark.is_unmarked()).count(),
                on_roster: member.on_roster,
            });
        }
        students
    }

    /// The doubts about each question's reference.
    fn question_warnings(&self, marks: &[Mark], groups: &[Group]) -> Vec<String> {
        let mut warnings = Vec::new();
        for (question, judge) in self.judges.iter().enumerate() {
            let own = judge.key.warnings().into_iter();
            for warning in own.chain(dissent(question, marks, groups)) {
                warnings.push(match &judge.key.question.name {
                    Some(name) => format!("{name}: {warning}"),
                    None => warning,
                });
            }
        }
        warnings
    }

    /// How many answers lost marks for a reason that the instructor may want to undo.
    fn answer_warnings(&self, judged: &JudgedClass) -> Vec<String> {
        let mut warnings = Vec::new();
        for (remark, text) in [
            (Remark::RightAsLists, "would be right with --labels list"),
            (
                Remark::RightWithReadings,
                "would be right with --accept-readings",
            ),
            (
                Remark::AlphabetAssumed,
                "had Σ read as the reference's symbols; if there are more, give the alphabet",
            ),
        ] {
            let remarked = judged.remarks.iter().filter(|&&own| own == Some(remark));
            match remarked.count() {
                0 => {}
                number => warnings.push(format!("{} {text}", count(number, "answer"))),
            }
        }
        let is_unmeasured =
            |mark: &&Mark| mark.verdict == Verdict::Different && mark.similarity.is_none();
        let unmeasured = judged.marks.iter().filter(is_unmeasured).count();
        if unmeasured > 0 && self.assignment.credit == Credit::Similarity {
            let answers = count(unmeasured, "wrong answer");
            warnings.push(format!("{answers} got no similarity, and so no credit"));
        }
        warnings
    }

    fn mismatches(&self, judged: &JudgedClass) -> Vec<Mismatch> {
        let student_name = |student: usize| self.owners.students[student].person.name.clone();
        let question_name = |&question: &usize| self.assignment.questions[question].name.clone();
        let mut mismatches = Vec::new();
        for owned in &self.owners.files {
            let questions = &owned.matched.questions;
            let problem = match questions.len() {
                0 if owned.is_misplaced => Problem::NoStudent,
                0 => Problem::NoQuestion,
                1 => continue,
                _ => Problem::SeveralQuestions,
            };
            mismatches.push(Mismatch {
                file: owned.file.path.clone(),
                student: owned.student.map(student_name),
                problem,
                questions: questions.iter().filter_map(question_name).collect(),
            });
        }
        for (mark, remark) in judged.marks.iter().zip(&judged.remarks) {
            let problem = match remark {
                _ if mark.counted => continue,
                Some(Remark::Note) => Problem::Note,
                _ => Problem::NotCounted,
            };
            mismatches.push(Mismatch {
                file: mark.file.clone().unwrap_or_default(),
                student: Some(mark.student.clone()),
                problem,
                questions: Vec::from_iter(mark.question.clone()),
            });
        }
        mismatches.sort_by(|a, b| {
            let by_problem = a.problem.cmp(&b.problem);
            by_problem.then_with(|| natural_order(&a.file, &b.file))
        });
        mismatches
    }
}

/// The most that any question makes of a file. It is read again only while none has seen an answer.
fn inspect(file: &File, judges: &[Judge<'_>]) -> Holds {
    let mut most = Holds::Note;
    for judge in judges {
        most = most.max(judge.inspect(file));
        if most == Holds::Answer {
            break;
        }
    }
    most
}

fn question_summary(judge: &Judge<'_>) -> QuestionSummary {
    QuestionSummary {
        name: judge.key.question.name.clone(),
        points: judge.key.question.points,
        picture: judge.key.picture(),
    }
}

/// Of a student's answers to a question, the first that can be read counts, or else the first that
/// is no note. Taking the best would reward guessing.
fn choose_counted(judged: &mut JudgedClass) {
    let mut start = 0;
    for rivals in judged.marks.chunk_by_mut(|a, b| a.place == b.place) {
        let remarks = &judged.remarks[start..start + rivals.len()];
        let readable = rivals
            .iter()
            .position(|mark| mark.verdict != Verdict::Error);
        let no_note = remarks.iter().position(|&own| own != Some(Remark::Note));
        let chosen = readable.or(no_note).unwrap_or(0);
        for (index, mark) in rivals.iter_mut().enumerate() {
            mark.counted = index == chosen;
        }
        start += rivals.len();
    }
}
