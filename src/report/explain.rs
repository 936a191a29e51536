//! The methods of [`explain`](crate::explain) and the verdict on a proof, for people.

use std::fmt;

use super::pattern::attempts;
use super::sheet::{self, Block, Markdown};
use super::words::{all_of, cell, output, shown, state_set};
use crate::alphabet::Word;
use crate::automaton::Run;
use crate::compare::proof::Verification;
use crate::explain::{
    Correspondence, Explanation, Mapping, Nerode, Partitions, Separation, Syntactic, Trace,
    TraceStep, Triangle,
};
use crate::question::Outcome;
use crate::text::{count, printable};

/// Gives each type its two printed forms, from the function that lays it out.
macro_rules! sheets {
    ($($kind:ty: $blocks:ident,)+) => {$(
        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&sheet::text(&$blocks(self)))
            }
        }

        impl Markdown for $kind {
            fn to_markdown(&self) -> String {
                sheet::markdown(&$blocks(self))
            }
        }
    )+};
}

sheets! {
    Trace: trace,
    Triangle: triangle,
    Partitions: partitions,
    Nerode: nerode,
    Separation: separation,
    Syntactic: syntactic,
    Explanation: explanation,
}

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).to_vec()
}

fn pair([left, right]: &[String; 2]) -> String {
    format!("({}, {})", printable(left), printable(right))
}

fn classes(classes: &[Vec<String>]) -> String {
    let set = |class: &Vec<String>| format!("{{{}}}", all_of(class, ", "));
    let sets: Vec<String> = classes.iter().map(set).collect();
    sets.join(" ")
}

/// A word in a table. It has quotes only if it could be misread without.
fn brief(word: &Word) -> String {
    let text = word.text();
    match text.as_str() {
        "" => "ε".to_owned(),
        _ if text.chars().all(|c| c.is_ascii_alphanumeric()) => text,
        _ => word.quoted(),
    }
}

fn result(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Output(text) => output(text),
        Outcome::Accept => "accept".to_owned(),
        _ => "reject".to_owned(),
    }
}

fn trace(trace: &Trace) -> Vec<Block> {
    let mut blocks = vec![Block::sentence(format!(
        "Merge {}, then the successors of each merged pair.",
        pair(&trace.start)
    ))];
    if !trace.steps.is_empty() {
        let header = ["step", "word", "pair", "successors", "classes", "waiting"];
        let mut rows = vec![row(header)];
        for (number, step) in (1..).zip(&trace.steps) {
            rows.extend(step_rows(number, step, trace));
        }
        blocks.push(Block::Table(rows));
    }
    let ending = match (&trace.conflict, &trace.witness) {
        (Some(conflict), Some(word)) => format!(
            "The pair {} disagrees, so the two differ on {}.",
            pair(conflict),
            shown(word)
        ),
        _ => "No pair waits and none disagrees, so the two are equivalent.".to_owned(),
    };
    blocks.push(Block::sentence(ending));
    blocks
}

/// A row for each successor. The first also says which pair was taken, and the last what is known
/// afterwards.
fn step_rows(number: usize, step: &TraceStep, trace: &Trace) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    for next in &step.successors {
        let fate = if !next.merged {
            "known"
        } else if trace.conflict.as_ref() == Some(&next.pair) {
            "disagree"
        } else {
            "merge"
        };
        let successor = format!("{}: {} {fate}", cell(&next.symbol), pair(&next.pair));
        rows.push(row(["", "", "", &successor]));
    }
    if rows.is_empty() {
        rows.push(row([""; 4]));
    }
    let taken = [number.to_string(), brief(&step.word), pair(&step.pair)];
    rows[0].splice(..taken.len(), taken);

    let mut waiting: Vec<String> = step.waiting.iter().map(pair).collect();
    if waiting.is_empty() {
        waiting.push("none".to_owned());
    }
    let last = rows.len() - 1;
    rows[last].extend([classes(&step.partition), waiting.join(" ")]);
    rows
}

/// A lower triangle with `heads` down the side and across the top, unless it would have no cell.
fn lower_triangle(heads: &[String], mut cells: impl Iterator<Item = String>) -> Option<Block> {
    if heads.len() < 2 {
        return None;
    }
    let mut header = vec![String::new()];
    header.extend_from_slice(&heads[..heads.len() - 1]);
    let mut rows = vec![header];
    for (earlier, head) in heads.iter().enumerate().skip(1) {
        let mut row = vec![head.clone()];
        row.extend(cells.by_ref().take(earlier));
        rows.push(row);
    }
    Some(Block::Table(rows))
}

fn triangle(triangle: &Triangle) -> Vec<Block> {
    let states = triangle.states.iter();
    let heads: Vec<String> = states.map(|name| printable(name).into_owned()).collect();
    let cells = triangle.cells.iter().map(|cell| match &cell.word {
        Some(word) => format!("{}:{}", word.len(), brief(word)),
        None => "=".to_owned(),
    });
    let mut blocks = vec![Block::sentence(
        "Each cell has the round that marks it and the least word that tells the two apart, or = \
         if none does.",
    )];
    if let Some(table) = lower_triangle(&heads, cells) {
        blocks.push(table);
    }
    let classes = classes(&triangle.classes);
    blocks.push(Block::sentence(format!("Classes: {classes}")));
    if let Some(starts) = &triangle.starts {
        let states = pair(&starts.pair);
        blocks.push(Block::sentence(match &starts.word {
            Some(word) => format!("The start states {states} differ on {}.", shown(word)),
            None => format!("The start states {states} are equivalent."),
        }));
    }
    blocks
}

