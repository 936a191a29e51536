//! The JSON report. The marks are most of it, so they are serialised in parallel.

use std::io::{self, Write};

use rayon::prelude::*;
use serde_json::to_string as json;

use crate::grade::{Gradebook, Mark};

/// How many marks one thread takes at a time, and how many are held as text at once.
const CHUNK: usize = 32;
const WAVE: usize = 32 * CHUNK;

/// Enough for the text of most marks.
const BYTES_PER_MARK: usize = 1024;

impl Gradebook {
    /// Writes the same text as serialising it gives, with a line end. It is faster on a large
    /// class.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        // Every field is named, so that a new one cannot be forgotten here.
        let Self {
            title,
            credit,
            layout,
            questions,
            students,
            submissions,
            groups,
            mismatches,
            warnings,
            roster: _,
        } = self;
        write!(out, r#"{{"title":{}"#, json(title)?)?;
        write!(out, r#","credit":{}"#, json(credit)?)?;
        write!(out, r#","layout":{}"#, json(layout)?)?;
        write!(out, r#","questions":{}"#, json(questions)?)?;
        write!(out, r#","students":{}"#, json(students)?)?;
        write!(out, r#","submissions":["#)?;
        write_marks(submissions, &mut out)?;
        write!(out, r#"],"groups":{}"#, json(groups)?)?;
        write!(out, r#","mismatches":{}"#, json(mismatches)?)?;
        writeln!(out, r#","warnings":{}}}"#, json(warnings)?)?;
        out.flush()
    }
}

/// Writes the marks, separated by commas.
fn write_marks(marks: &[Mark], out: &mut impl Write) -> io::Result<()> {
    let mut is_first = true;
    for wave in marks.chunks(WAVE) {
        let chunks = wave.par_chunks(CHUNK).map(each_after_a_comma);
        for chunk in chunks.collect::<io::Result<Vec<_>>>()? {
            out.write_all(if is_first { &chunk[1..] } else { &chunk })?;
            is_first = false;
        }
    }
    Ok(())
}

fn each_after_a_comma(marks: &[Mark]) -> io::Result<Vec<u8>> {
    let mut text = Vec::with_capacity(BYTES_PER_MARK * marks.len());
    for mark in marks {
        text.push(b',');
        serde_json::to_writer(&mut text, mark)?;
    }
    Ok(text)
}
