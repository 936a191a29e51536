//! Sentences and tables that can be printed as plain text or as Markdown.

use crate::text::aligned;

/// A report that has a Markdown form.
pub trait Markdown {
    /// The report in GitHub's Markdown. Names and symbols are escaped, so they stay text.
    fn to_markdown(&self) -> String;
}

/// One part of a report. Its text must be printable already.
pub(super) enum Block {
    Sentence(String),
    /// The first row is the header.
    Table(Vec<Vec<String>>),
}

pub(super) fn text(blocks: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Sentence(sentence) => format!("{sentence}\n"),
        Block::Table(rows) => aligned(rows, "  "),
    };
    blocks.iter().map(block).collect::<Vec<_>>().join("\n")
}

pub(super) fn markdown(blocks: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Sentence(sentence) => format!("{}\n", escaped(sentence)),
        Block::Table(rows) => {
            let width = rows.iter().map(Vec::len).max().unwrap_or(0);
            let line = |row: &Vec<String>| {
                let cells: Vec<String> = (0..width)
                    .map(|column| row.get(column).map_or(String::new(), |cell| escaped(cell)))
                    .collect();
                format!("| {} |\n", cells.join(" | "))
            };
            let mut lines: Vec<String> = rows.iter().map(line).collect();
            lines.insert(lines.len().min(1), format!("|{}\n", "---|".repeat(width)));
            lines.concat()
        }
    };
    blocks.iter().map(block).collect::<Vec<_>>().join("\n")
}

fn escaped(text: &str) -> String {
    text.chars()
        .flat_map(|c| {
            "\\`*_[]<>|~&$#@"
                .contains(c)
                .then_some('\\')
                .into_iter()
                .chain([c])
        })
        .collect()
}
