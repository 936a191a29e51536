//! The transition table, as textbooks print it and as it arrives from Markdown, a spreadsheet or a
//! PDF.

mod cells;
mod header;
mod prose;
mod read;
mod write;

pub(super) use cells::marks_start;
pub(super) use prose::declares_start;
pub(super) use read::read;
pub(super) use write::write;
