//! The engines whose patterns can be read.

use crate::error::{Error, Result};
use crate::text::{keywords, quote};

keywords! {
    /// The syntax and meaning of a pattern.
    ///
    /// One with a version, such as `python@3.14`, is that engine exactly. A bare name accepts the
    /// syntax of all its versions, and a comparison warns where they disagree.
    #[derive(Default)]
    pub enum Dialect as "dialect" else other_spelling {
        /// PCRE2.
        #[default]
        Pcre = "pcre",
        /// Python's `re`.
        Python = "python",
        /// JavaScript.
        JavaScript = "javascript",
        /// `java.util.regex`.
        Java = "java",
        /// Go's `regexp`, and RE2.
        Go = "go",
        /// The `regex` crate.
        Rust = "rust",
        /// Regular expressions as in a course on automata.
        Textbook = "textbook",
        /// PCRE2 10.42.
        Pcre10_42 = "pcre@10.42",
        /// PCRE2 10.47.
        Pcre10_47 = "pcre@10.47",
        /// Python 3.11.
        Python3_11 = "python@3.11",
        /// Python 3.12.
        Python3_12 = "python@3.12",
        /// Python 3.13.
        Python3_13 = "python@3.13",
        /// Python 3.14.
        Python3_14 = "python@3.14",
        /// JavaScript in Node 20.
        JavaScript20 = "javascript@20",
        /// JavaScript in Node 26.
        JavaScript26 = "javascript@26",
        /// Java 17.
        Java17 = "java@17",
        /// Java 21.
        Java21 = "java@21",
        /// Java 25.
        Java25 = "java@25",
        /// Go 1.19.
        Go1_19 = "go@1.19",
        /// Go 1.26.
        Go1_26 = "go@1.26",
        /// PHP's `preg_` functions. A pattern has its delimiters, and reads bytes unless it has the
        /// modifier `u`.
        Php = "php",
        /// PHP 8.2, with PCRE2 10.42.
        Php8_2 = "php@8.2",
        /// PHP 8.5, with PCRE2 10.47.
        Php8_5 = "php@8.5",
        /// POSIX's extended expressions, as `grep -E` and `sed -E` read them.
        Ere = "ere",
        /// POSIX's basic expressions, as `grep` and `sed` read them.
        Bre = "bre",
        /// Ruby's `Regexp`, on strings in UTF-8. A pattern may be a `/.../flags` literal.
        Ruby = "ruby",
        /// Ruby 3.1.
        Ruby3_1 = "ruby@3.1",
        /// Ruby 4.0.
        Ruby4_0 = "ruby@4.0",
    }
}

impl Dialect {
    pub(crate) fn is_posix(self) -> bool {
        matches!(self, Self::Ere | Self::Bre)
    }
}

/// Reads `node` as `javascript`. For any other word, the error lists the versions of its engine if
/// that is known, and else the engines.
fn other_spelling(word: &str) -> Result<Dialect> {
    let lower_case = word.trim().to_ascii_lowercase();
    let (engine, version) = lower_case.split_at(lower_case.find('@').unwrap_or(lower_case.len()));
    if engine == "node" {
        return format!("javascript{version}").parse();
    }

    let mut engines = Vec::new();
    let mut versions = Vec::new();
    for dialect in Dialect::ALL {
        match dialect.name().split_once('@') {
            None => engines.push(dialect.name()),
            Some((own, _)) if own == engine => versions.push(dialect.name()),
            Some(_) => {}
        }
    }
    let word = quote(word);
    let message = if !engines.contains(&engine) {
        format!(
            "unknown dialect {word}; the choices are {}",
            engines.join(", ")
        )
    } else if versions.is_empty() {
        format!("unknown version {word}; the {engine} dialect has no versions to choose from")
    } else {
        format!(
            "unknown version {word}; the choices are {}",
            versions.join(", ")
        )
    };
    Err(Error::usage(message))
}
