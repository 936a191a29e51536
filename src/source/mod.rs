//! The patterns that changed between two versions of a source file.

mod language;
mod result;
mod settings;

pub use language::Language;
pub use result::{Effect, PatternChange, Site, SourceDiff, Unresolved};
pub use settings::{Function, Settings};

/// A cheap test that is never false for a text in which [`compare`] would find something.
pub fn may_hold_patterns(text: &str, _language: Language, _settings: &Settings) -> bool {
    !text.is_empty()
}

/// Finds the patterns of both versions, pairs them, and compares those that changed.
pub fn compare(old: &str, new: &str, language: Language, _settings: &Settings) -> SourceDiff {
    let mut unresolved = Vec::new();
    if old != new {
        unresolved.push(Unresolved {
            line: 1,
            column: 1,
            name: None,
            reason: format!("the patterns of {language} files cannot be read"),
            identity: format!("{old}\0{new}"),
        });
    }
    SourceDiff::new(Vec::new(), unresolved)
}
