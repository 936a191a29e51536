//! The transition table, as textbooks print it and as it arrives from Markdown, a spreadsheet or a
//! PDF.
//!
//! [`mod@read`] goes through these steps: [`lines`] cuts the text into cells, [`header`] finds the
//! line of symbols, [`rows`] makes a state of each line below it, [`columns`] decides what each
//! column holds, and [`roles`] sets the start and accepting states.

mod cells;
mod columns;
mod header;
mod lines;
mod marks;
mod prose;
mod read;
mod roles;
mod rows;
mod write;

pub(super) use marks::marks_start;
pub(super) use prose::declares_start;
pub(super) use read::read;
pub(super) use write::write;
