//! The JSON report.

use rayon::prelude::*;
use serde::Serialize;

use crate::grade::{Gradebook, Mark};

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a gradebook has no map with other keys than strings")
}

impl Gradebook {
    /// The same text as serialising it gives, with a line end. The marks of a large class are written in parallel.
    pub fn to_json(&self) -> String {
        let Self { title, credit, questions, students, submissions, groups, mismatches, warnings } = self;
        let chunks: Vec<String> = submissions.par_chunks(64).map(|marks: &[Mark]| json(&marks)).collect();
        let mut out = String::with_capacity(chunks.iter().map(String::len).sum::<usize>() + 100 * students.len());
        let before = [json(title), json(credit), json(questions), json(students)];
        for (opening, value) in ["{\"title\":", ",\"credit\":", ",\"questions\":", ",\"students\":"].iter().zip(&before)
        {
            out.extend([opening, &**value]);
        }
        out += ",\"submissions\":[";
        for (index, chunk) in chunks.iter().enumerate() {
            out.extend([if index == 0 { "" } else { "," }, &chunk[1..chunk.len() - 1]]);
        }
        let [groups, mismatches, warnings] = [json(groups), json(mismatches), json(warnings)];
        out + &format!("],\"groups\":{groups},\"mismatches\":{mismatches},\"warnings\":{warnings}}}\n")
    }
}
