//! The words in the names of files and folders that are nobody's name.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use crate::grade::names::is_homework_word;
use crate::text::offset_in;

/// What people put between the words of a name.
pub(super) const SEPARATORS: [char; 4] = [' ', '_', '-', '.'];

/// These say which version a file is. A number may follow.
const VERSIONS: [&str; 19] = [
    "v",
    "ver",
    "version",
    "rev",
    "revised",
    "try",
    "attempt",
    "draft",
    "final",
    "copy",
    "old",
    "new",
    "fix",
    "fixed",
    "updated",
    "backup",
    "late",
    "resubmission",
    "resubmit",
];

/// These say what a file holds. With a number, as in `answer7`, they may stand for a student.
const CONTENTS: [&str; 19] = [
    "answer",
    "answers",
    "ans",
    "solution",
    "solutions",
    "sol",
    "dfa",
    "nfa",
    "fa",
    "automaton",
    "automata",
    "machine",
    "regex",
    "expression",
    "expr",
    "jflap",
    "jff",
    "untitled",
    "my",
];

/// Those of the above that are also people's names or initials.
const LIKE_NAMES: [&str; 7] = ["v", "old", "new", "my", "sol", "fa", "ans"];

/// These name a folder that only wraps what is in it.
const WRAPPERS: [&str; 13] = [
    "submissions",
    "handins",
    "students",
    "uploads",
    "download",
    "downloads",
    "export",
    "class",
    "files",
    "src",
    "work",
    "ontime",
    "all",
];

/// These name a part of a class.
const SECTIONS: [&str; 15] = [
    "section",
    "sec",
    "tutorial",
    "recitation",
    "cohort",
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "morning",
    "afternoon",
    "evening",
    "am",
    "pm",
];

/// These name a text that is no answer.
const NOTES: [&str; 7] = [
    "readme",
    "note",
    "notes",
    "comments",
    "instructions",
    "roster",
    "rubric",
];

/// These name the instructor's own spreadsheets and reports.
const RECORDS: [&str; 7] = [
    "roster",
    "grades",
    "gradebook",
    "marks",
    "totals",
    "students",
    "report",
];

/// A part of a name between separators.
pub(super) struct Field {
    /// In lower case.
    pub(super) text: String,
    pub(super) span: Range<usize>,
}

impl Field {
    /// The field without the number at its end.
    fn word(&self) -> &str {
        self.text.trim_end_matches(|c: char| c.is_ascii_digit())
    }

    pub(super) fn is_number(&self) -> bool {
        self.word().is_empty()
    }

    pub(super) fn has_digit(&self) -> bool {
        self.text.contains(|c: char| c.is_ascii_digit())
    }

    fn is_like_a_name(&self) -> bool {
        LIKE_NAMES.contains(&self.text.as_str())
    }

    /// `hw4`, `final` or `dfa`.
    pub(super) fn is_filler(&self) -> bool {
        let word = self.word();
        // A longer number is a student's.
        let may_be_numbered = self.text.len() - word.len() <= 2;
        (may_be_numbered && (is_homework_word(word) || VERSIONS.contains(&word)))
            || CONTENTS.contains(&self.text.as_str())
    }
}

/// Cuts a name at its separators. A short number stays with a word that it counts, as in `hw 4`.
pub(super) fn fields(name: &str) -> Vec<Field> {
    let mut fields: Vec<Field> = Vec::new();
    let is_separator = |c: char| !c.is_alphanumeric() && !is_combining_mark(c);
    for piece in name.split(is_separator).filter(|piece| !piece.is_empty()) {
        let start = offset_in(name, piece);
        let end = start + piece.len();
        let is_short_number = piece.len() <= 2 && piece.bytes().all(|byte| byte.is_ascii_digit());
        if is_short_number
            && let Some(last) = fields.last_mut()
            && !last.has_digit()
            && last.is_filler()
            && (last.text == "v" || !last.is_like_a_name())
        {
            last.text += piece;
            last.span.end = end;
            continue;
        }
        fields.push(Field {
            text: piece.to_lowercase(),
            span: start..end,
        });
    }
    fields
}

/// The part of `text` that is left without the fillers at its ends: `ann` of `hw4_ann_final`. It is
/// empty if there is nothing else.
pub(super) fn without_fillers(text: &str) -> Range<usize> {
    let fields = fields(text);
    if fields.iter().all(Field::is_filler) {
        return 0..0;
    }
    let is_kept = |field: &&Field| !field.is_filler() || field.is_like_a_name();
    let mut kept = fields.iter().filter(is_kept);
    let first = kept.next().map_or(0..0, |field| field.span.clone());
    let mut end = kept.next_back().map_or(first.end, |field| field.span.end);
    // `ann (2)` keeps its bracket.
    if text[first.start..end].contains('(') && text[end..].starts_with(')') {
        end += 1;
    }
    first.start..end
}

/// What two spellings of one name have in common: `Ann Lee` is `ann_lee`.
pub(in crate::grade) fn identity(name: &str) -> String {
    let mut identity = String::with_capacity(name.len());
    for piece in name.split(SEPARATORS) {
        identity.extend(piece.chars().flat_map(char::to_lowercase));
        identity.push(' ');
    }
    identity
}

/// What the words of a name suggest.
#[derive(Clone, Copy, Default)]
pub(super) struct Hints {
    pub(super) is_late: bool,
    pub(super) is_wrapper: bool,
    pub(super) is_section: bool,
    pub(super) is_note: bool,
    pub(super) is_record: bool,
}

impl Hints {
    pub(super) fn of(name: &str) -> Self {
        let fields = fields(name);
        let has = |words: &[&str]| fields.iter().any(|field| words.contains(&field.word()));
        let is_only = |words: &[&str]| {
            let is_plain = |field: &Field| {
                let word = field.word();
                words.contains(&word) || field.is_filler() || word.chars().count() <= 1
            };
            has(words) && fields.iter().all(is_plain)
        };
        let texts: Vec<&str> = fields.iter().map(|field| field.text.as_str()).collect();
        Self {
            is_late: has(&["late"]),
            is_wrapper: is_only(&WRAPPERS) || texts == ["on", "time"],
            is_section: is_only(&SECTIONS)
                || matches!(texts[..], [only] if is_lettered_section(only)),
            is_note: is_only(&NOTES),
            is_record: has(&RECORDS),
        }
    }
}

/// `seca` or `sectionb`.
fn is_lettered_section(word: &str) -> bool {
    let letter = word.strip_prefix("section").or(word.strip_prefix("sec"));
    matches!(letter.map(str::as_bytes), Some([b'a'..=b'f']))
}