fn partitions(all: &Partitions) -> Vec<Block> {
    let header = ["k", "states that agree on all words of up to k symbols"];
    let mut rows = vec![row(header)];
    for (depth, partition) in all.partitions.iter().enumerate() {
        rows.push(vec![format!("P{depth}"), classes(partition)]);
    }
    let last = all.partitions.len().saturating_sub(1);
    let next = last + 1;
    let ending = format!("P{next} equals P{last}, so these are the classes of equivalent states.");
    vec![Block::Table(rows), Block::sentence(ending)]
}

fn nerode(nerode: &Nerode) -> Vec<Block> {
    let mut heads = Vec::new();
    let mut rows = vec![row(["least word", "states"])];
    for class in &nerode.classes {
        heads.push(brief(&class.word));
        rows.push(vec![brief(&class.word), all_of(&class.states, " ")]);
    }
    let mut blocks = vec![Block::Table(rows)];
    let suffixes = nerode.suffixes.iter().map(|suffix| brief(&suffix.word));
    if let Some(table) = lower_triangle(&heads, suffixes) {
        blocks.push(Block::sentence(
            "A suffix that tells each two of those words apart:",
        ));
        blocks.push(table);
    }
    blocks.push(Block::sentence(format!(
        "So a complete deterministic machine needs {}, and that is enough.",
        count(heads.len(), "state")
    )));
    blocks
}

fn syntactic(monoid: &Syntactic) -> Vec<Block> {
    let mut header = row(["least word", "accepted"]);
    for state in &monoid.states {
        header.push(format!("from {}", printable(state)));
    }
    for symbol in &monoid.alphabet {
        header.push(format!("then {}", printable(&symbol.to_string())));
    }
    let mut rows = vec![header];
    for class in &monoid.classes {
        let mut cells = row([
            &brief(&class.word),
            if class.accepted { "yes" } else { "no" },
        ]);
        for &target in &class.targets {
            cells.push(printable(&monoid.states[target]).into_owned());
        }
        for &next in &class.next {
            cells.push(brief(&monoid.classes[next].word));
        }
        rows.push(cells);
    }
    let opening =
        "Two words are congruent if they take each state of the minimal DFA to the same one.";
    let ending = format!(
        "So the syntactic monoid has {}.",
        count(monoid.classes.len(), "element")
    );
    vec![
        Block::sentence(opening),
        Block::Table(rows),
        Block::sentence(ending),
    ]
}

fn separation(separation: &Separation) -> Vec<Block> {
    let [left_word, right_word] = &separation.words;
    let [left, right] = [left_word, right_word].map(shown);
    let Some(suffix) = &separation.suffix else {
        let sentence = format!("No suffix tells {left} from {right}: they are in one class.");
        return vec![Block::sentence(sentence)];
    };
    let least = shown(&suffix.word);
    let opening = format!("The least suffix that tells {left} from {right} is {least}.");
    let rows = vec![
        row(["word", "suffix", "result"]),
        vec![brief(left_word), brief(&suffix.word), result(&suffix.left)],
        vec![
            brief(right_word),
            brief(&suffix.word),
            result(&suffix.right),
        ],
    ];
    vec![Block::sentence(opening), Block::Table(rows)]
}

fn explanation(explanation: &Explanation) -> Vec<Block> {
    match explanation {
        Explanation::Runs(runs) => vec![side_by_side(runs)],
        Explanation::Attempts(all) => attempts::blocks(all),
        Explanation::Correspondence(states) => correspondence(states),
    }
}

fn correspondence(correspondence: &Correspondence) -> Vec<Block> {
    let mut rows = vec![row(["left", "right"])];
    for (left, partners) in &correspondence.states {
        rows.push(vec![printable(left).into_owned(), all_of(partners, " ")]);
    }
    let shape = match correspondence.mapping {
        Mapping::Isomorphism => {
            "This is an isomorphism: the reachable states differ only in their names."
        }
        Mapping::LeftOntoRight => {
            "Each state of the left has one partner, so this maps the left onto the right."
        }
        Mapping::RightOntoLeft => {
            "Each state of the right has one partner, so this maps the right onto the left."
        }
        Mapping::Neither => {
            "Neither maps onto the other: each side has a state with several partners, or with \
             none."
        }
    };
    vec![Block::Table(rows), Block::sentence(shape)]
}

/// Two runs on one word.
fn side_by_side([left, right]: &[Run; 2]) -> Block {
    let mut inputs = vec!["(start)".to_owned()];
    inputs.extend(left.word.symbols().iter().map(cell));
    let mut rows = vec![row(["read", "left", "right"])];
    for (input, (lefts, rights)) in inputs.into_iter().zip(left.path.iter().zip(&right.path)) {
        rows.push(vec![input, state_set(lefts), state_set(rights)]);
    }
    rows.push(row([
        "(result)",
        &result(&left.result),
        &result(&right.result),
    ]));
    Block::Table(rows)
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.reason {
            None => writeln!(f, "valid: the proof shows that the two are the same"),
            Some(reason) => writeln!(f, "invalid: {}", printable(reason)),
        }
    }
}
