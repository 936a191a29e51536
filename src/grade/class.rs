//! Grading a whole class: every answer in parallel, and then what only the class as a whole shows.

use std::cmp::{Ordering, Reverse};
use std::sync::{Arc, PoisonError};

use hashbrown::HashMap;
use rayon::prelude::*;

use super::files::{Content, is_zip};
use super::gradebook::total;
use super::judge::{Judge, Shared};
use super::matching::Matcher;
use super::owners::{Owned, Owners};
use super::{
    Assignment, Credit, Gradebook, Group, Mark, Mismatch, Problem, QuestionSummary, Student,
    Submissions, Verdict,
};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::text::count;

/// Fewer answers than this are not a class that agrees.
const QUORUM: usize = 3;

/// One row of the gradebook, before it is judged.
struct Slot<'a> {
    student: usize,
    question: usize,
    answer: Option<&'a Owned<'a>>,
}

impl Assignment {
    /// Grades the submissions, on the threads of the current `rayon` pool. The result does not
    /// depend on their number.
    ///
    /// It fails if a reference cannot be read, or if there is no student. A bad answer only gets a
    /// bad mark.
    pub fn grade(&self, submissions: &Submissions) -> Result<Gradebook> {
        self.validate()?;
        let judges: Vec<Judge<'_>> = self
            .questions
            .iter()
            .map(|q| Judge::new(self, q))
            .collect::<Result<_>>()?;
        let owners = Owners::find(submissions, &Matcher::new(&self.questions)?);
        if owners.students.is_empty() {
            return Err(Error::usage(match owners.files.first() {
                Some(first) => format!(
                    "no file's name matches a question; the first is {}",
                    first.file.path
                ),
                None => "there are no submissions".to_owned(),
            }));
        }
        let mut order: Vec<usize> = (0..owners.students.len()).collect();
        order.par_sort_by(|&a, &b| natural(&owners.students[a].name, &owners.students[b].name));
        let slots = slots(&owners, &order, judges.len());

        let judge = |(rank, slot): (usize, &Slot<'_>)| {
            let mut judged = match slot.answer {
                Some(answer) => judges[slot.question].judge(answer.file, rank),
                None => Mark::new(Verdict::Missing).into(),
            };
            let mark = &mut judged.mark;
            mark.student = owners.students[order[slot.student]].name.clone();
            mark.question = self.questions[slot.question].name.clone();
            mark.file = slot.answer.map(|answer| answer.file.path.clone());
            mark.late = slot.answer.is_some_and(|answer| answer.is_late);
            mark.place = (slot.student, slot.question);
            (judged.mark, (judged.shared, judged.is_right_as_lists))
        };
        let (mut marks, (shared, as_lists)): (Vec<Mark>, (Vec<_>, Vec<bool>)) = slots
            .par_iter()
            .enumerate()
            .with_max_len(64)
            .map(judge)
            .unzip();

        choose_counted(&mut marks);
        let groups = groups(&mut marks, &shared);
        let student = |(&number, marks): (&usize, &[Mark])| {
            let (person, counted) = (
                &owners.students[number],
                marks.iter().filter(|mark| mark.counted),
            );
            Student {
                name: person.name.clone(),
                id: person.id.clone(),
                score: total(counted.map(|mark| mark.score)),
            }
        };
        let summary = |(question, judge): (&super::Question, &Judge<'_>)| QuestionSummary {
            name: question.name.clone(),
            points: question.points,
            picture: judge.picture(),
        };
        let mut warnings = [&submissions.warnings[..], &owners.warnings].concat();
        for (index, (question, judge)) in self.questions.iter().zip(&judges).enumerate() {
            let prefix = question
                .name
                .as_ref()
                .map(|name| format!("{name}: "))
                .unwrap_or_default();
            let own = judge
                .warnings()
                .into_iter()
                .chain(dissent(index, &marks, &groups));
            warnings.extend(own.map(|warning| format!("{prefix}{warning}")));
        }
        if let number @ 1.. = as_lists.iter().filter(|&&is_right| is_right).count() {
            warnings.push(format!(
                "{} would be right with --labels list",
                count(number, "answer")
            ));
        }
        let is_unmeasured =
            |mark: &&Mark| mark.verdict == Verdict::Different && mark.similarity.is_none();
        if let (Credit::Similarity, number @ 1..) =
            (self.credit, marks.iter().filter(is_unmeasured).count())
        {
            warnings.push(format!(
                "{} got no similarity, and so no credit",
                count(number, "wrong answer")
            ));
        }
        Ok(Gradebook {
            title: self.title.clone(),
            credit: self.credit,
            questions: self.questions.iter().zip(&judges).map(summary).collect(),
            students: order
                .iter()
                .zip(marks.chunk_by(|a, b| a.place.0 == b.place.0))
                .map(student)
                .collect(),
            mismatches: self.mismatches(&owners, &marks),
            submissions: marks,
            groups,
            warnings,
        })
    }

