//! The methods of [`explain`](crate::explain) and the verdict on a proof, for people.

use std::fmt;

use super::automaton::{set, some_of};
use super::comparison::{output, shown};
use super::sheet::Block::{self, Sentence, Table};
use super::sheet::{self, Markdown};
use crate::alphabet::Word;
use crate::automaton::Run;
use crate::compare::proof::Verification;
use crate::explain::{Cell, Explanation, Mapping, Nerode, Partitions, Separation, Trace, Triangle};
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
    Explanation: explanation,
}

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).to_vec()
}

fn pair([left, right]: &[String; 2]) -> String {
    format!("({}, {})", printable(left), printable(right))
}

fn classes(classes: &[Vec<String>]) -> String {
    classes
        .iter()
        .map(|class| format!("{{{}}}", some_of(class, usize::MAX, ", ")))
        .collect::<Vec<_>>()
        .join(" ")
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
        Outcome::Output(text) => output(text.as_deref()),
        Outcome::Accept => "accept".to_owned(),
        _ => "reject".to_owned(),
    }
}

fn trace(trace: &Trace) -> Vec<Block> {
    let mut rows = vec![row([
        "step",
        "word",
        "pair",
        "successors",
        "classes",
        "waiting",
    ])];
    for (number, step) in (1..).zip(&trace.steps) {
        let lines = step.successors.iter().map(|next| {
            let fate = match next.merged {
                true if Some(&next.pair) == trace.conflict.as_ref() => "disagree",
                true => "merge",
                false => "known",
            };
            format!(
                "{}: {} {fate}",
                output(Some(&next.symbol)),
                pair(&next.pair)
            )
        });
        let mut lines: Vec<Vec<String>> = lines.map(|line| row(["", "", "", &line])).collect();
        lines.resize(lines.len().max(1), row([""; 4]));
        lines[0].splice(
            ..3,
            [number.to_string(), brief(&step.word), pair(&step.pair)],
        );
        let waiting = if step.waiting.is_empty() {
            "none".to_owned()
        } else {
            step.waiting.iter().map(pair).collect::<Vec<_>>().join(" ")
        };
        lines
            .last_mut()
            .into_iter()
            .for_each(|last| last.extend([classes(&step.partition), waiting.clone()]));
        rows.extend(lines);
    }
    let ending = match trace.conflict.as_ref().zip(trace.witness.as_ref()) {
        Some((conflict, word)) => {
            format!(
                "The pair {} disagrees, so the two differ on {}.",
                pair(conflict),
                shown(word)
            )
        }
        None => "No pair waits and none disagrees, so the two are equivalent.".to_owned(),
    };
    let opening = Sentence(format!(
        "Merge {}, then the successors of each merged pair.",
        pair(&trace.start)
    ));
    [opening]
        .into_iter()
        .chain((rows.len() > 1).then_some(Table(rows)))
        .chain([Sentence(ending)])
        .collect()
}

/// A lower triangle with `heads` down the side and across the top.
fn lower_triangle(heads: &[String], mut cells: impl Iterator<Item = String>) -> Option<Block> {
    let across = heads
        .split_last()
        .filter(|(_, across)| !across.is_empty())?
        .1;
    let header = [String::new()]
        .into_iter()
        .chain(across.iter().cloned())
        .collect();
    let rows = heads.iter().enumerate().skip(1).map(|(length, head)| {
        [head.clone()]
            .into_iter()
            .chain(cells.by_ref().take(length))
            .collect()
    });
    Some(Table([header].into_iter().chain(rows).collect()))
}

fn triangle(triangle: &Triangle) -> Vec<Block> {
    let heads: Vec<String> = triangle
        .states
        .iter()
        .map(|name| printable(name).into_owned())
        .collect();
    let cell = |cell: &Cell| {
        cell.word.as_ref().map_or("=".to_owned(), |word| {
            format!("{}:{}", word.len(), brief(word))
        })
    };
    let mut blocks = vec![Sentence(
        "Each cell has the round that marks it and the least word that tells the two apart, or = if none does."
            .to_owned(),
    )];
    blocks.extend(lower_triangle(&heads, triangle.cells.iter().map(cell)));
    blocks.push(Sentence(format!("Classes: {}", classes(&triangle.classes))));
    blocks.extend(triangle.starts.as_ref().map(|starts| match &starts.word {
        Some(word) => Sentence(format!(
            "The start states {} differ on {}.",
            pair(&starts.pair),
            shown(word)
        )),
        None => Sentence(format!(
            "The start states {} are equivalent.",
            pair(&starts.pair)
        )),
    }));
    blocks
}

