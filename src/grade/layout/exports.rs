//! The names that Canvas and Moodle give to what students hand in.

use hashbrown::{HashMap, HashSet};

use super::gradescope::Gradescope;
use crate::grade::names::{stem, without_copy_mark};
use crate::grade::person::{Export, Person};

/// The fewest digits that Canvas's two ids must have between them to settle a folder by themselves.
const CONVINCING_DIGITS: usize = 5;

/// What one file's or folder's name says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Upload<'a> {
    /// Several for a group's submission.
    pub(super) people: Vec<Person>,
    pub(super) is_late: bool,
    /// Greater for a later upload.
    pub(super) number: u64,
    /// The name that the student gave the file, if this one includes it.
    pub(super) original: &'a str,
    /// The id of the question, in a Canvas quiz.
    pub(super) quiz_question: Option<u64>,
}

impl Upload<'_> {
    /// An upload of which nothing is known but who made it.
    pub(super) fn by(people: Vec<Person>) -> Self {
        Self {
            people,
            is_late: false,
            number: 0,
            original: "",
            quiz_question: None,
        }
    }

    /// What reports call the export that it is from.
    pub(super) fn kind(&self) -> &'static str {
        match self.people.first().and_then(|person| person.export) {
            Some(Export::Canvas) if self.quiz_question.is_some() => "a Canvas quiz export",
            Some(Export::Canvas) => "a Canvas export",
            Some(Export::Moodle) => "a Moodle export",
            Some(Export::Gradescope) | None => "a Gradescope export",
        }
    }
}

fn is_id(text: &str) -> bool {
    !text.is_empty() && !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// What a name says if no student would have chosen it.
pub(super) fn distinctive<'a>(name: &'a str, gradescope: &Gradescope) -> Option<Upload<'a>> {
    let listed = || {
        let (people, number) = gradescope.submitters(name)?;
        Some(Upload {
            number,
            ..Upload::by(people)
        })
    };
    moodle(name).or_else(|| canvas_quiz(name)).or_else(listed)
}

/// What each name of a class says if Canvas gave it. A student's own `cs_301_2026_q1.jff` has that
/// shape too, but then other files have the same ids, which Canvas never repeats.
pub(super) fn canvas_names<'a>(names: &[&'a str]) -> Vec<Option<Upload<'a>>> {
    // A short number, such as a question's, is not made an id by the user's before it.
    const LEAST_OWN_ID: u64 = 100;
    let ids = |upload: &Upload| {
        let user_id = upload.people[0].id.clone();
        (
            user_id.filter(|_| upload.number >= LEAST_OWN_ID),
            upload.number,
        )
    };
    let mut uploads: Vec<Option<Upload>> = names.iter().map(|name| canvas(name)).collect();
    let mut first_with_ids = HashMap::new();
    let mut repeated = HashSet::new();
    for (name, upload) in names.iter().zip(&uploads) {
        // A second download of a file, or a zip beside its contents, has the same ids rightly.
        if let Some(upload) = upload
            && upload.number > 0
            && let (unmarked, _) = without_copy_mark(stem(name))
            && *first_with_ids.entry(ids(upload)).or_insert(unmarked) != unmarked
        {
            repeated.insert(ids(upload));
        }
    }
    // In a real export, one file may still have been copied under another name.
    let is_repeated = |upload: &Upload| repeated.contains(&ids(upload));
    let shaped = uploads.iter().flatten();
    if !repeated.is_empty()
        && 2 * shaped.clone().filter(|own| is_repeated(own)).count() > shaped.count()
    {
        uploads.fill(None);
    }
    uploads
}

/// Whether Canvas's names are those of several students, with ids too long to be anything else.
pub(super) fn is_canvas_class<'a>(uploads: impl Iterator<Item = &'a Upload<'a>>) -> bool {
    let is_convincing = |upload: &&Upload| {
        let user_id = upload.people[0].id.as_deref().unwrap_or_default();
        let file_digits = upload.number.checked_ilog10().map(|log| log as usize + 1);
        file_digits.is_none_or(|digits| user_id.len() + digits >= CONVINCING_DIGITS)
    };
    let mut names = uploads.filter(is_convincing).map(|own| &own.people[0].name);
    let first = names.next();
    names.any(|name| Some(name) != first)
}

