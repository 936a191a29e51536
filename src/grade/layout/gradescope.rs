//! Gradescope's export. Its folders have only numbers, and a metadata file, in YAML or CSV, says
//! who made each.

use hashbrown::HashMap;
use yaml_rust2::parser::{Event, Parser};

use crate::error::{Error, Result};
use crate::grade::files::{Argument, File, MIB};
use crate::grade::person::{Export, Person};
use crate::text::decode;

/// The largest list of submitters that is read. It holds every autograder's output too.
const METADATA_BYTES: u64 = 256 * MIB;

/// Who made each of Gradescope's submissions.
#[derive(Debug, Default)]
pub(super) struct Gradescope {
    /// By the name of the submission's folder.
    submitters: HashMap<String, Vec<Person>>,
    /// Everyone named, with or without a submission.
    pub(super) roster: Vec<Person>,
}

impl Gradescope {
    /// Reads every metadata file. Of one that is damaged, those listed before the error are kept.
    pub(super) fn find(arguments: &[&Argument], warnings: &mut Vec<String>) -> Self {
        let mut gradescope = Self::default();
        for file in arguments.iter().flat_map(|argument| &argument.files) {
            if Self::is_metadata(file)
                && let Err(error) = gradescope.read(file)
            {
                warnings.push(format!(
                    "{} cannot be read, so some students go by number: {}",
                    file.path,
                    error.message()
                ));
            }
        }
        gradescope
    }

    /// Whether this is the list of submitters, and not a file of that name in a submission.
    pub(super) fn is_metadata(file: &File) -> bool {
        let name = file.name();
        matches!(name, "submission_metadata.yml" | "submission_metadata.csv")
            && !file
                .relative()
                .split('/')
                .any(|part| number(part).is_some())
    }

    /// Who made the submission in a folder, and a number that is greater for a later one. In an
    /// export, a submission that the metadata lacks goes by its folder's name.
    pub(super) fn submitters(&self, folder: &str) -> Option<(Vec<Person>, u64)> {
        let people = match self.submitters.get(folder) {
            Some(people) => people.clone(),
            None if self.roster.is_empty() || number(folder).is_none() => return None,
            None => vec![Person::without_id(folder.to_owned())],
        };
        Some((people, number(folder).unwrap_or(0)))
    }

    fn read(&mut self, file: &File) -> Result<()> {
        let bytes = file.read(METADATA_BYTES)?;
        let text = decode(&bytes)?.text;
        if file.name().ends_with(".csv") {
            self.read_csv(&text)
        } else {
            self.read_yaml(&text)
        }
    }

    fn add(&mut self, folder: Option<String>, person: Person) {
        if let Some(folder) = folder {
            let people = self.submitters.entry(folder).or_default();
            if !people.contains(&person) {
                people.push(person.clone());
            }
        }
        self.roster.push(person);
    }

    /// Follows the parser's events, so that the autograder's output, which is most of the file, is
    /// never built.
    fn read_yaml(&mut self, text: &str) -> Result<()> {
        let mut parser = Parser::new_from_str(text);
        let mut position = YamlPosition::default();
        // Those of the submitter that is being read.
        let mut fields: HashMap<String, String> = HashMap::new();
        loop {
            let (event, _) = parser
                .next_token()
                .map_err(|cause| Error::syntax(cause.info()).on_line(cause.marker().line()))?;
            match event {
                Event::StreamEnd => return Ok(()),
                Event::MappingStart(..) => position.open.push(Collection::Mapping(None)),
                Event::SequenceStart(..) => position.open.push(Collection::Sequence),
                Event::MappingEnd | Event::SequenceEnd => {
                    if let Some(folder) = position.submitter_of() {
                        let field = |key: &str| fields.get(key).map_or("", String::as_str);
                        if let Some(person) = person(field("name"), field("sid"), field("email")) {
                            self.add(Some(folder.to_owned()), person);
                        }
                        fields.clear();
                    }
                    position.open.pop();
                    position.end_node(String::new());
                }
                Event::Scalar(value, ..) => match position.submitter_field() {
                    Some(field) => {
                        if value != "~" && value != "null" {
                            // The keys are Ruby's symbols, such as `:name`.
                            fields.insert(field.trim_start_matches(':').to_owned(), value);
                        }
                        position.end_node(String::new());
                    }
                    None => position.end_node(value),
                },
                Event::Alias(_) => position.end_node(String::new()),
                _ => {}
            }
        }
    }

