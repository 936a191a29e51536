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
mod request;
mod row;
mod settings;

use std::io::{self, Read};

use cache::{LocalCache, SharedCache};
pub use row::{Id, Row, Tally};
pub use settings::Batch;

use crate::error::Result;

/// What was gathered from a chunk of rows, and how they ended.
#[derive(Default)]
struct Gathered<T> {
    value: T,
    tally: Tally,
}

impl Batch {
    /// Compares each row on the current `rayon` pool, and hands the rows to `each` in the order of
    /// the input.
    ///
    /// Memory stays bounded however long the input is. A bad row carries its error, and the rest go
    /// on.
    pub fn run(&self, input: impl Read + Send, mut each: impl FnMut(Row) + Send) -> Result<Tally> {
        self.fold(input, Vec::push, |rows: Vec<Row>, _| {
            for row in rows {
                each(row);
            }
            Ok(())
        })
    }

    /// Gathers chunks of rows in parallel, and emits what was gathered in order, with the tally so
    /// far.
    pub(crate) fn fold<T: Default + Send>(
        &self,
        input: impl Read + Send,
        gather: impl Fn(&mut T, Row) + Sync,
        mut emit: impl FnMut(T, &Tally) -> io::Result<()> + Send,
    ) -> Result<Tally> {
        let shared = SharedCache::new(&self.folder);
        let work = |cache: &mut LocalCache, chunk: &mut Gathered<T>, line: usize, text: &[u8]| {
            let row = request::answer_line(text, line, self, cache, &shared);
            chunk.tally.count(&row);
            gather(&mut chunk.value, row);
        };
        let mut tally = Tally::default();
        pipeline::run(input, work, |chunk| {
            tally.add(chunk.tally);
            emit(chunk.value, &tally)
        })?;
        Ok(tally)
    }
}
