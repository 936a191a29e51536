//! Running a table of pairs of grammars.

use samelang::grammar::Notation;

use crate::diff;

/// Each case is the old text, the new, and `same`, `undecided`, or the witness after `!`. `frame`
/// makes a whole file of each text.
pub fn check(notation: Notation, frame: impl Fn(&str) -> String, cases: &[(&str, &str, &str)]) {
    let mut wrong = Vec::new();
    for &(old, new, expected) in cases {
        let diff = diff(notation, &frame(old), &frame(new));
        let got = match &diff.witness {
            Some(witness) => format!("!{}", witness.word.text()),
            None => diff.verdict.to_string(),
        };
        if got != expected {
            wrong.push(format!(
                "{old:?} -> {new:?}: got {got:?}, want {expected:?}\n{diff}"
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