    fn mismatches(&self, owners: &Owners<'_>, marks: &[Mark]) -> Vec<Mismatch> {
        let misnamed = owners
            .files
            .iter()
            .filter(|owned| owned.matched.questions.len() != 1)
            .map(|owned| Mismatch {
                file: owned.file.path.clone(),
                student: owned
                    .student
                    .map(|student| owners.students[student].name.clone()),
                problem: if owned.matched.questions.is_empty() {
                    Problem::NoQuestion
                } else {
                    Problem::SeveralQuestions
                },
                questions: owned
                    .matched
                    .questions
                    .iter()
                    .filter_map(|&index| self.questions[index].name.clone())
                    .collect(),
            });
        let spare = marks
            .iter()
            .filter(|mark| !mark.counted)
            .map(|mark| Mismatch {
                file: mark.file.clone().unwrap_or_default(),
                student: Some(mark.student.clone()),
                problem: Problem::NotCounted,
                questions: Vec::from_iter(mark.question.clone()),
            });
        let mut mismatches: Vec<Mismatch> = misnamed.chain(spare).collect();
        mismatches.sort_by(|a, b| {
            a.problem
                .cmp(&b.problem)
                .then_with(|| natural(&a.file, &b.file))
        });
        mismatches
    }
}

/// The rows for each student in `order` and each question. Several answers to one come best first:
/// those named as automata are (a one-line note reads as an expression), then the latest upload,
/// then the closest name.
fn slots<'a>(owners: &'a Owners<'a>, order: &[usize], questions: usize) -> Vec<Slot<'a>> {
    let mut files: Vec<&Owned<'_>> = owners
        .files
        .iter()
        .filter(|owned| owned.student.is_some())
        .collect();
    let rank = |Owned {
                    file,
                    matched,
                    upload,
                    ..
                }: &'a Owned<'a>| {
        let is_note = Format::from_extension(&file.path).is_none();
        (
            is_note,
            Reverse(*upload),
            matched.questions.len(),
            matched.distance,
            file.path.len(),
            &file.path,
        )
    };
    files.par_sort_by(|a, b| {
        a.student
            .cmp(&b.student)
            .then_with(|| rank(a).cmp(&rank(b)))
    });
    let mut slots = Vec::with_capacity(order.len() * questions);
    for (student, &number) in order.iter().enumerate() {
        let own = &files[files.partition_point(|owned| owned.student < Some(number))..];
        let own = own
            .iter()
            .copied()
            .take_while(|owned| owned.student == Some(number));
        // The answer may be in a zip that would not open, so it is not called missing.
        let is_sealed = |owned: &&Owned<'_>| {
            matches!(owned.file.content, Content::Failed(_))
                && is_zip(&owned.file.path)
                && owned.matched.questions.is_empty()
        };
        for question in 0..questions {
            let before = slots.len();
            let answers = own
                .clone()
                .filter(|owned| owned.matched.questions.contains(&question));
            slots.extend(answers.map(|answer| Slot {
                student,
                question,
                answer: Some(answer),
            }));
            if slots.len() == before {
                slots.push(Slot {
                    student,
                    question,
                    answer: own.clone().find(is_sealed),
                });
            }
        }
    }
    slots
}

