//! The class list: who is enrolled, and the sheet in which their marks go back.

mod index;
mod sheet;

use std::path::Path;

pub(super) use index::{Fit, Found};
pub(crate) use sheet::{Kind, Sheet};

use super::person::{Export, Person};
use crate::error::Result;
use crate::text::{origin, read_bytes};
use index::Index;

/// A class list: Canvas's gradebook export, Moodle's grading worksheet, or any CSV file with names
/// and ids.
#[derive(Clone, Debug)]
pub struct Roster {
    pub(crate) sheet: Sheet,
    index: Index,
}

impl Roster {
    /// Reads a CSV file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(&read_bytes(path)?).map_err(|error| error.within(origin(path)))
    }

    /// Reads the content of one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let sheet = Sheet::read(bytes)?;
        let index = Index::new(&sheet.students);
        Ok(Self { sheet, index })
    }

    /// The one student whom a name could mean. The `section` tells namesakes apart.
    pub(super) fn find_name(&self, name: &str, section: &str) -> Option<Found> {
        self.index.find(name, section)
    }

    pub(super) fn find(&self, person: &Person, section: &str) -> Option<Found> {
        let Some(id) = &person.id else {
            return self.find_name(&person.name, section);
        };
        let is_own_export = matches!(
            (self.sheet.kind, person.export),
            (Kind::Canvas, Some(Export::Canvas)) | (Kind::Moodle, Some(Export::Moodle))
        );
        if is_own_export {
            // The ids are of one system, so a namesake with another id is someone else.
            return self.index.find_exactly(&person.name, id);
        }
        // Another system's id may be anybody's number, so the name has to agree.
        let by_id = self.index.find_id_with_name(id, &person.name);
        by_id.or_else(|| self.find_name(&person.name, section))
    }
}