    fn read_csv(&mut self, text: &str) -> Result<()> {
        let bad_csv = |cause: csv::Error| Error::syntax(cause.to_string());
        let mut reader = csv::ReaderBuilder::new()
            .flexible(true)
            .from_reader(text.as_bytes());
        let header = reader.headers().map_err(bad_csv)?.clone();
        if column(&header, "Submission ID").is_none() {
            return Err(Error::syntax("there is no column \"Submission ID\""));
        }
        for record in reader.records() {
            let record = record.map_err(bad_csv)?;
            let cell = |name: &str| {
                let cell = column(&header, name).and_then(|column| record.get(column));
                cell.unwrap_or_default().trim()
            };
            let name = match cell("Name") {
                "" => &format!("{} {}", cell("First Name"), cell("Last Name")),
                name => name,
            };
            let student_id = match cell("SID") {
                "" => cell("Student ID"),
                id => id,
            };
            let folder = match cell("Submission ID") {
                "" => None,
                id => Some(format!("submission_{id}")),
            };
            if let Some(person) = person(name, student_id, cell("Email")) {
                self.add(folder, person);
            }
        }
        Ok(())
    }
}

/// That of a folder called `submission_NUMBER`.
fn number(folder: &str) -> Option<u64> {
    folder.strip_prefix("submission_")?.parse().ok()
}

fn column(header: &csv::StringRecord, name: &str) -> Option<usize> {
    let is_named = |cell: &str| cell.trim().eq_ignore_ascii_case(name);
    header.iter().position(is_named)
}

/// The email stands in for a blank id, and the id for a blank name. Nobody if all are blank.
fn person(name: &str, student_id: &str, email: &str) -> Option<Person> {
    fn unless_blank(text: &str) -> Option<&str> {
        Some(text.trim()).filter(|text| !text.is_empty())
    }
    let id = unless_blank(student_id).or(unless_blank(email));
    let name = unless_blank(name).or(id)?;
    Some(Person {
        name: name.to_owned(),
        id: id.map(str::to_owned),
        export: Some(Export::Gradescope),
    })
}

/// Where the parser is in a document of this shape:
///
/// ```yaml
/// submission_101:
///   :submitters:
///   - :name: Student 01
///     :sid: '0001'
/// ```
#[derive(Default)]
struct YamlPosition {
    /// The collections that have begun and not ended, outermost first.
    open: Vec<Collection>,
}

enum Collection {
    Sequence,
    /// With the key whose value is being read. Nothing while a key is awaited.
    Mapping(Option<String>),
}

impl YamlPosition {
    /// The submission's folder, if the innermost collection describes one of its submitters.
    fn submitter_of(&self) -> Option<&str> {
        use Collection::{Mapping, Sequence};
        match &self.open[..] {
            [
                Mapping(Some(folder)),
                Mapping(Some(key)),
                Sequence,
                Mapping(_),
            ] if key.ends_with("submitters") => Some(folder),
            _ => None,
        }
    }

    /// The field of a submitter whose value comes next.
    fn submitter_field(&self) -> Option<&str> {
        self.submitter_of()?;
        match self.open.last()? {
            Collection::Mapping(key) => key.as_deref(),
            Collection::Sequence => None,
        }
    }

    /// Moves past a node, whose text matters only if it is a key. In a mapping, keys and values
    /// take turns.
    fn end_node(&mut self, text: String) {
        if let Some(Collection::Mapping(key)) = self.open.last_mut() {
            *key = match key {
                None => Some(text),
                Some(_) => None,
            };
        }
    }
}