/// Of a student's answers to a question, the first that can be read counts. Taking the best would
/// reward guessing.
fn choose_counted(marks: &mut [Mark]) {
    for rivals in marks.chunk_by_mut(|a, b| a.place == b.place) {
        let chosen = rivals
            .iter()
            .position(|mark| mark.verdict != Verdict::Error)
            .unwrap_or(0);
        rivals
            .iter_mut()
            .enumerate()
            .for_each(|(index, mark)| mark.counted = index == chosen);
    }
}

/// Makes the groups, and gives each mark its group's number.
fn groups(marks: &mut [Mark], shared: &[Option<Arc<Shared>>]) -> Vec<Group> {
    let mut members: HashMap<*const Shared, (&Shared, Vec<usize>)> = HashMap::new();
    for (index, shared) in shared
        .iter()
        .enumerate()
        .filter_map(|(index, shared)| Some((index, shared.as_ref()?)))
    {
        members
            .entry(Arc::as_ptr(shared))
            .or_insert((shared, Vec::new()))
            .1
            .push(index);
    }
    let mut members: Vec<_> = members.into_values().collect();
    members.sort_by_key(|(_, members)| {
        (
            marks[members[0]].place.1,
            Reverse(members.len()),
            members[0],
        )
    });
    let group = |(group, (shared, mut members)): (usize, (&Shared, Vec<usize>))| {
        members
            .iter()
            .for_each(|&member| marks[member].group = Some(group));
        let leader = shared
            .leader
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        let ((_, rank), picture) = leader.expect("every member of a group stands for leader");
        let place = members.partition_point(|&member| member < rank);
        members[..=place].rotate_right(1);
        Group {
            group,
            question: marks[rank].question.clone(),
            verdict: marks[rank].verdict,
            members,
            picture,
        }
    };
    (1..).zip(members).map(group).collect()
}

/// A warning if more than half of the judged answers to a question have one language that is not
/// the reference's.
fn dissent(question: usize, marks: &[Mark], groups: &[Group]) -> Option<String> {
    let is_judged =
        |mark: &&Mark| mark.counted && matches!(mark.verdict, Verdict::Same | Verdict::Different);
    let judged = marks
        .iter()
        .filter(|mark| mark.place.1 == question)
        .filter(is_judged)
        .count();
    let mut wrong = groups
        .iter()
        .filter(|g| g.verdict == Verdict::Different && marks[g.members[0]].place.1 == question);
    wrong.find_map(|group| {
        let agreeing = group.members.iter().filter(|&&member| marks[member].counted).count();
        let word = &marks[group.members[0]].witness.as_ref()?.word;
        (agreeing >= QUORUM && 2 * agreeing > judged).then(|| {
            format!(
                "{agreeing} of {judged} answers agree with each other but not with the reference (group {}): check \
                 the reference on {word}",
                group.group
            )
        })
    })
}

/// Orders names as people do: whatever their case, and with `student9` before `student10`.
fn natural(a: &str, b: &str) -> Ordering {
    fn pieces(name: &[u8]) -> impl Iterator<Item = (u8, usize)> {
        name.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit())
            .map(|piece| {
                let digit = |number: usize, byte: &u8| {
                    number
                        .saturating_mul(10)
                        .saturating_add(usize::from(byte - b'0'))
                };
                if piece[0].is_ascii_digit() {
                    (b'0', piece.iter().fold(0, digit))
                } else {
                    (piece[0].to_ascii_lowercase(), 0)
                }
            })
    }
    let shared = a
        .bytes()
        .zip(b.bytes())
        .take_while(|(a, b)| a == b && !a.is_ascii_digit())
        .count();
    pieces(&a.as_bytes()[shared..])
        .cmp(pieces(&b.as_bytes()[shared..]))
        .then_with(|| a.cmp(b))
}
