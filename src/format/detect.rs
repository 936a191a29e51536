//! Telling a file's format from its content, and then from its name.

use std::path::Path;

use super::options::Format;
use super::symbols::is_one_of;
use super::{att, dot, table};
use crate::error::{Error, Result};

const GRAMMAR_EXTENSIONS: [&str; 5] = ["abnf", "ebnf", "g4", "l", "lark"];

const MATA_SECTIONS: [&str; 4] = ["@NFA", "@DFA", "@AFA", "@NFT"];

/// The format of decoded text that came from `name`.
pub(crate) fn detect(text: &str, name: &Path) -> Result<Format> {
    let by_name = Format::from_extension(name);
    if by_name == Some(Format::Regex) && is_one_line(text) {
        return Ok(Format::Regex);
    }
    if let Some(format) = by_signature(unfenced(text)) {
        return Ok(format);
    }
    let extension = name.extension().and_then(|extension| extension.to_str());
    if extension.is_some_and(|extension| is_one_of(extension, &GRAMMAR_EXTENSIONS)) {
        return Err(Error::usage("this is a grammar")
            .with_help("compare grammars with `samelang grammar OLD NEW`"));
    }
    // The remaining formats have no signature, so the name outranks the shape. But a real JFLAP or
    // JSON file would have shown its signature.
    match (by_name, by_shape(text, by_name)) {
        (Some(Format::Jflap | Format::Json), Some(Format::Table)) => Ok(Format::Table),
        (Some(format), _) | (None, Some(format)) => Ok(format),
        (None, None) => Err(Error::syntax("the format is not recognised")
            .with_help("in a table, mark the start state with ->; or name the format with --from")),
    }
}

/// The text inside a Markdown code fence, if that is all there is. Its lines keep their numbers.
pub(super) fn unfenced(text: &str) -> &str {
    if let Some(rest) = text.strip_prefix("```")
        && let Some(inside) = rest.trim_end().strip_suffix("```")
        && let Some(first_newline) = inside.find('\n')
    {
        return &inside[first_newline..];
    }
    text
}

fn is_one_line(text: &str) -> bool {
    !text.trim().contains('\n')
}

/// The formats that announce themselves.
fn by_signature(text: &str) -> Option<Format> {
    let text = text.trim_start();
    let first_line = text
        .lines()
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with('#'))
        .unwrap_or_default();
    let after_brace = text.strip_prefix('{').unwrap_or_default();
    if text.starts_with('<') && text.contains("<structure") {
        Some(Format::Jflap)
    } else if text.starts_with("<svg") || (text.starts_with("<?xml") && text.contains("<svg")) {
        Some(Format::Svg)
    } else if text.starts_with("<?xml") {
        Some(Format::Jflap)
    } else if after_brace.trim_start().starts_with('"') {
        Some(Format::Json)
    } else if MATA_SECTIONS
        .iter()
        .any(|section| first_line.starts_with(section))
    {
        Some(Format::Mata)
    } else if first_line.split_whitespace().next() == Some("Ops") && text.contains("Transitions") {
        Some(Format::Timbuk)
    } else if dot::opens_a_graph(text) {
        Some(Format::Dot)
    } else {
        None
    }
}

/// A guess among the formats without a signature.
fn by_shape(text: &str, by_name: Option<Format>) -> Option<Format> {
    if is_one_line(text) {
        let has_fields = text.trim().contains([' ', '\t']);
        if has_fields && att::looks_like_att(text) {
            return Some(Format::Att);
        }
        return Some(Format::Regex);
    }
    // JSON can have a line such as `"initialState": 0` too.
    let may_be_json = by_name == Some(Format::Json);
    let shows_start =
        |line: &str| table::marks_start(line) || (!may_be_json && table::declares_start(line));
    if text.lines().any(shows_start) {
        return Some(Format::Table);
    }
    att::looks_like_att(text).then_some(Format::Att)
}
