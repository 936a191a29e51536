//! Both versions of one source file, and their comparison.

use super::rules::Section;
use crate::change::git::Change;
use crate::change::version::digest;
use crate::source::{self, Language, Settings, SourceDiff, Unresolved};
use crate::text::decode;

/// The largest version of a file that is parsed. Its syntax tree takes many times as much.
const MAX_BYTES: usize = 8 << 20;

pub(super) struct FileEdit<'r> {
    pub(super) paths: Change,
    pub(super) language: Language,
    pub(super) section: &'r Section,
    pub(super) settings: Settings,
    /// The old and the new version. One that is not there is empty.
    pub(super) versions: [Text; 2],
}

#[derive(Default)]
pub(super) struct Text {
    pub(super) text: String,
    /// Why the bytes are no text. `text` is then what little could be made of them.
    pub(super) damage: Option<String>,
    /// The encoding, if it had to be guessed.
    guess: Option<String>,
    /// Names the bytes of a damaged version, which its text does not.
    digest: Option<u64>,
}

/// Why a file is not compared.
pub(super) struct Skip {
    pub(super) reason: String,
    /// Why that passes, if it does.
    pub(super) excuse: Option<&'static str>,
}

impl Text {
    pub(super) fn new(bytes: &[u8]) -> Self {
        let mut version = Self::default();
        match decode(bytes) {
            Ok(decoded) => {
                version.text = decoded.text.into_owned();
                version.guess = decoded.warning;
            }
            Err(cause) => {
                version.text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
                // A program may have many control characters in its strings.
                if str::from_utf8(bytes).is_err() {
                    version.damage = Some(cause.message().to_owned());
                    version.digest = Some(digest(bytes));
                }
            }
        }
        version
    }

    pub(super) fn is_damaged(&self) -> bool {
        self.damage.is_some()
    }

    fn digest(&self) -> u64 {
        self.digest.unwrap_or_else(|| digest(self.text.as_bytes()))
    }
}

impl FileEdit<'_> {
    /// Whether it was neither added nor removed.
    pub(super) fn has_both_sides(&self) -> bool {
        self.paths.old.is_some() && self.paths.new.is_some()
    }

    /// The cheap test. It is never false for an edit that changes a pattern.
    pub(super) fn may_matter(&self) -> bool {
        let [old, new] = &self.versions;
        if old.text == new.text && old.digest == new.digest {
            return false;
        }
        self.versions.iter().any(|version| {
            version.is_damaged()
                || source::may_hold_patterns(&version.text, self.language, &self.settings)
        })
    }

    /// Why it cannot be compared, even if it is asked for by name.
    pub(super) fn obstacle(&self) -> Option<Skip> {
        for (version, side) in self.versions.iter().zip(["old", "new"]).rev() {
            let reason = if let Some(damage) = &version.damage {
                format!("the {side} version cannot be read: {damage}")
            } else if version.text.len() > MAX_BYTES {
                let limit = MAX_BYTES >> 20;
                format!("the {side} version is larger than the limit of {limit} MiB")
            } else {
                continue;
            };
            let excuse = None;
            return Some(Skip { reason, excuse });
        }
        None
    }

    pub(super) fn compare(&self) -> SourceDiff {
        let [old, new] = &self.versions;
        let mut diff = source::compare(&old.text, &new.text, self.language, &self.settings);
        // The guess shows only in a pattern that is not ASCII.
        let mut changes = diff.changes.iter();
        if changes.any(|own| !own.left.is_ascii() || !own.right.is_ascii()) {
            let guess = new.guess.as_ref().or(old.guess.as_ref());
            diff.warnings.extend(guess.cloned());
        }
        diff
    }

    /// What stands in for the comparison when there is none. Its id names both texts.
    pub(super) fn unresolved(&self, skip: &Skip) -> Unresolved {
        let [old, new] = self.versions.each_ref().map(Text::digest);
        Unresolved {
            line: 1,
            column: 1,
            name: None,
            reason: skip.reason.clone(),
            identity: format!("file {old} {new}"),
        }
    }
}
