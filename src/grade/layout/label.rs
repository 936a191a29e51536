//! One name, taken apart into the question and what stands on either side of it.

use std::ops::Range;

use super::words::{Hints, without_fillers};
use crate::format::Format;
use crate::grade::files::Argument;
use crate::grade::matching::Matcher;
use crate::grade::names::{extension, is_zip, stem, without_copy_mark};

/// The files in which instructors keep lists and results.
const RECORD_EXTENSIONS: [&str; 7] = ["csv", "tsv", "xlsx", "xls", "ods", "html", "json"];

/// The files that may hold an answer, besides those of automata.
const TEXT_EXTENSIONS: [&str; 5] = ["", "txt", "html", "htm", "zip"];

pub(super) struct Label<'a> {
    /// The name without its extension. All ranges are in it.
    pub(super) stem: &'a str,
    pub(super) question: Option<Range<usize>>,
    /// What stands before the question and after it, without fillers. A name that has no question
    /// is all on the first side.
    pub(super) sides: [Range<usize>; 2],
    pub(super) hints: Hints,
    /// Whether it is a file such as `README.txt` or `roster.csv`.
    pub(super) is_paperwork: bool,
    /// Whether it is a file that could be an answer.
    pub(super) is_readable: bool,
}

impl<'a> Label<'a> {
    /// It `has_heading` if a folder above it names the question.
    pub(super) fn new(
        name: &'a str,
        is_folder: bool,
        has_heading: bool,
        matcher: &Matcher,
    ) -> Self {
        let has_extension = !is_folder || is_zip(name);
        let stem = if has_extension { stem(name) } else { name };
        // A folder's number is more likely a student's.
        let question = matcher.locate(stem, !is_folder && !has_heading);
        let (before, after) = match &question {
            Some(span) => (0..span.start, span.end..stem.len()),
            None => (0..stem.len(), stem.len()..stem.len()),
        };
        let sides = [before, after].map(|side| {
            let text = &stem[side.clone()];
            let kept = without_fillers(text);
            let (unmarked, _) = without_copy_mark(text);
            if kept.is_empty() || (unmarked != text && without_fillers(unmarked).is_empty()) {
                return 0..0;
            }
            // The letter in `q5_a` is a part of the question.
            let is_letter = matches!(text.as_bytes()[kept.clone()], [b'a'..=b'z' | b'A'..=b'Z']);
            if side.start > 0 && is_letter {
                return 0..0;
            }
            side.start + kept.start..side.start + kept.end
        });

        let hints = Hints::of(stem);
        let extension = extension(name).to_ascii_lowercase();
        let is_record = hints.is_record && RECORD_EXTENSIONS.contains(&extension.as_str());
        let is_paperwork = !is_folder && question.is_none() && (hints.is_note || is_record);
        let has_known_kind =
            Format::from_extension(name).is_some() || TEXT_EXTENSIONS.contains(&extension.as_str());
        Self {
            stem,
            question,
            sides,
            hints,
            is_paperwork,
            is_readable: !is_folder && has_known_kind && !is_paperwork,
        }
    }

    pub(super) fn side(&self, side: usize) -> &'a str {
        &self.stem[self.sides[side].clone()]
    }

    /// Whether nothing in it could be a student's name, as in `q1`, `hw4 final` or `submissions`.
    pub(super) fn is_nameless(&self) -> bool {
        self.sides.iter().all(Range::is_empty) || self.hints.is_wrapper
    }

    /// Whether an argument's own name says all that there is to know about whose it is.
    pub(super) fn names_a_student(argument: &Argument, matcher: &Matcher) -> bool {
        let label = Label::new(argument.name(), !argument.is_one_file(), false, matcher);
        let says_more = |folder: &String| Hints::of(folder).is_late || matcher.is_heading(folder);
        !label.is_nameless() && !argument.place.iter().nth_back(1).is_some_and(says_more)
    }
}
