//! A student, as the name of a file or a folder gives them.

/// A service whose downloads name the students.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Export {
    Canvas,
    Moodle,
    Gradescope,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Person {
    pub(super) name: String,
    /// What tells two students with one name apart.
    pub(super) id: Option<String>,
    /// Whose id that is.
    pub(super) export: Option<Export>,
}

impl Person {
    pub(super) fn without_id(name: String) -> Self {
        Self {
            name,
            id: None,
            export: None,
        }
    }

    /// The id stands in for a blank name.
    pub(super) fn with_id(name: &str, id: &str, export: Export) -> Self {
        let name = match name.trim() {
            "" => id,
            name => name,
        };
        Self {
            name: name.to_owned(),
            id: Some(id.to_owned()),
            export: Some(export),
        }
    }
}
