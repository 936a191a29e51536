//! Templates with `{}` or `%s` in them. Only the fields that copy their value are understood.

/// A part of a template.
#[derive(Debug, PartialEq)]
pub(super) enum Part<'a> {
    Text(&'a str),
    /// The argument at this place.
    Numbered(usize),
    Named(&'a str),
}

/// The parts of a template of Python's `format` or Rust's `format!`.
pub(super) fn braces(mut rest: &str) -> Option<Vec<Part<'_>>> {
    let mut parts = Vec::new();
    let mut next = 0;
    while let Some(at) = rest.find(['{', '}']) {
        parts.push(Part::Text(&rest[..at]));
        rest = &rest[at..];
        if rest.starts_with("{{") || rest.starts_with("}}") {
            parts.push(Part::Text(&rest[..1]));
            rest = &rest[2..];
            continue;
        }
        let (field, after) = rest.strip_prefix('{')?.split_once('}')?;
        let field = field.strip_suffix(":s").unwrap_or(field);
        let field = field.strip_suffix(":d").unwrap_or(field);
        if field.is_empty() {
            parts.push(Part::Numbered(next));
            next += 1;
        } else if let Ok(number) = field.parse() {
            parts.push(Part::Numbered(number));
        } else if field.chars().all(|c| c.is_alphanumeric() || c == '_') {
            parts.push(Part::Named(field));
        } else {
            return None;
        }
        rest = after;
    }
    parts.push(Part::Text(rest));
    Some(parts)
}

/// The parts of a template of `printf`, or of Python's `%`.
pub(super) fn percents(mut rest: &str) -> Option<Vec<Part<'_>>> {
    let mut parts = Vec::new();
    let mut next = 0;
    while let Some((before, mut field)) = rest.split_once('%') {
        parts.push(Part::Text(before));
        if let Some(after) = field.strip_prefix('%') {
            parts.push(Part::Text("%"));
            rest = after;
            continue;
        }
        let digits = field.len() - field.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        if let Some(named) = field.strip_prefix('(') {
            let (name, after) = named.split_once(')')?;
            parts.push(Part::Named(name));
            field = after;
        } else if let Some(after) = field[digits..].strip_prefix('$') {
            let number: usize = field[..digits].parse().ok()?;
            parts.push(Part::Numbered(number.checked_sub(1)?));
            field = after;
        } else {
            parts.push(Part::Numbered(next));
            next += 1;
        }
        rest = field.strip_prefix(['s', 'd', 'v', 'i'])?;
    }
    parts.push(Part::Text(rest));
    Some(parts)
}
