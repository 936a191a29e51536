//! A cheap test for whether a file can hold a pattern, which spares most files their parsing.

use memchr::memmem;

use super::language::Language;
use super::languages::profile;
use super::settings::Settings;

/// In every language these are in the name of the library, or of a string that is taken for a pattern.
const WORDS: [&str; 6] = ["regex", "pattern", "_re", "re_", "rx", "reg_exp"];

/// An operand can follow these words.
const KEYWORDS: [&str; 24] = [
    "return",
    "typeof",
    "case",
    "in",
    "of",
    "do",
    "else",
    "void",
    "delete",
    "throw",
    "yield",
    "await",
    "instanceof",
    "new",
    "default",
    "if",
    "elsif",
    "unless",
    "while",
    "until",
    "when",
    "and",
    "or",
    "not",
];

/// A cheap test that is never false for a text in which [`compare`](super::compare) would find a
/// pattern that the language's library or the settings name.
pub fn may_hold_patterns(text: &str, language: Language, settings: &Settings) -> bool {
    let has = |word: &str| memmem::find(text.as_bytes(), word.as_bytes()).is_some();
    if settings.keys.iter().any(|key| has(key)) {
        return true;
    }
    let Some(profile) = profile(language) else {
        return has("pattern");
    };
    let mut names = settings.functions.iter().map(|function| &function.name);
    if names.any(|name| name.rsplit(['.', ':', '>']).next().is_some_and(has))
        || profile.marks.iter().any(|mark| has(mark))
        || (profile.has_literals && may_have_literal(text))
    {
        return true;
    }
    let lower_case = text.to_ascii_lowercase();
    WORDS.iter().any(|word| lower_case.contains(word))
}

/// Whether some slash stands where an operand can, and begins no comment.
fn may_have_literal(text: &str) -> bool {
    let mut position = 0;
    while let Some(at) = text[position..].find('/').map(|found| position + found) {
        position = at + 1;
        if text[position..].starts_with(['/', '*']) {
            position += 1;
            continue;
        }
        let before = text[..at].trim_end_matches([' ', '\t']);
        let word = before
            .rsplit(|c: char| !c.is_alphanumeric())
            .next()
            .unwrap_or_default();
        let follows_operand = if word.is_empty() {
            let ends_comment = before.ends_with('*');
            (before.ends_with(['.', ']', '\'', '"', '@']) && !before.ends_with("..."))
                || (ends_comment && text[position..].starts_with('\n'))
        } else {
            !KEYWORDS.contains(&word)
        };
        if !follows_operand {
            return true;
        }
    }
    false
}
