//! The names that Canvas and Moodle give to what students hand in.

/// The fewest digits that Canvas's two ids must have between them, where its name is not expected.
const CONVINCING_DIGITS: usize = 5;

/// A student, as an export names them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Person {
    pub(super) name: String,
    /// What tells two students with one name apart.
    pub(super) id: Option<String>,
}

impl Person {
    pub(super) fn without_id(name: String) -> Self {
        Self { name, id: None }
    }

    /// The id stands in for a blank name.
    fn with_id(name: &str, id: &str) -> Self {
        let name = match name.trim() {
            "" => id,
            name => name,
        };
        Self {
            name: name.to_owned(),
            id: Some(id.to_owned()),
        }
    }
}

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
}

impl Upload<'_> {
    /// An upload of which nothing is known but who made it.
    pub(super) fn by(people: Vec<Person>) -> Self {
        Self {
            people,
            is_late: false,
            number: 0,
            original: "",
        }
    }
}

fn is_id(text: &str) -> bool {
    !text.is_empty() && !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `NAME[_LATE]_USERID_FILEID_ORIGINAL`, or `[LATE_]anon_ID_FILEID_ORIGINAL`. Typed text and links
/// have no file id.
///
/// A student's own `hw_1_2_dfa.jff` has that shape too, so short ids pass only where the name of a
/// student `is_expected`.
pub(super) fn canvas(name: &str, is_expected: bool) -> Option<Upload<'_>> {
    // The student's name may have underscores of its own, so each is tried as its end.
    name.match_indices('_')
        .find_map(|(at, _)| split_canvas(&name[..at], &name[at + 1..], is_expected))
}

/// Reads `head` as the student's name and the mark of lateness, and `tail` as all that follows.
fn split_canvas<'a>(head: &str, tail: &'a str, is_expected: bool) -> Option<Upload<'a>> {
    let (user_id, rest) = tail.split_once('_')?;
    let mut number = 0;
    let mut original = rest;
    if !matches!(rest, "text.html" | "link.html") {
        let (file_id, file_name) = rest.split_once('_')?;
        let is_convincing = is_expected || user_id.len() + file_id.len() >= CONVINCING_DIGITS;
        if !is_id(file_id) || !is_convincing {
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
        people: vec![Person::with_id(student, user_id)],
        is_late: late_student.is_some(),
        number,
        original,
    })
}

/// `FULL NAME_ID_assignsubmission_PLUGIN`, as a folder or joined to the file's name by an
/// underscore.
pub(super) fn moodle(name: &str) -> Option<Upload<'_>> {
    let (head, tail) = name.split_once("_assignsubmission_")?;
    let (student, id) = head.rsplit_once('_')?;
    if !is_id(id) {
        return None;
    }
    let (_plugin, original) = tail.split_once('_').unwrap_or_default();
    Some(Upload {
        original,
        ..Upload::by(vec![Person::with_id(student, id)])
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
                parts(canvas(name, false)),
                Some((student.to_owned(), is_late, original))
            );
        }
        for name in [
            "hw_1_2_dfa.jff",
            "lab_001_002_a.jff",
            "123456_L01_q01a.jff",
            "student01_1001_5001.jff",
        ] {
            assert_eq!(canvas(name, false), None);
        }
        assert!(canvas("student01_1_2_dfa.jff", true).is_some());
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
