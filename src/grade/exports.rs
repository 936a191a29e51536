//! The names that Canvas, Moodle and Gradescope give to what students hand in.

use hashbrown::HashMap;
use yaml_rust2::parser::{Event, Parser};

use crate::error::{Error, Result};

/// A student, as an export names them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Person {
    pub(super) name: String,
    /// What tells two students with one name apart.
    pub(super) id: Option<String>,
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

impl<'a> Upload<'a> {
    fn by(name: &str, id: &str, original: &'a str) -> Self {
        let name = if name.trim().is_empty() {
            id
        } else {
            name.trim()
        }
        .to_owned();
        Self {
            people: vec![Person {
                name,
                id: Some(id.to_owned()),
            }],
            is_late: false,
            number: 0,
            original,
        }
    }
}

fn is_id(text: &str) -> bool {
    !text.is_empty() && !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `NAME[_LATE]_USERID_FILEID_ORIGINAL`, or `[LATE_]anon_ID_FILEID_ORIGINAL`. Typed text and links
/// have no file id.
///
/// Where a student's own `hw_1_2_dfa.jff` is likelier than an export, the ids must have five digits
/// between them.
pub(super) fn canvas(name: &str, is_expected: bool) -> Option<Upload<'_>> {
    let mut splits = name
        .match_indices('_')
        .map(|(at, _)| (&name[..at], &name[at + 1..]));
    splits.find_map(|(head, rest)| {
        let (user, rest) = rest.split_once('_')?;
        let (file, original) = match rest {
            "text.html" | "link.html" => ("", rest),
            _ => rest
                .split_once('_')
                .filter(|(file, _)| is_id(file) && (is_expected || user.len() + file.len() >= 5))?,
        };
        let early = head
            .strip_prefix("LATE_")
            .or(head.strip_suffix("_LATE"))
            .or(head.strip_suffix("_late"));
        let student = match early.unwrap_or(head) {
            "anon" => &format!("anon_{user}"),
            student if is_id(user) => student,
            _ => return None,
        };
        Some(Upload {
            is_late: early.is_some(),
            number: file.parse().unwrap_or(0),
            ..Upload::by(student, user, original)
        })
    })
}

/// `FULL NAME_ID_assignsubmission_PLUGIN`, as a folder or joined to the file's name by an
/// underscore.
pub(super) fn moodle(name: &str) -> Option<Upload<'_>> {
    let (head, tail) = name.split_once("_assignsubmission_")?;
    let (student, id) = head.rsplit_once('_').filter(|(_, id)| is_id(id))?;
    Some(Upload::by(
        student,
        id,
        tail.split_once('_').map_or("", |(_, original)| original),
    ))
}

/// Who made each of Gradescope's submissions, by the name of its folder.
#[derive(Debug, Default)]
pub(super) struct Gradescope {
    submitters: HashMap<String, Vec<Person>>,
    /// Everyone named, with or without a submission.
    pub(super) roster: Vec<Person>,
}

impl Gradescope {
    pub(super) fn is_metadata(name: &str) -> bool {
        matches!(name, "submission_metadata.yml" | "submission_metadata.csv")
    }

