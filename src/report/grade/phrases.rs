//! The phrases that the reports share.

use crate::alphabet::Word;
use crate::grade::{Gradebook, Group, Mark, Mismatch, Problem, Student, Verdict};
use crate::question::Outcome;
use crate::text::{count, printable, quote};

/// The most steps of a path that are shown, and the most states in a step.
const MAX_STEPS: usize = 40;
const MAX_STATES: usize = 12;

/// The most patterns of a layout that are shown.
const MAX_SHAPES: usize = 3;

/// "8 students, 3 questions, 10 points".
pub(super) fn heading(gradebook: &Gradebook) -> String {
    let students = count(gradebook.students.len(), "student");
    let questions = count(gradebook.questions.len(), "question");
    format!("{students}, {questions}, {}", points(gradebook.points()))
}

/// The commonest ways in which the students were found. Nothing if they were named outright.
pub(super) fn layout(gradebook: &Gradebook) -> Option<String> {
    let shapes = &gradebook.layout;
    let mut text = shapes[..shapes.len().min(MAX_SHAPES)].join(", ");
    if shapes.len() > MAX_SHAPES {
        text += &format!(" and {} more", shapes.len() - MAX_SHAPES);
    }
    (!shapes.is_empty()).then(|| printable(&text).into_owned())
}

/// A score for people. One that the instructor has yet to give is `?`.
pub(super) fn score(mark: &Mark) -> String {
    if mark.is_unmarked() {
        return "?".to_owned();
    }
    mark.score.to_string()
}

/// "7", or "4+?" while a score is missing from it.
pub(super) fn total(student: &Student) -> String {
    match student.undecided {
        0 => student.score.to_string(),
        _ if student.score == 0.0 => "?".to_owned(),
        _ => format!("{}+?", student.score),
    }
}

/// "1 point", "2.5 points".
pub(super) fn points(points: f64) -> String {
    let ending = if points == 1.0 { "" } else { "s" };
    format!("{points} point{ending}")
}

pub(super) fn word_list(words: &[Word]) -> String {
    let words: Vec<String> = words.iter().map(Word::to_string).collect();
    words.join(", ")
}

/// The words that an answer's language gets wrong, each list after its heading.
pub(super) fn wrong_words(mark: &Mark) -> Vec<(&'static str, String)> {
    let mut lists = Vec::new();
    if !mark.wrongly_accepted.is_empty() {
        lists.push(("wrongly accepts", word_list(&mark.wrongly_accepted)));
    }
    if !mark.wrongly_rejected.is_empty() {
        lists.push(("wrongly rejects", word_list(&mark.wrongly_rejected)));
    }
    if let Some(witness) = &mark.witness
        && let Outcome::Output(wanted) = &witness.left
        && let Outcome::Output(given) = &witness.right
    {
        let wanted = wanted.as_deref().map_or("nothing".to_owned(), quote);
        let given = given.as_deref().map_or("nothing".to_owned(), quote);
        let word = &witness.word;
        let text = format!("{given} after {word}, where it should be {wanted}");
        lists.push(("wrong output", text));
    }
    lists
}

/// The student's own states along the witness: `on "ab": q0 -a-> q1 -b-> {q1, q2}`.
pub(super) fn path(mark: &Mark) -> Option<String> {
    let word = &mark.witness.as_ref()?.word;
    // The path ends where it gets stuck. A long one loses its beginning.
    let last = match mark.path.iter().position(Vec::is_empty) {
        Some(stuck) => stuck,
        None => mark.path.len().checked_sub(1)?,
    };
    let first = last.saturating_sub(MAX_STEPS);
    let mut out = format!("on {word}: ");
    if first > 0 {
        out += "… ";
    }
    out += &state_set(&mark.path[first]);
    let symbols = &word.symbols()[first..];
    for (symbol, after) in symbols.iter().zip(&mark.path[first + 1..=last]) {
        let symbol = symbol.to_string();
        out += &format!(" -{}-> {}", printable(&symbol), state_set(after));
    }
    Some(out)
}

/// `q1`, `{q1, q2}` or `stuck`.
fn state_set(states: &[String]) -> String {
    match states {
        [] => "stuck".to_owned(),
        [only] => printable(only).into_owned(),
        _ => {
            let shown = states.iter().take(MAX_STATES);
            let mut names: Vec<_> = shown.map(|name| printable(name)).collect();
            if states.len() > MAX_STATES {
                names.push("…".into());
            }
            format!("{{{}}}", names.join(", "))
        }
    }
}

/// Why an answer was not judged, or which requirements it fails.
pub(super) fn troubles(mark: &Mark) -> Vec<&str> {
    let troubles = mark.error.iter().chain(&mark.reason).chain(&mark.unmet);
    troubles.map(String::as_str).collect()
}

/// What is the matter with a file's name.
pub(super) fn problem(mismatch: &Mismatch) -> String {
    match (mismatch.problem, &mismatch.questions[..]) {
        (Problem::NoQuestion, _) => "matches no question, so it was not graded".to_owned(),
        (Problem::SeveralQuestions, names) => {
            format!("matches {}, and was graded for each", names.join(" and "))
        }
        (Problem::NotCounted, [name]) => {
            format!("is a second answer to {name}, and does not count")
        }
        (Problem::NoStudent, _) => "does not fit the layout, so it was not graded".to_owned(),
        (Problem::Note, _) => "is a note, and does not count".to_owned(),
        (Problem::NotCounted, _) => "is a second answer, and does not count".to_owned(),
    }
}

/// "3 answers, wrong, similarity 0.83".
pub(super) fn group_title(group: &Group, leader: &Mark) -> String {
    let answers = count(group.members.len(), "answer");
    match (group.verdict, leader.similarity) {
        (Verdict::Same, _) => format!("{answers}, the reference's language"),
        (_, Some(similarity)) => format!("{answers}, wrong, similarity {similarity}"),
        (_, None) => format!("{answers}, wrong"),
    }
}
