//! A [`Gradebook`] for people and for other programs. This file has the phrases that the reports
//! share.

mod html;
mod json;
mod sheet;
mod student;
mod terminal;

use crate::alphabet::Word;
use crate::grade::{Gradebook, Group, Mark, Mismatch, Problem, Verdict};
use crate::question::Outcome;
use crate::text::{count, printable, quote};

/// The most steps of a path that are shown, and the most states in a step.
const STEPS: usize = 40;
const STATES: usize = 12;

/// The marks and the groups of one question.
struct Section<'a> {
    marks: Vec<&'a Mark>,
    groups: Vec<&'a Group>,
}

impl<'a> Section<'a> {
    fn all(gradebook: &'a Gradebook) -> Vec<Self> {
        let mut all: Vec<_> = gradebook
            .questions
            .iter()
            .map(|_| Self {
                marks: Vec::new(),
                groups: Vec::new(),
            })
            .collect();
        gradebook
            .submissions
            .iter()
            .for_each(|mark| all[mark.place.1].marks.push(mark));
        gradebook.groups.iter().for_each(|g| {
            all[gradebook.submissions[g.members[0]].place.1]
                .groups
                .push(g)
        });
        all
    }

    /// How many of the marks that count have each standing.
    fn tally(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let with = |word| {
            self.marks
                .iter()
                .filter(|mark| mark.counted && standing(mark) == word)
                .count()
        };
        STANDINGS
            .into_iter()
            .map(move |word| (word, with(word)))
            .filter(|&(_, number)| number > 0)
    }

    /// "5 right, 2 wrong, 1 missing".
    fn summary(&self) -> String {
        self.tally()
            .map(|(word, number)| format!("{number} {word}"))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

const STANDINGS: [&str; 6] = [
    "right",
    "failing a requirement",
    "wrong",
    "undecided",
    "unreadable",
    "missing",
];

fn standing(mark: &Mark) -> &'static str {
    STANDINGS[match mark.verdict {
        Verdict::Same => usize::from(!mark.unmet.is_empty()),
        Verdict::Different => 2,
        Verdict::Undecided => 3,
        Verdict::Error => 4,
        Verdict::Missing => 5,
    }]
}

/// The marks that count, one for each question.
fn counted(marks: &[Mark]) -> impl Iterator<Item = &Mark> {
    marks.iter().filter(|mark| mark.counted)
}

/// "8 students, 3 questions, 10 points".
fn heading(gradebook: &Gradebook) -> String {
    let students = count(gradebook.students.len(), "student");
    format!(
        "{students}, {}, {}",
        count(gradebook.questions.len(), "question"),
        points(gradebook.points())
    )
}

fn points(points: f64) -> String {
    format!("{points} point{}", if points == 1.0 { "" } else { "s" })
}

fn words(words: &[Word]) -> String {
    words
        .iter()
        .map(Word::to_string)
        .collect::<Vec<_>>()
        .join(", ")
}

/// The words that an answer's language gets wrong, each list after its heading.
fn wrong_words(mark: &Mark) -> Vec<(&'static str, String)> {
    let lists = [
        ("wrongly accepts", &mark.wrongly_accepted),
        ("wrongly rejects", &mark.wrongly_rejected),
    ];
    let lists = lists
        .into_iter()
        .filter(|(_, list)| !list.is_empty())
        .map(|(what, list)| (what, words(list)));
    let output = |outcome: &Outcome| match outcome {
        Outcome::Output(output) => Some(output.as_deref().map_or("nothing".to_owned(), quote)),
        _ => None,
    };
    let outputs = mark.witness.as_ref().and_then(|witness| {
        let (wanted, given) = (output(&witness.left)?, output(&witness.right)?);
        Some((
            "wrong output",
            format!(
                "{given} after {}, where it should be {wanted}",
                witness.word
            ),
        ))
    });
    lists.chain(outputs).collect()
}

/// The student's own states along the witness: `on "ab": q0 -a-> q1 -b-> {q1, q2}`.
fn path(mark: &Mark) -> Option<String> {
    let word = &mark.witness.as_ref()?.word;
    let states = |states: &Vec<String>| {
        let more = (states.len() > STATES).then_some("…".into());
        let names: Vec<_> = states
            .iter()
            .take(STATES)
            .map(|name| printable(name))
            .chain(more)
            .collect();
        match &names[..] {
            [] => "stuck".to_owned(),
            [only] => only.to_string(),
            _ => format!("{{{}}}", names.join(", ")),
        }
    };
    let length = mark
        .path
        .iter()
        .position(Vec::is_empty)
        .map_or(mark.path.len(), |stuck| stuck + 1);
    let first = length.saturating_sub(STEPS + 1);
    let mut out = format!(
        "on {word}: {}{}",
        if first > 0 { "… " } else { "" },
        states(mark.path.get(first)?)
    );
    for (symbol, after) in word.symbols()[first..]
        .iter()
        .zip(&mark.path[first + 1..length])
    {
        out += &format!(" -{}-> {}", printable(&symbol.to_string()), states(after));
    }
    Some(out)
}

/// Why an answer was not judged, or which requirements it fails.
fn troubles(mark: &Mark) -> impl Iterator<Item = &String> {
    mark.error.iter().chain(&mark.reason).chain(&mark.unmet)
}

/// What is the matter with a file's name.
fn problem(mismatch: &Mismatch) -> String {
    match (mismatch.problem, &mismatch.questions[..]) {
        (Problem::NoQuestion, _) => "matches no question, so it was not graded".to_owned(),
        (Problem::SeveralQuestions, names) => {
            format!("matches {}, and was graded for each", names.join(" and "))
        }
        (Problem::NotCounted, [name]) => {
            format!("is a second answer to {name}, and does not count")
        }
        (Problem::NotCounted, _) => "is a second answer, and does not count".to_owned(),
    }
}

/// "3 answers, wrong, similarity 0.83".
fn group_title(group: &Group, leader: &Mark) -> String {
    let standing = match (group.verdict, leader.similarity) {
        (Verdict::Same, _) => "the reference's language".to_owned(),
        (_, Some(similarity)) => format!("wrong, similarity {similarity}"),
        (_, None) => "wrong".to_owned(),
    };
    format!("{}, {standing}", count(group.members.len(), "answer"))
}