/// `NAME[_LATE]_USERID_FILEID_ORIGINAL`, or `[LATE_]anon_ID_FILEID_ORIGINAL`. Typed text and links
/// have no file id.
fn canvas(name: &str) -> Option<Upload<'_>> {
    // The student's name may have underscores of its own, so each is tried as its end.
    name.match_indices('_')
        .find_map(|(at, _)| split_canvas(&name[..at], &name[at + 1..]))
}

/// Reads `head` as the student's name and the mark of lateness, and `tail` as all that follows.
fn split_canvas<'a>(head: &str, tail: &'a str) -> Option<Upload<'a>> {
    let (user_id, rest) = tail.split_once('_')?;
    let mut number = 0;
    let mut original = rest;
    if !matches!(rest, "text.html" | "link.html") {
        let (file_id, file_name) = rest.split_once('_')?;
        if !is_id(file_id) {
            return None;
        }
        number = file_id.parse().unwrap_or(0);
        original = file_name;
    }
    let late_student = head
        .strip_prefix("LATE_")
        .or(head.strip_suffix("_LATE"))
        .or(head.strip_suffix("_late"));
    let student = match late_student.unwrap_or(head) {
        "anon" => &format!("anon_{user_id}"),
        student if is_id(user_id) => student,
        _ => return None,
    };
    Some(Upload {
        is_late: late_student.is_some(),
        number,
        original,
        ..Upload::by(vec![Person::with_id(student, user_id, Export::Canvas)])
    })
}

/// `NAMEUSERID_question_QUESTIONID_FILEID_ORIGINAL`.
fn canvas_quiz(name: &str) -> Option<Upload<'_>> {
    let (head, tail) = name.split_once("_question_")?;
    let student = head.trim_end_matches(|c: char| c.is_ascii_digit());
    let user_id = &head[student.len()..];
    let (question_id, rest) = tail.split_once('_')?;
    let (file_id, original) = rest.split_once('_')?;
    // A student's own `hw4_question_1_2_final.jff` has short numbers.
    let is_convincing = question_id.len() + file_id.len() >= CONVINCING_DIGITS;
    if user_id.is_empty() || !is_id(question_id) || !is_id(file_id) || !is_convincing {
        return None;
    }
    let student = student.trim_end_matches('_');
    Some(Upload {
        number: file_id.parse().unwrap_or(0),
        original,
        quiz_question: question_id.parse().ok(),
        ..Upload::by(vec![Person::with_id(student, user_id, Export::Canvas)])
    })
}

/// `FULL NAME_ID_assignsubmission_PLUGIN`, as a folder or joined to the file's name by an
/// underscore.
fn moodle(name: &str) -> Option<Upload<'_>> {
    let (head, tail) = name.split_once("_assignsubmission_")?;
    let (student, id) = head.rsplit_once('_')?;
    if !is_id(id) {
        return None;
    }
    let (_plugin, original) = tail.split_once('_').unwrap_or_default();
    Some(Upload {
        original,
        ..Upload::by(vec![Person::with_id(student, id, Export::Moodle)])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(upload: Option<Upload<'_>>) -> Option<(String, bool, &str)> {
        let upload = upload?;
        let student = upload.people[0].name.clone();
        Some((student, upload.is_late, upload.original))
    }

    #[test]
    fn canvas_names_are_taken_apart() {
        for (name, student, is_late, original) in [
            ("student01_1001_5001_q_1.jff", "student01", false, "q_1.jff"),
            (
                "student_two_LATE_1002_5002_300_400_a.jff",
                "student_two",
                true,
                "300_400_a.jff",
            ),
            ("LATE_anon_Xy3kq_5003_q1.jff", "anon_Xy3kq", true, "q1.jff"),
            ("student04_1004_text.html", "student04", false, "text.html"),
            ("_1005_5005_q1.jff", "1005", false, "q1.jff"),
        ] {
            assert_eq!(
                parts(canvas(name)),
                Some((student.to_owned(), is_late, original))
            );
        }
        for name in [
            "lab_001_002_a.jff",
            "123456_L01_q01a.jff",
            "student01_1001_5001.jff",
        ] {
            assert_eq!(canvas(name), None);
        }
    }

    #[test]
    fn moodle_names_are_taken_apart() {
        for (tail, original) in [
            ("file", ""),
            ("file_", ""),
            ("file_q_1.jff", "q_1.jff"),
            ("onlinetext", ""),
        ] {
            let name = format!("Student_01 É_77_assignsubmission_{tail}");
            assert_eq!(
                parts(moodle(&name)),
                Some(("Student_01 É".to_owned(), false, original))
            );
        }
    }
}
