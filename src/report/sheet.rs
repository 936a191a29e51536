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

impl Block {
    pub(super) fn sentence(text: impl Into<String>) -> Self {
        Self::Sentence(text.into())
    }

    fn to_text(&self) -> String {
        match self {
            Self::Sentence(sentence) => format!("{sentence}\n"),
            Self::Table(rows) => aligned(rows, "  "),
        }
    }

    fn to_markdown(&self) -> String {
        match self {
            Self::Sentence(sentence) => format!("{}\n", escaped(sentence)),
            Self::Table(rows) => markdown_table(rows),
        }
    }
}

pub(super) fn text(blocks: &[Block]) -> String {
    let blocks: Vec<String> = blocks.iter().map(Block::to_text).collect();
    blocks.join("\n")
}

pub(super) fn markdown(blocks: &[Block]) -> String {
    let blocks: Vec<String> = blocks.iter().map(Block::to_markdown).collect();
    blocks.join("\n")
}

/// Short rows are filled up with empty cells.
fn markdown_table(rows: &[Vec<String>]) -> String {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let mut table = String::new();
    for (position, row) in rows.iter().enumerate() {
        let mut cells: Vec<String> = row.iter().map(|cell| escaped(cell)).collect();
        cells.resize(width, String::new());
        table += &format!("| {} |\n", cells.join(" | "));
        if position == 0 {
            table += &format!("|{}\n", "---|".repeat(width));
        }
    }
    table
}

/// Text with a backslash before each character that GitHub could take for markup.
fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if "\\`*_[]<>|~&$#@".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
