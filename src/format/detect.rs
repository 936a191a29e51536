//! Telling a file's format from its content, and then from its name.

use std::path::Path;

use super::{Format, dot, table};
use crate::error::{Error, Result};

/// The format of decoded text that came from `name`.
pub(crate) fn detect(text: &str, name: &Path) -> Result<Format> {
    let by_name = Format::from_extension(name);
    let is_one_line = !text.trim().contains('\n');
    if by_name == Some(Format::Regex) && is_one_line {
        return Ok(Format::Regex);
    }
    if let Some(format) = by_signature(unfenced(text)) {
        return Ok(format);
    }
    let extension = name
        .extension()
        .map(|extension| extension.to_ascii_lowercase());
    if extension.is_some_and(|extension| {
        ["abnf", "ebnf", "g4", "l", "lark"]
            .iter()
            .any(|known| extension == *known)
    }) {
        return Err(Error::usage("this is a grammar")
            .with_help("compare grammars with `samelang grammar OLD NEW`"));
    }
    // JSON can have a line such as `"initialState": 0` too.
    let names_start = |line: &str| by_name != Some(Format::Json) && table::declares_start(line);
    // These formats have no signature, so for them a telling name comes first.
    let by_shape = if is_one_line {
        Some(
            if text.trim().contains([' ', '\t']) && looks_like_att(text) {
                Format::Att
            } else {
                Format::Regex
            },
        )
    } else if text
        .lines()
        .any(|line| table::marks_start(line) || names_start(line))
    {
        Some(Format::Table)
    } else {
        looks_like_att(text).then_some(Format::Att)
    };
    match (by_name, by_shape) {
        (Some(Format::Jflap | Format::Json), Some(Format::Table)) => Ok(Format::Table),
        (Some(format), _) | (None, Some(format)) => Ok(format),
        (None, None) => Err(Error::syntax("the format is not recognised")
            .with_help("in a table, mark the start state with ->; or name the format with --from")),
    }
}

/// The text inside a Markdown code fence, if that is all there is. Its lines keep their numbers.
pub(super) fn unfenced(text: &str) -> &str {
    let inside = text
        .strip_prefix("```")
        .and_then(|rest| rest.trim_end().strip_suffix("```"));
    inside
        .and_then(|inside| Some(&inside[inside.find('\n')?..]))
        .unwrap_or(text)
}

/// The formats that announce themselves.
pub(super) fn by_signature(text: &str) -> Option<Format> {
    let text = text.trim_start();
    let first = text
        .lines()
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with('#'))
        .unwrap_or_default();
    if text.starts_with('<') && text.contains("<structure") {
        Some(Format::Jflap)
    } else if text.starts_with("<svg") || (text.starts_with("<?xml") && text.contains("<svg")) {
        Some(Format::Svg)
    } else if text.starts_with("<?xml") {
        Some(Format::Jflap)
    } else if text
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with('"'))
    {
        Some(Format::Json)
    } else if ["@NFA", "@DFA", "@AFA", "@NFT"]
        .iter()
        .any(|section| first.starts_with(section))
    {
        Some(Format::Mata)
    } else if first.split_whitespace().next() == Some("Ops") && text.contains("Transitions") {
        Some(Format::Timbuk)
    } else {
        dot::opens_a_graph(text).then_some(Format::Dot)
    }
}

pub(super) fn looks_like_att(text: &str) -> bool {
    let is_number = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
    let mut lines = text.lines().filter(|line| !line.trim().is_empty()).take(50);
    lines.all(
        |line| match line.split_whitespace().take(6).collect::<Vec<_>>()[..] {
            [state] | [state, _] => is_number(state),
            [from, to, _] | [from, to, _, _] | [from, to, _, _, _] => {
                is_number(from) && is_number(to)
            }
            _ => false,
        },
    )
}
