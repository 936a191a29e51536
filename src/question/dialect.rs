//! The engines whose patterns can be read.

use crate::text::keywords;

keywords! {
    /// The syntax and meaning of a pattern.
    #[derive(Default)]
    pub enum Dialect as "dialect" {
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
    }
}
