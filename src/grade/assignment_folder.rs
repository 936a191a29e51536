//! A folder of references as an [`Assignment`].

use std::path::Path;

use super::assignment::{Assignment, Question, Reference};
use super::names::{extension, natural_order, stem};
use super::walk::{is_clutter, sorted_entries};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::text::{origin, quote};

impl Assignment {
    /// An assignment with a question for each reference in a folder. Each is named after its file,
    /// and is worth one point.
    ///
    /// A reference has the extension of an automaton's format, `.txt` or none. Other files, a
    /// `README` and the folders inside are left out.
    pub fn from_folder(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        questions_in(folder)
            .map(Self::new)
            .map_err(|error| error.within(origin(folder)))
    }
}

fn questions_in(folder: &Path) -> Result<Vec<Question>> {
    let entries = sorted_entries(folder).map_err(|cause| Error::io("read the folder", cause))?;
    let mut references = Vec::new();
    for (name, _) in entries {
        let path = folder.join(&name);
        let name = name.to_string_lossy().into_owned();
        if extension(&name) == "toml" {
            return Err(Error::usage(format!("it has {}", quote(&name)))
                .with_help("give an assignment's file as --assignment FILE.toml"));
        }
        if is_reference(&name) && !path.is_dir() {
            references.push((name, path));
        }
    }
    references.sort_by(|(a, _), (b, _)| natural_order(stem(a), stem(b)));
    for [(one, _), (other, _)] in references.array_windows() {
        if stem(one) == stem(other) {
            let (one, other) = (quote(one), quote(other));
            return Err(Error::usage(format!("{one} and {other} name one question")));
        }
    }
    if references.is_empty() {
        return Err(Error::usage("there is no reference in this folder")
            .with_help("give the references first, and then the submissions"));
    }
    let mut questions = Vec::new();
    for (name, path) in references {
        let mut question = Question::new(Reference::File(path));
        question.name = Some(stem(&name).to_owned());
        questions.push(question);
    }
    Ok(questions)
}

fn is_reference(name: &str) -> bool {
    let has_right_kind = match Format::from_extension(name) {
        Some(format) => format != Format::Svg,
        None => ["", "txt"].contains(&extension(name).to_lowercase().as_str()),
    };
    has_right_kind && !is_clutter(name) && !stem(name).eq_ignore_ascii_case("readme")
}
