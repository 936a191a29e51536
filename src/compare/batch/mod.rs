//! Many comparisons in parallel, from one JSON object a line.
//!
//! ```
//! use samelang::batch::Batch;
//!
//! let rows = r#"{"id": "swap", "left": "re:a+b", "right": "re:b+a", "dialect": "textbook"}"#;
//! let tally = Batch::default().run(rows.as_bytes(), |row| assert_eq!(row.id, "swap"))?;
//! assert_eq!((tally.proven, tally.total()), (1, 1));
//! # Ok::<(), samelang::Error>(())
//! ```

mod cache;
mod pipeline;
mod row;

use std::io::{self, Read};
use std::path::PathBuf;

use cache::{Cache, Shared};
pub use row::{Id, Row};

use crate::error::Result;
use crate::format::ReadOptions;
use crate::question::Options;

/// The settings that a row has unless it gives its own. Start from [`Batch::default`] and set what
/// you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Batch {
    /// How to compare.
    pub options: Options,
    /// How to read left operands.
    pub left: ReadOptions,
    /// How to read right operands.
    pub right: ReadOptions,
    /// What paths are relative to.
    pub folder: PathBuf,
}

/// How many rows ended each way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// `same` or `holds`.
    pub proven: usize,
    /// `different` or `fails`.
    pub refuted: usize,
    /// `undecided`.
    pub undecided: usize,
    /// Rows that could not be read or compared.
    pub errors: usize,
}

impl Tally {
    /// All rows.
    pub fn total(&self) -> usize {
        self.proven + self.refuted + self.undecided + self.errors
    }

    fn count(&mut self, row: &Row) {
        *match &row.result {
            Ok(result) if result.verdict.is_proven() => &mut self.proven,
            Ok(result) if result.verdict.is_refuted() => &mut self.refuted,
            Ok(_) => &mut self.undecided,
            Err(_) => &mut self.errors,
        } += 1;
    }

    fn add(&mut self, more: Self) {
        self.proven += more.proven;
        self.refuted += more.refuted;
        self.undecided += more.undecided;
        self.errors += more.errors;
    }
}

impl Batch {
    /// Compares each row on the current `rayon` pool, and hands the rows to `each` in the order of
    /// the input.
    ///
    /// Memory stays bounded however long the input is. A bad row carries its error, and the rest go
    /// on.
    pub fn run(&self, input: impl Read + Send, mut each: impl FnMut(Row) + Send) -> Result<Tally> {
        self.fold(input, Vec::push, |rows: Vec<Row>, _| {
            rows.into_iter().for_each(&mut each);
            Ok(())
        })
    }

    /// Gathers runs of rows in parallel, and emits what was gathered in order, with the tally so
    /// far.
    pub(crate) fn fold<T: Default + Send>(
        &self,
        input: impl Read + Send,
        gather: impl Fn(&mut T, Row) + Sync,
        mut emit: impl FnMut(T, &Tally) -> io::Result<()> + Send,
    ) -> Result<Tally> {
        let (shared, mut tally) = (Shared::new(&self.folder), Tally::default());
        let work =
            |cache: &mut Cache, (gathered, tally): &mut (T, Tally), number: usize, line: &[u8]| {
                let row = Row::compare(line, number, self, cache, &shared);
                tally.count(&row);
                gather(gathered, row);
            };
        pipeline::run(input, work, |(gathered, more)| {
            tally.add(more);
            emit(gathered, &tally)
        })?;
        Ok(tally)
    }
}