fn partitions(all: &Partitions) -> Vec<Block> {
    let lines = all
        .partitions
        .iter()
        .enumerate()
        .map(|(depth, partition)| vec![format!("P{depth}"), classes(partition)]);
    let last = all.partitions.len().saturating_sub(1);
    vec![
        Table(
            [row([
                "k",
                "states that agree on all words of up to k symbols",
            ])]
            .into_iter()
            .chain(lines)
            .collect(),
        ),
        Sentence(format!(
            "P{} equals P{last}, so these are the classes of equivalent states.",
            last + 1
        )),
    ]
}

fn nerode(nerode: &Nerode) -> Vec<Block> {
    let heads: Vec<String> = nerode
        .classes
        .iter()
        .map(|class| brief(&class.word))
        .collect();
    let lines = heads
        .iter()
        .zip(&nerode.classes)
        .map(|(head, class)| vec![head.clone(), some_of(&class.states, usize::MAX, " ")]);
    let mut blocks = vec![Table(
        [row(["least word", "states"])]
            .into_iter()
            .chain(lines)
            .collect(),
    )];
    if let Some(table) = lower_triangle(
        &heads,
        nerode.suffixes.iter().map(|suffix| brief(&suffix.word)),
    ) {
        blocks.extend([
            Sentence("A suffix that tells each two of those words apart:".to_owned()),
            table,
        ]);
    }
    blocks.push(Sentence(format!(
        "So a complete deterministic machine needs {}, and that is enough.",
        count(heads.len(), "state")
    )));
    blocks
}

fn separation(separation: &Separation) -> Vec<Block> {
    let [left, right] = separation.words.each_ref().map(shown);
    let Some(suffix) = &separation.suffix else {
        return vec![Sentence(format!(
            "No suffix tells {left} from {right}: they are in one class."
        ))];
    };
    let line =
        |word: &Word, outcome: &Outcome| vec![brief(word), brief(&suffix.word), result(outcome)];
    let rows = vec![
        row(["word", "suffix", "result"]),
        line(&separation.words[0], &suffix.left),
        line(&separation.words[1], &suffix.right),
    ];
    vec![
        Sentence(format!(
            "The least suffix that tells {left} from {right} is {}.",
            shown(&suffix.word)
        )),
        Table(rows),
    ]
}

fn explanation(explanation: &Explanation) -> Vec<Block> {
    let correspondence = match explanation {
        Explanation::Runs(runs) => return vec![side_by_side(runs)],
        Explanation::Correspondence(correspondence) => correspondence,
    };
    let lines = correspondence.states.iter().map(|(left, rights)| {
        vec![
            printable(left).into_owned(),
            some_of(rights, usize::MAX, " "),
        ]
    });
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
            "Neither maps onto the other: each side has a state with several partners, or with none."
        }
    };
    vec![
        Table([row(["left", "right"])].into_iter().chain(lines).collect()),
        Sentence(shape.to_owned()),
    ]
}

fn side_by_side(runs: &[Run; 2]) -> Block {
    let symbols = ["(start)".to_owned()].into_iter().chain(
        runs[0]
            .word
            .symbols()
            .iter()
            .map(|symbol| output(Some(&symbol.to_string()))),
    );
    let steps = symbols
        .zip(runs[0].path.iter().zip(&runs[1].path))
        .map(|(symbol, (left, right))| vec![symbol, set(left), set(right)]);
    let ending = vec![
        "(result)".to_owned(),
        result(&runs[0].result),
        result(&runs[1].result),
    ];
    Table(
        [row(["read", "left", "right"])]
            .into_iter()
            .chain(steps)
            .chain([ending])
            .collect(),
    )
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.reason {
            None => writeln!(f, "valid: the proof shows that the two are the same"),
            Some(reason) => writeln!(f, "invalid: {}", printable(reason)),
        }
    }
}