    /// `submission_ID`, or any other name that the metadata has.
    pub(super) fn upload(&self, name: &str) -> Option<Upload<'static>> {
        let number = name
            .strip_prefix("submission_")
            .and_then(|id| id.parse().ok());
        let unnamed = || {
            number.map(|_| {
                vec![Person {
                    name: name.to_owned(),
                    id: None,
                }]
            })
        };
        let people = self.submitters.get(name).cloned().or_else(unnamed)?;
        Some(Upload {
            people,
            is_late: false,
            number: number.unwrap_or(0),
            original: "",
        })
    }

    pub(super) fn read(&mut self, name: &str, text: &str) -> Result<()> {
        if name.ends_with(".csv") {
            self.read_csv(text)
        } else {
            self.read_yaml(text)
        }
    }

    fn add(&mut self, folder: Option<String>, name: &str, ids: [&str; 2]) {
        let id = ids.into_iter().map(str::trim).find(|id| !id.is_empty());
        let Some(name) = Some(name.trim()).filter(|name| !name.is_empty()).or(id) else {
            return;
        };
        let person = Person {
            name: name.to_owned(),
            id: id.map(str::to_owned),
        };
        let people = folder.map(|folder| self.submitters.entry(folder).or_default());
        people
            .filter(|people| !people.contains(&person))
            .into_iter()
            .for_each(|people| people.push(person.clone()));
        self.roster.push(person);
    }

    /// Follows the parser's events, so that the autograder's output, which is most of the file, is
    /// never built.
    fn read_yaml(&mut self, text: &str) -> Result<()> {
        let mut parser = Parser::new_from_str(text);
        // For each open collection: whether it is a mapping, and the key whose value is being read.
        let mut open: Vec<(bool, Option<String>)> = Vec::new();
        let mut fields: HashMap<String, String> = HashMap::new();
        loop {
            let event = parser
                .next_token()
                .map_err(|e| Error::syntax(e.info()).on_line(e.marker().line()))?
                .0;
            let submitter = match &open[..] {
                [(_, Some(folder)), (_, Some(key)), (false, _), (true, field)]
                    if key.ends_with("submitters") =>
                {
                    Some((folder, field))
                }
                _ => None,
            };
            let mut scalar = String::new();
            match event {
                Event::StreamEnd => return Ok(()),
                Event::MappingStart(..) | Event::SequenceStart(..) => {
                    open.push((matches!(event, Event::MappingStart(..)), None));
                    continue;
                }
                Event::MappingEnd | Event::SequenceEnd => {
                    if let Some((folder, _)) = submitter {
                        let field = |key: &str| fields.get(key).map_or("", String::as_str);
                        self.add(
                            Some(folder.clone()),
                            field("name"),
                            [field("sid"), field("email")],
                        );
                        fields.clear();
                    }
                    open.pop();
                }
                Event::Scalar(value, ..) => match submitter {
                    Some((_, Some(_))) if matches!(&*value, "~" | "null") => {}
                    Some((_, Some(field))) => {
                        _ = fields.insert(field.trim_start_matches(':').to_owned(), value)
                    }
                    _ => scalar = value,
                },
                Event::Alias(_) => {}
                _ => continue,
            }
            // A node has ended. In a mapping, keys and values take turns.
            if let Some((true, key)) = open.last_mut() {
                *key = key.is_none().then_some(scalar);
            }
        }
    }

    fn read_csv(&mut self, text: &str) -> Result<()> {
        let mut reader = csv::ReaderBuilder::new()
            .flexible(true)
            .from_reader(text.as_bytes());
        let bad = |cause: csv::Error| Error::syntax(cause.to_string());
        let header = reader.headers().map_err(bad)?.clone();
        let column = |name: &str| {
            header
                .iter()
                .position(|cell| cell.trim().eq_ignore_ascii_case(name))
        };
        column("Submission ID")
            .ok_or_else(|| Error::syntax("there is no column \"Submission ID\""))?;
        for record in reader.records() {
            let record = record.map_err(bad)?;
            let cell = |name: &str| {
                column(name)
                    .and_then(|column| record.get(column))
                    .unwrap_or_default()
                    .trim()
            };
            let name = match cell("Name") {
                "" => &format!("{} {}", cell("First Name"), cell("Last Name")),
                name => name,
            };
            let folder = Some(cell("Submission ID"))
                .filter(|id| !id.is_empty())
                .map(|id| format!("submission_{id}"));
            let id = if cell("SID").is_empty() {
                cell("Student ID")
            } else {
                cell("SID")
            };
            self.add(folder, name, [id, cell("Email")]);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(upload: Option<Upload<'_>>) -> Option<(String, bool, &str)> {
        upload.map(|upload| {
            (
                upload.people[0].name.clone(),
                upload.is_late,
                upload.original,
            )
        })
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
