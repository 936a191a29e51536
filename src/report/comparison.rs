//! The text report of one comparison.

use std::fmt;

use crate::alphabet::Word;
use crate::question::{Comparison, Expect, Outcome, Relation, View, Witness};
use crate::text::{aligned, count, printable, quote};

/// The report for people. Its first line is the verdict, a colon, and what that means. Warnings are
/// not part of it.
impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.views.is_empty() {
            write(self, f)
        } else {
            super::pattern::write(self, f)
        }?;
        let mut remarks: Vec<String> = scope(self)
            .map(|scope| format!("Compared with {scope}."))
            .into_iter()
            .collect();
        remarks.extend(self.notes.iter().map(|note| printable(note).into_owned()));
        if remarks.is_empty() {
            Ok(())
        } else {
            writeln!(f, "\n{}", remarks.join("\n"))
        }
    }
}

/// How patterns were read and what was compared about them, as the options that say so.
pub(super) fn scope(result: &Comparison) -> Option<String> {
    let dialects = match (result.left_dialect, result.right_dialect) {
        (None, None) => return None,
        (Some(left), Some(right)) if left != right => {
            format!("--left-dialect {left} --right-dialect {right}")
        }
        (Some(dialect), _) | (_, Some(dialect)) => format!("--dialect {dialect}"),
    };
    let mut views: Vec<&str> = result.views.keys().map(|view| view.name()).collect();
    if views.is_empty() {
        views.push(View::Full.name());
    }
    Some(format!("{dialects} --match {}", views.join(",")))
}

pub(super) fn write(result: &Comparison, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    writeln!(f, "{}: {}", result.verdict, headline(result))?;
    let Some(witness) = &result.witness else {
        return Ok(());
    };
    writeln!(f)?;
    if matches!(witness.left, Outcome::Output(_)) {
        return f.write_str(&outputs(witness));
    }
    let row = |word: &Word, left: bool, right: bool| {
        let what = match (left, right) {
            (true, true) => "both accept",
            (true, false) => "left accepts, right rejects",
            (false, true) => "left rejects, right accepts",
            (false, false) => "both reject",
        };
        [shown(word), what.to_owned()]
    };
    let mut rows = vec![row(
        &witness.word,
        witness.left == Outcome::Accept,
        witness.right == Outcome::Accept,
    )];
    for (word, is_left) in [(&result.only_left, true), (&result.only_right, false)] {
        let other = word
            .as_ref()
            .filter(|&word| *word != witness.word && result.expect == Expect::Same);
        rows.extend(other.map(|word| row(word, is_left, !is_left)));
    }
    f.write_str(&aligned(&rows, "  "))?;
    if !witness.shortest {
        writeln!(
            f,
            "\nA shorter word may exist: the search for the shortest reached a limit."
        )?;
    }
    Ok(())
}

fn headline(result: &Comparison) -> String {
    if let Some(reason) = &result.reason {
        return printable(reason).into_owned();
    }
    let has_outputs = result
        .witness
        .as_ref()
        .is_some_and(|witness| matches!(witness.left, Outcome::Output(_)));
    let text = match (result.verdict.is_proven(), result.expect, result.relation) {
        (true, Expect::Same, _) => "they agree on every word",
        (false, Expect::Same, _) if has_outputs => "they give different outputs",
        (false, Expect::Same, Some(Relation::Subset)) => "the right accepts more",
        (false, Expect::Same, Some(Relation::Superset)) => "the right accepts less",
        (false, Expect::Same, Some(Relation::Disjoint)) => "they have no word in common",
        (false, Expect::Same, Some(Relation::Overlap)) => {
            "each accepts words that the other does not"
        }
        (false, Expect::Same, _) => "they disagree on a word",
        (true, Expect::Subset, _) => "the right accepts every word that the left does",
        (false, Expect::Subset, _) => "the left accepts a word that the right does not",
        (true, Expect::Superset, _) => "the left accepts every word that the right does",
        (false, Expect::Superset, _) => "the right accepts a word that the left does not",
        (true, Expect::Disjoint, _) => "they have no word in common",
        (false, Expect::Disjoint, _) => "they have a word in common",
        (true, Expect::Cover, _) => "one or the other accepts every word",
        (false, Expect::Cover, _) => "there is a word that neither accepts",
    };
    match result.depth.filter(|_| result.verdict.is_proven()) {
        Some(depth) => format!(
            "{text}, up to {}; longer words were not compared",
            count(depth, "symbol")
        ),
        None => text.to_owned(),
    }
}

/// A word for people: a very long one loses its middle, and one that could be mistaken gets its
/// code points.
pub(super) fn shown(word: &Word) -> String {
    let length = word.len();
    if length > 400 {
        let (head, tail) = (word.slice(0..60), word.slice(length - 60..length));
        return format!("{head} ... {tail} ({length} symbols; --json has them all)");
    }
    let codes = word
        .symbols()
        .iter()
        .filter_map(|symbol| symbol.code_point())
        .filter(|&code| code > 0x7f);
    let codes: Vec<String> = codes.map(|code| format!("U+{code:04X}")).collect();
    let text = word.to_string();
    if text.is_ascii() || !(1..=4).contains(&codes.len()) {
        text
    } else {
        format!("{text} ({})", codes.join(" "))
    }
}

/// An output as it stands in a table.
pub(super) fn output(output: Option<&str>) -> String {
    match output {
        None => "(none)".to_owned(),
        Some(text) if text.trim() != text || text.is_empty() => quote(text),
        Some(text) => printable(text).into_owned(),
    }
}

/// The input word beside both sequences of outputs. A Moore machine has one more, from before any
/// input.
fn outputs(witness: &Witness) -> String {
    let (symbols, sides) = (
        witness.word.symbols(),
        [&witness.left_outputs, &witness.right_outputs],
    );
    let steps = sides[0].len().min(sides[1].len());
    let mut rows = vec![["input", "left", "right", ""].map(String::from)];
    for from_end in (1..=steps).rev() {
        let input = symbols
            .len()
            .checked_sub(from_end)
            .map_or("(start)".to_owned(), |at| {
                output(Some(&symbols[at].to_string()))
            });
        let [left, right] = sides.map(|outputs| outputs[outputs.len() - from_end].as_deref());
        rows.push([
            input,
            output(left),
            output(right),
            if left == right { "" } else { "<- differ" }.to_owned(),
        ]);
    }
    aligned(&rows, "  ")
}
