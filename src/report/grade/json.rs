//! The JSON report.

use std::io::{self, Write};

use rayon::prelude::*;
use serde_json::to_string as json;

use crate::grade::{Gradebook, Mark};

/// How many marks one thread takes at a time, and how many are held as text at once.
const CHUNK: usize = 32;
const WAVE: usize = 32 * CHUNK;

impl Gradebook {
    /// Writes the same text as serialising it gives, with a line end. It is faster on a large
    /// class.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        let Self {
            title,
            credit,
            questions,
            students,
            submissions,
            groups,
            mismatches,
            warnings,
        } = self;
        let [title, credit, questions, students] = [
            json(title)?,
            json(credit)?,
            json(questions)?,
            json(students)?,
        ];
        write!(
            out,
            r#"{{"title":{title},"credit":{credit},"questions":{questions},"students":{students}"#
        )?;
        out.write_all(br#","submissions":["#)?;
        let items = |marks: &[Mark]| {
            let mut list = Vec::with_capacity(1024 * marks.len());
            serde_json::to_writer(&mut list, marks)?;
            // The opening bracket becomes the comma after the chunk before.
            list[0] = b',';
            list.pop();
            Ok(list)
        };
        let mut skipped = 1;
        for wave in submissions.chunks(WAVE) {
            for chunk in wave
                .par_chunks(CHUNK)
                .map(items)
                .collect::<io::Result<Vec<_>>>()?
            {
                out.write_all(&chunk[std::mem::take(&mut skipped)..])?;
            }
        }
        let [groups, mismatches, warnings] = [json(groups)?, json(mismatches)?, json(warnings)?];
        writeln!(
            out,
            r#"],"groups":{groups},"mismatches":{mismatches},"warnings":{warnings}}}"#
        )?;
        out.flush()
    }
}
